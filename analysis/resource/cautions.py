"""What should make a reader doubt an estimate."""

import math

from windsieve.analysis.filling.speeds import FEWEST_WITH_DEVICE, LEAST_CORRELATION
from windsieve.analysis.resource.estimate import Estimate, Resource
from windsieve.analysis.resource.seasons import Seasons

MOSTLY_FILLED = 0.3  # of all intervals
LOOSE = 0.8  # correlation
UNSURE = 0.01  # of the mean speed


def cautions(resource: Resource, estimate: Estimate) -> list[str]:
    at, found = f"At {estimate.height:g} m", []
    if estimate.extrapolated:
        low, high = resource.heights[list(estimate.columns)]
        found.append(
            f"{at} the speed is extrapolated from {low:g} and {high:g} m, and the uncertainty does not "
            "include the error of that."
        )
    if (part := estimate.filled / len(estimate.speed)) > MOSTLY_FILLED:
        found.append(f"{at} {100 * part:.0f} % of the period is filled, not measured.")
    if estimate.kept and math.isnan(estimate.uncertainty):
        found.append(f"{at} there is too little data to measure the uncertainty that gaps cause.")
    if estimate.test.missing > UNSURE * estimate.mean_speed:
        found.append(
            f"{at} nothing could fill {100 * estimate.missing / len(estimate.speed):.1f} % of the period, "
            f"which leaves the mean uncertain by ± {estimate.test.missing:.2f} m/s (95 %). Another device "
            "or a reanalysis could."
        )
    for like in (like for like in estimate.devices if not like.usable):
        reason = (
            f"it shares {like.pairs} kept intervals with this device, and {FEWEST_WITH_DEVICE} are needed."
            if like.pairs < FEWEST_WITH_DEVICE
            else f"their correlation is under {LEAST_CORRELATION:g}. Are their clocks the same?"
        )
        name = resource.filling.donors[like.device].device.name
        found.append(f"{at} {name} fills nothing: {reason}")
    for like in (like for like in estimate.devices if like.usable and like.correlation < LOOSE):
        name = resource.filling.donors[like.device].device.name
        found.append(
            f"{at} {name} follows this device loosely (correlation {like.correlation:.2f}). Check its clock."
        )
    return found + Seasons(estimate).warnings()
