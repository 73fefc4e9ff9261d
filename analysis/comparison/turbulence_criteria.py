"""Limits on the errors of TI, as data that users can edit.

The defaults are those of DNV-RP-0661, second-hand from the CFARS TACT tool.
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from windsieve.analysis.comparison.turbulence import TiBins
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Floats, Mask, below, exceeds
from windsieve.analysis.model.devices import Record

OWN_LIMITS = "Own limits"
USES = {"site_suitability": "Site suitability", "loads": "Load validation", "energy": "Energy"}
Outcome = Literal["met", "not met", "too few data", "no limits"]


class TiLimits(Record):
    """In per cent. A value on a limit meets it, and None sets no limit."""

    mrbe_low: float | None = None
    mrbe_high: float | None = None
    rrmse: float | None = None

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.mrbe_low is not None and self.mrbe_high is not None and self.mrbe_low > self.mrbe_high:
            raise ValueError(f"the lower MRBE limit {self.mrbe_low:g} is above the upper, {self.mrbe_high:g}")
        if self.rrmse is not None and self.rrmse < 0:
            raise ValueError("an RRMSE limit cannot be negative")
        return self


class TiCriteria(Record):
    """The limits of each use. Site suitability has wider ones in the bins centred under `light_wind` m/s."""

    name: str = ""  # of the user's own limits
    site_suitability: TiLimits = TiLimits(mrbe_low=-3, mrbe_high=10, rrmse=15)
    site_suitability_light: TiLimits = TiLimits(mrbe_low=-6, mrbe_high=10, rrmse=30)
    loads: TiLimits = TiLimits(mrbe_low=-5, mrbe_high=5, rrmse=15)
    energy: TiLimits = TiLimits(mrbe_low=-10, mrbe_high=10)
    light_wind: float = Field(default=7, ge=0, le=100)
    pairs_per_bin: int = Field(default=40, ge=1)  # ours: a bin with fewer is not judged

    @property
    def published(self) -> bool:
        """Whether the user has neither named nor changed a limit. The count of pairs is not DNV's."""
        return self == TiCriteria(pairs_per_bin=self.pairs_per_bin)

    @property
    def source(self) -> str:
        return sources.DNV_TURBULENCE if self.published else self.name or OWN_LIMITS

    def limits(self, use: str, speeds: Floats) -> tuple[Floats, Floats, Floats]:
        """The lowest MRBE, highest MRBE and highest RRMSE at each bin centre, with NaN for no limit."""
        usual: TiLimits = getattr(self, use)
        light = self.site_suitability_light if use == "site_suitability" else usual
        table = np.array([[part.mrbe_low, part.mrbe_high, part.rrmse] for part in (usual, light)], float)
        low, high, rrmse = table[below(speeds, self.light_wind).astype(int)].T
        return low, high, rrmse


@dataclass(frozen=True, eq=False)
class Judgement:
    """One use's limits held against every bin. The masks are (bin,)."""

    limited: Mask  # has a limit
    judged: Mask  # has a limit and enough pairs
    outside: Mask  # is judged, and breaks a limit

    @property
    def outcome(self) -> Outcome:
        if self.limited.size and not self.limited.any():
            return "no limits"
        if not self.judged.any():
            return "too few data"
        return "not met" if self.outside.any() else "met"


def judge(bins: TiBins, criteria: TiCriteria, use: str) -> Judgement:
    """A use, one of USES, is met when every bin with enough pairs is within its limits.

    Judging each bin keeps errors of opposite sign at different speeds from cancelling.
    """
    low, high, rrmse = criteria.limits(use, bins.speed)
    limited = np.isfinite(low) | np.isfinite(high) | np.isfinite(rrmse)
    judged = limited & (bins.pairs >= criteria.pairs_per_bin)
    outside = exceeds(low, bins.mrbe) | exceeds(bins.mrbe, high) | exceeds(bins.rrmse, rrmse)
    return Judgement(limited, judged, judged & outside)
