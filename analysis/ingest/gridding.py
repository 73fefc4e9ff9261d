"""The rows of a device's files, merged and arranged on the 10-minute grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from windsieve.analysis.ingest.averaging import COVERAGE, average, withheld_changes
from windsieve.analysis.ingest.clock import Piece
from windsieve.analysis.ingest.long_records import joined, opening_rows, spread
from windsieve.analysis.ingest.merge import Overlap, merge
from windsieve.analysis.ingest.reissues import disputes_among, superseded
from windsieve.analysis.ingest.sensors import Choices, arrange
from windsieve.analysis.ingest.survey import Placed, Source, Survey, placed
from windsieve.analysis.ingest.tracing import Tracer
from windsieve.analysis.model import limits
from windsieve.analysis.model.arrays import Array, Ints
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.model.quantities import INTERNAL, PROFILE, SERIES
from windsieve.analysis.model.readings import Channel
from windsieve.analysis.model.timegrid import SLOT_MS, SLOTS_PER_DAY

# Among a grid's arrays, beside the quantities. See `Provenance` and `Profiles.opens`.
FROM_DELIVERY, FROM_SLOT, LIFT, OPENS = "from delivery", "from slot", "lift", "opens"


@dataclass(frozen=True)
class Facts:
    """Everything in a Grid but its arrays."""

    survey: Survey
    first: int  # slot of row 0
    heights: tuple[float, ...]
    channels: tuple[Channel, ...]
    choices: Choices
    overlap: Overlap
    outside: tuple[str, ...]  # files that cover none of the grid
    withheld: tuple[str, ...]  # what files of stored format 1 would give if they were read again


@dataclass(frozen=True, eq=False)
class Grid:
    facts: Facts
    arrays: dict[str, Array]  # time, or time x height

    def __len__(self) -> int:
        return len(self.arrays[LIFT])

    @property
    def end(self) -> int:
        return self.facts.first + len(self)


def gridded(sources: list[Source], setup: Setup) -> Grid:
    survey, pile = Survey(), Pile(sources, setup)
    for index, source in enumerate(sources):
        found = placed(source, setup)
        survey.add(source, found, setup)
        pile.add(index, survey.traced_as[index], found)
    return pile.laid_out(survey, *survey.period())


class Pile:
    """Finer files are let go after a first look and come back a day at a time, so they never all load."""

    def __init__(self, sources: list[Source], setup: Setup) -> None:
        self._sources, self._setup, self._tracer = sources, setup, Tracer(setup)
        self._pieces: list[Piece] = []
        self._long: list[Piece] = []
        self._winners: list[Piece] = []

    def add(self, index: int, traced_as: int, found: Placed) -> None:
        """In the order of the sources."""
        own = found.pieces
        self._tracer.add(traced_as, found.reading, own)
        if own and self._sources[index].key in self._setup.superseding:
            self._winners.append(own[0].only(np.zeros(len(own[0].times), bool)))
        self._pieces += [piece for piece in own if piece.step == SLOT_MS]
        self._long += [piece for piece in own if piece.step > SLOT_MS]

    def laid_out(self, survey: Survey, first: int, end: int, known: tuple[Channel, ...] = ()) -> Grid:
        """From slot `first` until `end`. `known` are channels to allow for, whether or not a row has them.

        It empties the pile, so that the rows are not held twice.
        """
        setup, winners, overlap = self._setup, self._winners, Overlap()
        outside: list[str] = []
        averaged, withheld = self._averaged(survey, first // SLOTS_PER_DAY, overlap)
        pieces = _settled(self._pieces, overlap, winners, setup)
        long = joined(_settled(self._long, overlap, winners, setup), overlap)
        self._pieces, self._long = [], []
        layouts = {known, *(piece.channels for piece in (*pieces, *averaged, *long))}
        _check_size(survey, end - first, {c.height for one in layouts for c in one if c.quantity == "speed"})
        times = np.arange(first, end) * SLOT_MS
        pieces, averaged, long = (_within(kind, times, outside) for kind in (pieces, averaged, long))
        opens = opening_rows(long, pieces + averaged, first, end - first) if long else None
        fillers = (*averaged, *_within([spread(piece) for piece in long], times, outside))
        merged = merge(pieces, times, overlap, fillers, known)
        del pieces, averaged, fillers
        channels, arranged = merged.channels, arrange(merged, setup)
        del merged
        arrays: dict[str, Array] = {
            **{name: arranged.values[name] for name in (*PROFILE, COVERAGE) if name in arranged.values},
            **{_series(name): arranged.series[name] for name in SERIES | INTERNAL if name in arranged.series},
            LIFT: arranged.lift,
        }
        arrays[FROM_DELIVERY], arrays[FROM_SLOT] = self._tracer.traced(first, arranged, winners)
        if opens is not None:
            arrays[OPENS] = opens
        heights = tuple(arranged.heights.tolist())
        facts = Facts(survey, first, heights, channels, arranged.choices, overlap, tuple(outside), withheld)
        return Grid(facts, arrays)

    def _averaged(self, survey: Survey, since: int, overlap: Overlap) -> tuple[list[Piece], tuple[str, ...]]:
        """The finer files' days from day `since`, and what is withheld from them."""
        finer, averaged, withheld = finer_rows(self._sources, self._setup), [], []
        for day, indexes in (*sorted(survey.fine_days.items()), *sorted(survey.fast_days.items())):
            if day >= since and (rows := one_day(finer, indexes, day, overlap, self._winners, self._setup)):
                as_before = all(self._sources[index].from_format_1 for index in indexes)
                averaged.append(average(rows, as_before))
                withheld += withheld_changes(rows) if as_before else []
        return averaged, tuple(dict.fromkeys(withheld))


