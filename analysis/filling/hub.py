"""Carrying speeds to a hub height."""

import numpy as np

from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.model.parameters import Group, Number, Text

STEEPEST = 1.0  # the largest shear exponent, of either sign, that is carried beyond the measured heights
_HEIGHT = Number("height", "Hub height", "m", 150, (10, 300, 1), (1, 1000))


def hub_height(text: object) -> float | None:
    """In metres; None for an empty text. Raises InputError for anything but 1 to 1000."""
    words = str(text).strip().removesuffix("m")
    return _HEIGHT.parse(words) if str(text).strip() else None


HUB = Group(
    name="hub",
    label="Hub height",
    parameters=(Text("height", "Hub height (m)", "150", hub_height),),
    method="A hub height's speed follows the power law through its two neighbouring heights, record by "
    "record. Beyond the measured heights that is an extrapolation, whose error is not in the uncertainty.",
)


def power_law(low: Floats, high: Floats, heights: tuple[float, float], height: float) -> Floats:
    """Speed at `height` from the speeds at two others, record by record; m/s and m.

        U = U1 (h / h1)^alpha,  alpha = ln(U2 / U1) / ln(h2 / h1)

    Outside the two heights alpha is held within ±1, or one near-calm would give any speed at all. Between
    them, a speed of zero gives a straight line instead. NaN in either gives NaN.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        exponent = np.log(high / low) / np.log(heights[1] / heights[0])
    calm = (low <= 0) | (high <= 0)
    exponent = np.where(calm, 0.0, exponent)
    if heights[0] <= height <= heights[1]:
        straight = low + (high - low) * (height - heights[0]) / (heights[1] - heights[0])
        return np.where(calm, straight, low * (height / heights[0]) ** exponent)
    speed, near = (high, heights[1]) if height > heights[1] else (low, heights[0])
    return np.where(
        np.isnan(low + high), np.nan, speed * (height / near) ** exponent.clip(-STEEPEST, STEEPEST)
    )
