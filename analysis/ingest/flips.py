"""180-degree flips of direction.

A continuous-wave lidar measures unsigned speeds and can pick the wrong side. The test for it here is ours.
"""

from dataclasses import replace

import numpy as np

from windsieve.analysis.model.arrays import Floats, Mask
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.directions import difference
from windsieve.analysis.model.profiles import Profiles

OPPOSED = 135.0  # degrees between two directions from which one counts as flipped
CALM = 2.0  # m/s: below it, real wind turns any way


def find_flips(profiles: Profiles, guide: Floats | None) -> Mask:
    """Directions that oppose the rest of their profile or, if one is given, a guide.

    Parameters
    ----------
    profiles : Profiles
        With `direction`.
    guide : (time, height), degrees, or None
        Directions that are trusted. It may hold NaN.

    Returns
    -------
    (time, height) mask
        True where a direction should be turned by 180 degrees. Never where it is missing, or where the speed
        is missing or under 2 m/s.

    Notes
    -----
    Each height is compared with the nearest valid one below, so a profile may veer a long way in small steps.
    A step of over 135 degrees crosses to the other side, which splits a profile in two.

    The guide says which side is right if, at the lowest height that both have, it is within 45 degrees of one
    of them. Otherwise the larger side is right, and in a tie nothing is flagged.
    """
    direction = np.where(profiles.speed >= CALM, profiles.values["direction"], np.nan)
    valid = np.isfinite(direction)
    turned = np.zeros_like(valid)
    last, against = np.full((2, len(profiles)), np.nan)
    for column in range(direction.shape[1]):
        turned[:, column] = np.abs(difference(direction[:, column], last)) > OPPOSED
        aligned = direction[:, column] + 180 * turned[:, column]
        # A sample half-way between the two sides says nothing about the height above it.
        clear = ~(np.abs(difference(aligned, last)) > 180 - OPPOSED)
        last = np.where(valid[:, column] & clear, aligned, last)
        if guide is not None:
            against = np.where(np.isnan(against), np.abs(difference(aligned, guide[:, column])), against)
    lead = (valid & ~turned).sum(1) - turned.sum(1)
    lowest_is_wrong = np.where(against > OPPOSED, True, np.where(against < 180 - OPPOSED, False, lead < 0))
    decided = (lead != 0) | (against > OPPOSED) | (against < 180 - OPPOSED)
    return valid & (turned != lowest_is_wrong[:, None]) & decided[:, None]


def guide_for(profiles: Profiles, against: str, others: dict[str, Device]) -> Floats | None:
    """The directions to judge by: the device's own vane, or another device's at the nearest heights.

    `against` is "vane" or a name in `others`. The result is (time, height) in degrees, NaN where the guide
    has no value, or None if there is no such guide.
    """
    if against == "vane" and "vane_direction" in profiles.series:
        return np.broadcast_to(profiles.series["vane_direction"][:, None], profiles.speed.shape)
    if against in others and (heading := others[against].profiles.heading) is not None:
        other = others[against].profiles
        return profiles.aligned(
            heading[:, [other.nearest(height) for height in profiles.heights]], other.first
        )
    return None


def unflipped(device: Device, against: str, others: dict[str, Device]) -> Device:
    """The device with the directions that `find_flips` finds turned by 180 degrees, and a note of how many.

    With no guide, each profile is judged by itself. A device with no direction comes back as it is.
    """
    profiles = device.profiles
    if "direction" not in profiles.values:
        return device
    guide = guide_for(profiles, against, others)
    flips = find_flips(profiles, guide)
    direction = np.where(flips, (profiles.values["direction"] + 180) % 360, profiles.values["direction"])
    if guide is None:
        judge = "neighbouring heights"
    elif against in others:
        judge = others[against].name
    else:
        judge = "the vane"
    note = f"{flips.sum():,} directions are turned by 180° to agree with {judge}, as you set."
    return replace(
        device,
        profiles=replace(profiles, values={**profiles.values, "direction": direction}),
        summary=device.summary.model_copy(update={"assumptions": (*device.summary.assumptions, note)}),
    )