def _series(name: str) -> str:
    return f"series {name}"


def values_of(grid: Grid) -> dict[str, Array]:
    return {name: grid.arrays[name] for name in (*PROFILE, COVERAGE) if name in grid.arrays}


def series_of(grid: Grid) -> dict[str, Array]:
    return {name: grid.arrays[_series(name)] for name in SERIES | INTERNAL if _series(name) in grid.arrays}


def finer_rows(sources: list[Source], setup: Setup) -> Callable[[int], list[Piece]]:
    """A source's rows of under 10 minutes."""
    recent = Memo(2)

    def place(source: Source) -> list[Piece]:
        return [piece for piece in placed(source, setup).pieces if piece.step < SLOT_MS]

    return lambda index: recent.get(index, partial(place, sources[index]))


def one_day(
    finer: Callable[[int], list[Piece]],
    indexes: list[int],
    day: int,
    overlap: Overlap,
    winners: list[Piece],
    setup: Setup,
) -> Piece | None:
    pieces = [piece.only(piece.slots // SLOTS_PER_DAY == day) for index in indexes for piece in finer(index)]
    if not (pieces := _settled(pieces, overlap, winners, setup)):
        return None
    largest = max(pieces, key=lambda piece: len(piece.times))
    merged = merge(pieces, np.unique(np.concatenate([piece.times for piece in pieces])), overlap)
    merged = replace(merged, step=largest.step, fast=largest.fast)
    # Under another file's step, a row near midnight could pass for the whole first interval of the next day.
    inside = merged.slots // SLOTS_PER_DAY == day
    return merged if inside.all() else merged.only(inside)


def _settled(pieces: list[Piece], overlap: Overlap, winners: list[Piece], setup: Setup) -> list[Piece]:
    standing, disputes = superseded(pieces, winners, setup.superseding), disputes_among(pieces)
    if winners:  # two files that a third has replaced no longer conflict
        left = {dispute.keys for dispute in disputes_among(standing)}
        disputes = [d for d in disputes if d.winner(setup) is not None or d.keys in left]
    overlap.disputes += disputes
    return standing


def _within(pieces: list[Piece], times: Ints, outside: list[str]) -> list[Piece]:
    kept = []
    for piece in pieces:
        inside = (piece.times >= times[0]) & (piece.times <= times[-1])
        if inside.any():
            kept.append(piece if inside.all() else piece.only(inside))
        elif piece.name:
            outside.append(piece.name)
    return kept


def _check_size(survey: Survey, count: int, heights: set[float | None]) -> None:
    if count * len(heights) > limits.GRID_CELLS or len(heights) > limits.HEIGHTS:
        raise InputError(
            f"{survey.remarks.files}: {count:,} intervals at {len(heights)} heights pass the limits of "
            f"{limits.HEIGHTS} heights and {limits.GRID_CELLS:,} values for one device. Split the campaign."
        )
