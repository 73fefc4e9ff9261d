"""Concurrent values of a device and its reference at one height."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsieve.analysis.comparison.matching import Match
from windsieve.analysis.comparison.regression import Fit, fit
from windsieve.analysis.model.arrays import Floats, Ints, Mask, exceeds


@dataclass(frozen=True, eq=False)
class Pairs:
    """Every concurrent measured pair within the chosen period and sectors.

    Arrays are (pair,), in time order and free of NaN. `x` and `y` are in the compared quantity's unit,
    `reference_speed` is in m/s, and `kept` says which of the device's values are not removed.
    """

    match: Match
    rows: Ints  # of the device
    x: Floats  # reference
    y: Floats  # device; a direction is unwrapped to within 180 degrees of the reference
    reference_speed: Floats
    in_range: Mask  # of reference speed
    kept: Mask

    @cached_property
    def used(self) -> Ints:
        """Indexes of the pairs that are kept and within the range of reference speed."""
        return np.flatnonzero(self.kept & self.in_range)

    @cached_property
    def fit(self) -> Fit:
        """The fit over the pairs in `used`."""
        return fit(self.x[self.used], self.y[self.used])

    @cached_property
    def fit_unfiltered(self) -> Fit:
        """The fit over all pairs in range, whether or not the device's value is kept."""
        return fit(self.x[self.in_range], self.y[self.in_range])

    def bad(self, deviation: float) -> Mask:
        """Where |y - x| > deviation, (pair,). Fugro, "Below the clouds", draws this line at 2 m/s."""
        return exceeds(np.abs(self.y - self.x), deviation)
