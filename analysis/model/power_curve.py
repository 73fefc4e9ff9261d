"""A turbine's power curve."""

from itertools import pairwise
from typing import Self

from pydantic import model_validator

from windsieve.analysis.model.devices import Record

MOST_POINTS = 2000


class PowerCurve(Record):
    name: str
    speeds: tuple[float, ...]  # m/s, ascending; one may be given twice, for a step such as the cut-out
    powers: tuple[float, ...]  # kW

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        speeds, powers = self.speeds, self.powers
        if len(speeds) != len(powers) or not 2 <= len(speeds) <= MOST_POINTS:
            raise ValueError(f"a power curve needs 2 to {MOST_POINTS} points, each a speed and a power")
        if speeds[0] < 0 or speeds[-1] > 100 or any(a > b for a, b in pairwise(speeds)):
            raise ValueError("a power curve's speeds rise, and lie between 0 and 100 m/s")
        if len(speeds) - len(set(speeds)) > 2 or speeds[0] == speeds[-1]:
            raise ValueError("its speeds repeat, as if it held more than one curve")
        if min(powers) < 0 or max(powers) <= 0:
            raise ValueError("a power curve's powers are not negative, and some are above zero")
        return self
