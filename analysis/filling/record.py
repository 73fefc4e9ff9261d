"""What filling works on, and where a value may come from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, Mask, runs
from windsieve.analysis.model.parameters import Group, Number, Text

# A value's source is its index here. Later ones are the less direct.
SOURCES = ("measured", "profile", "device", "time", "")
MEASURED, PROFILE, DEVICE, TIME, MISSING = range(len(SOURCES))

FILLING = Group(
    name="filling",
    label="Filling",
    parameters=(
        Text("devices", "Devices that may fill, by id", "buoy-b, reanalysis", str),
        Number("longest_gap", "Longest gap to bridge in time", "min", 60, (0, 180, 10), (0, 360)),
    ),
    method="A removed or missing value is filled from the nearest kept height of the same profile; failing "
    "that from another device that you allow, best correlated first; failing that across a short gap in "
    "time. Each relation is learned from this campaign's kept values, and corrected by how far off it was "
    "at the gap's two edges. Filled values never enter a filter, an availability or a verification.",
)


@dataclass(frozen=True, eq=False)
class WindRecord:
    """One device's trusted values. Records that fill one another share their rows."""

    heights: Floats  # m, ascending
    speed: Floats  # m/s, time x height; NaN where missing or removed
    direction: Floats | None = None  # degrees, likewise
    vane: Floats | None = None  # degrees, time

    @cached_property
    def known(self) -> Mask:
        return np.isfinite(self.speed)

    @cached_property
    def occupied(self) -> Mask:
        return np.asarray(self.known.any(1))

    @cached_property
    def wind(self) -> Floats:
        """How windy each row is: the speed at the lowest known height, which gaps reach last."""
        return self.speed[np.arange(len(self.speed)), self.known.argmax(1)]

    def by_nearness(self, height: float) -> list[int]:
        """Columns from the nearest to `height` outwards; of two as near, the lower first."""
        return np.argsort(np.abs(self.heights - height), kind="stable").tolist()


def edges_of(known: Mask, rows: Ints) -> tuple[Ints, Ints]:
    """The last known row before each unknown one of `rows`, and the first after; else -1 or the length."""
    starts, ends = runs(~known)
    gap = np.searchsorted(ends, rows, "right")
    return starts[gap] - 1, ends[gap]


def wrapped(rows: Ints, size: int) -> Ints:
    """Indices that run up to one length off either end of a record, brought round to the other."""
    return np.where(rows >= size, rows - size, rows)


def or_zero(values: Floats) -> Floats:
    """NaN as 0, in a fraction of the time of `np.nan_to_num`."""
    return np.where(np.isnan(values), 0.0, values)


def short_gaps(known: Mask, longest: int) -> tuple[Ints, Ints, Ints, Floats]:
    """Rows in closed gaps of at most `longest` rows, their two edges, and how far across each lies (0-1)."""
    rows = np.flatnonzero(~known)
    before, after = edges_of(known, rows)
    short = (before >= 0) & (after < len(known)) & (after - before - 1 <= longest)
    rows, before, after = rows[short], before[short], after[short]
    return rows, before, after, (rows - before) / (after - before)


def thinned(rows: Ints, most: int) -> Ints:
    """At most `most` of the rows, evenly spread."""
    return (
        rows
        if len(rows) <= most
        else rows[(np.arange(most) * ((len(rows) - 1) / (most - 1))).astype(np.int64)]
    )
