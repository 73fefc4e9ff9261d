"""A device's measurements: 10-minute profiles, and the unaveraged samples behind them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask, blank, by_column, ratio
from windsieve.analysis.model.memo import Memo


@dataclass(frozen=True, eq=False)
class Profiles:
    """Measurements on the 10-minute UTC grid, stamped at interval start. They never change.

    Gaps are NaN. A quantity that the device lacks is absent; `speed` is always there.
    """

    first: int  # slot of row 0
    heights: Floats  # m, ascending
    values: Mapping[str, Floats]  # time x height
    series: Mapping[str, Floats] = field(default_factory=dict)  # time
    # Where some records stand for more than 10 minutes: the rows that begin one. A record's values are
    # repeated in each row that it covers, so that means and availabilities weigh it by its length.
    opens: Mask | None = None
    # The slot from which a height counts, for those that were added after the device began.
    added: Mapping[float, int] = field(default_factory=dict)
    month_start: int = 1  # the day on which each month begins
    # Under neutral names `series` has no latitude or longitude. These are the profiles that have.
    located: "Profiles | None" = None
    # Derived arrays, kept apart so that a slider's many masks do not push out the costlier ones.
    derived: Memo = field(default_factory=lambda: Memo(24), init=False, repr=False)
    masks: Memo = field(default_factory=lambda: Memo(32), init=False, repr=False)
    pairings: Memo = field(default_factory=lambda: Memo(26), init=False, repr=False)
    findings: Memo = field(default_factory=lambda: Memo(24), init=False, repr=False)
    days: Memo = field(default_factory=lambda: Memo(1), init=False, repr=False)  # of fast data
    periods: Memo = field(default_factory=lambda: Memo(2), init=False, repr=False)
    calendars: Memo = field(default_factory=lambda: Memo(1), init=False, repr=False)
    token: object = field(default_factory=object, init=False, repr=False)  # stands for these data in keys

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", {q: by_column(v) for q, v in self.values.items()})
        for array in (self.heights, *self.values.values(), *self.series.values()):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.speed)

    @property
    def speed(self) -> Floats:
        return self.values["speed"]

    @property
    def end(self) -> int:
        return self.first + len(self)

    @property
    def times(self) -> Array:
        return timegrid.to_times(np.arange(self.first, self.end))

    @cached_property
    def measured(self) -> Mask:
        return np.isfinite(self.speed)

    @cached_property
    def occupied(self) -> Mask:
        """The intervals with a speed at any height."""
        return np.asarray(self.measured.any(1))

    @cached_property
    def record_starts(self) -> Mask:
        """The rows that begin a record."""
        return np.ones(len(self), bool) if self.opens is None else self.opens

    @cached_property
    def record_lengths(self) -> Ints:
        """For each row, how many rows its record covers."""
        lengths = np.diff(np.flatnonzero(self.record_starts), append=len(self))
        return np.repeat(lengths, lengths)

    @cached_property
    def months(self) -> tuple[list[str], Ints]:
        return timegrid.months(self.first, len(self), self.month_start)

    @cached_property
    def month_titles(self) -> list[str]:
        """For reading, with part months marked."""
        labels, edges = self.months
        return [
            timegrid.month_title(label, self.month_start, slots)
            for label, slots in zip(labels, np.diff(edges).tolist(), strict=True)
        ]

    @cached_property
    def counted_from(self) -> Ints:
        """Each height's first row that counts toward its availability."""
        return np.array([self.rows(self.added.get(h), None).start for h in self.heights.tolist()], np.int64)

    @property
    def intervals(self) -> Ints:
        """The denominator of each height's availability."""
        return len(self) - self.counted_from

    @cached_property
    def month_intervals(self) -> Ints:
        """The same, month x height."""
        return np.diff(np.maximum(self.months[1][:, None], self.counted_from), axis=0)

    @cached_property
    def turbulence(self) -> Floats | None:
        """Standard deviation over mean, which compares across makes; else the height's reported TI."""
        std, reported = self.values.get("speed_std"), self.values.get("ti")
        if std is None:
            return reported
        own = ratio(std, self.speed)
        return own if reported is None else np.where(np.isnan(std).all(0), reported, own)

    @cached_property
    def heading(self) -> Floats | None:
        """Direction at every height, borrowed from the nearest height or the vane where it is missing."""
        direction, vane = self.values.get("direction"), self.series.get("vane_direction")
        if direction is None:
            return None if vane is None else np.broadcast_to(vane[:, None], self.speed.shape)
        filled = direction.copy(order="F")
        for column, height in enumerate(self.heights):
            rows = np.flatnonzero(np.isnan(direction[:, column]))
            others = [direction[:, i] for i in np.argsort(np.abs(self.heights - height), kind="stable")[1:]]
            for other in others if vane is None else [*others, vane]:
                filled[rows, column] = other[rows]
                rows = rows[np.isnan(other[rows])]
        return filled

    def nearest(self, height: float) -> int:
        """Column of the height closest to `height`."""
        return int(np.argmin(np.abs(self.heights - height)))

    def rows(self, start: int | None, end: int | None) -> slice:
        """The rows within a period of slots, which may be open or reach past the data."""
        low = 0 if start is None else min(max(start - self.first, 0), len(self))
        high = len(self) if end is None else min(max(end - self.first, low), len(self))
        return slice(low, high)

    def aligned(self, values: Floats, first: int) -> Floats:
        """Another device's array, whose row 0 is slot `first`, on this device's rows."""
        out = blank(len(self), values.shape[1]) if values.ndim == 2 else np.full(len(self), np.nan)
        rows = self.rows(first, first + len(values))
        if rows.stop > rows.start:
            out[rows] = values[rows.start + self.first - first : rows.stop + self.first - first]
        return out


@dataclass(frozen=True, eq=False)
class Samples:
    """Unaveraged measurements."""

    times: Ints  # ms since 1970, UTC, ascending
    heights: Floats
    values: Mapping[str, Floats]  # sample x height
    beam: Floats | None = None  # azimuth of each sample's beam, on a pulsed profiler


@dataclass(frozen=True, eq=False)
class FastData:
    """Samples, read a day at a time because a campaign's worth does not fit in memory."""

    days: tuple[int, ...]  # days since 1970
    has_beams: bool
    read: Callable[[int], Samples | None]
