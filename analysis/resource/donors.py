"""Devices from outside a campaign that may fill one of its own."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.filled import allowed_ids
from windsieve.analysis.model.devices import Device


def is_same_device(one: Device, other: Device) -> bool:
    """Loaded twice. It must not fill itself: that would put back the very values that were removed."""
    own, theirs = one.profiles, other.profiles
    if not np.array_equal(own.heights, theirs.heights):
        return False
    speed = own.aligned(theirs.speed, theirs.first)
    if len(own) == len(theirs) and np.array_equal(own.speed, speed, equal_nan=True):
        return True
    both = own.measured & np.isfinite(speed)
    return one.name == other.name and bool(both.any()) and np.array_equal(own.speed[both], speed[both])


def filling_from(assessment: Assessment, donors: Iterable[Assessment]) -> Assessment:
    """With these devices from outside its campaign also allowed to fill, except for the device itself."""
    added = [
        replace(donor, device=replace(donor.device, id=f"fill-{number}"))
        for number, donor in enumerate(donors, len(assessment.others) + 1)
        if not is_same_device(assessment.device, donor.device)
    ]
    ids = ",".join([*allowed_ids(assessment), *(donor.device.id for donor in added)])
    settings = assessment.settings.set({"filling.devices": ids})
    return replace(assessment, settings=settings, others=(*assessment.others, *added))
