"""Meeting a monthly availability target at the least added uncertainty."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import TOLERANCE, Array, Floats, Ints, Mask, ratio
from windsieve.analysis.model.parameters import Group, Number
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.uncertainty.tables import OFF_TABLE, by_bin, record_bins, table

BINS = OFF_TABLE + 1


@cache
def admission_order() -> Ints:
    """Bins by rising additional uncertainty. Equals, such as all from 80 % up, go by the maximum table."""
    return np.lexsort((-np.arange(OFF_TABLE), table("maximum").ravel(), table("additional").ravel()))


def _cells(profiles: Profiles) -> Array:
    """Each record's place in a month x height x bin array."""

    def compute() -> Array:
        month = np.repeat(np.arange(len(profiles.months[0])), np.diff(profiles.months[1]))
        place = (month[:, None] * len(profiles.heights) + np.arange(len(profiles.heights))) * BINS
        return np.asfortranarray(place + record_bins(profiles), np.int32)

    return profiles.derived.get("month cells", compute)


def bin_counts(profiles: Profiles, mask: Mask, column: int | None = None) -> Ints:
    """Month x height x bin, or month x bin for one column."""
    shape = (len(profiles.months[0]), len(profiles.heights), BINS)
    columns = slice(None) if column is None else column
    cells = _cells(profiles).T[columns][mask.T[columns]]
    return np.bincount(cells, minlength=int(np.prod(shape))).reshape(shape)[:, columns]


def added_uncertainty(counts: Ints, name: str = "additional") -> Floats:
    """sqrt(sum of bin count / all x sigma^2) over the last axis (m/s); NaN if no record is on the table."""
    on_table = counts[..., :OFF_TABLE]
    variance = ratio((on_table * by_bin(name)[:OFF_TABLE] ** 2).sum(-1), counts.sum(-1))
    return np.where(on_table.sum(-1) > 0, np.sqrt(variance), np.nan)


@dataclass(frozen=True, eq=False)
class Plan:
    """Month x height x bin counts."""

    slots: Ints  # in each month
    target: float
    kept: Ints  # by the filters as they stand
    offered: Ints  # removed by availability and CNR alone
    admitted: Ints

    @property
    def total(self) -> Ints:
        return self.kept + self.admitted

    def availability(self, counts: Ints) -> Floats:
        return 100 * counts.sum(-1) / self.slots[:, None]

    @property
    def met(self) -> Mask:
        return self.availability(self.total) >= self.target - TOLERANCE

    def curve(self, month: int, column: int) -> tuple[Ints, Floats, Floats]:
        """The bins on offer, and the availability and added uncertainty before any and after each."""
        bins = admission_order()[self.offered[month, column, admission_order()] > 0]
        steps = np.zeros((len(bins) + 1, BINS), np.int64)
        steps[np.arange(1, len(bins) + 1), bins] = self.offered[month, column, bins]
        counts = self.kept[month, column] + steps.cumsum(0)
        return bins, 100 * counts.sum(1) / self.slots[month], added_uncertainty(counts)


def plan(profiles: Profiles, kept: Mask, readmissible: Mask, target: float) -> Plan:
    """Admits whole bins, in order, for as long as the month is short of the target."""
    slots = np.diff(profiles.months[1])
    have, offered = bin_counts(profiles, kept), bin_counts(profiles, readmissible)
    in_order = offered[..., admission_order()]
    before = have.sum(-1, keepdims=True) + in_order.cumsum(-1) - in_order
    admitted = np.zeros_like(offered)
    admitted[..., admission_order()] = in_order * (100 * before / slots[:, None, None] < target - TOLERANCE)
    return Plan(slots, target, have, offered, admitted)


def admitted_records(profiles: Profiles, readmissible: Mask, chosen: Plan) -> Mask:
    return readmissible & (chosen.admitted > 0).ravel().take(_cells(profiles).T).T


def readmitted(profiles: Profiles, kept: Mask, readmissible: Mask, target: float) -> Mask:
    return admitted_records(profiles, readmissible, plan(profiles, kept, readmissible, target))


MONTHLY_TARGET = Group(
    "monthly_target",
    "Monthly target",
    (Number("availability", "Availability to reach", "%", 80, (50, 100, 1), (0, 100), published=True),),
    method="In each month and height that falls short, re-admits values that only the availability and CNR "
    "filters removed, a whole bin of the uncertainty table at a time, least added uncertainty first.",
    source=sources.VAISALA,
    switched=True,
)
