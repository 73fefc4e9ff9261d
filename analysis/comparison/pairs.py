"""Concurrent values of a device and its reference at one height."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsieve.analysis.comparison.matching import Match
from windsieve.analysis.comparison.regression import Fit, fit
from windsieve.analysis.model.arrays import Floats, Ints, Mask, exceeds


@dataclass(frozen=True, eq=False)
class Pairs:
    """Every concurrent measured pair within the chosen period and sectors."""

    match: Match
    rows: Ints  # of the device
    x: Floats  # reference
    y: Floats  # device; a direction is unwrapped to within 180 degrees of the reference
    reference_speed: Floats
    in_range: Mask  # of reference speed
    kept: Mask

    @cached_property
    def used(self) -> Ints:
        return np.flatnonzero(self.kept & self.in_range)

    @cached_property
    def fit(self) -> Fit:
        return fit(self.x[self.used], self.y[self.used])

    @cached_property
    def fit_unfiltered(self) -> Fit:
        return fit(self.x[self.in_range], self.y[self.in_range])

    def bad(self, deviation: float) -> Mask:
        return exceeds(np.abs(self.y - self.x), deviation)
