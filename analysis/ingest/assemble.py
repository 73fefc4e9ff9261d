"""A device's files into its profiles, with a summary of every assumption made on the way."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from windsieve.analysis.ingest.availability import derive_availability
from windsieve.analysis.ingest.averaging import average
from windsieve.analysis.ingest.clock import Piece, place_in_time, stated_zone
from windsieve.analysis.ingest.merge import Overlap, merge
from windsieve.analysis.ingest.sensors import arrange
from windsieve.analysis.model import limits, timegrid
from windsieve.analysis.model.arrays import Floats, Ints, runs
from windsieve.analysis.model.devices import ImportSummary, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.model.profiles import FastData, Profiles, Samples
from windsieve.analysis.model.quantities import PROFILE, SERIES
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.timegrid import SLOT_MS, SLOTS_PER_DAY

_HIGHEST_SPEED = 75.0  # m/s


@dataclass(frozen=True)
class Source:
    name: str
    load: Callable[[], Reading]


@dataclass(frozen=True, eq=False)
class Assembled:
    profiles: Profiles
    summary: ImportSummary
    fast_days: dict[int, list[int]]  # day -> the sources that hold samples of it
    has_beams: bool = False


def assemble(sources: list[Source], setup: Setup) -> Assembled:
    """Finer files are let go after a first look and come back a day at a time, so they never all load."""
    pieces: list[Piece] = []
    fine: dict[tuple[bool, int], list[int]] = defaultdict(list)
    spans: list[tuple[int, int, str]] = []
    assumptions: dict[str, list[str]] = defaultdict(list)
    warnings: list[str] = []
    formats, serials, has_beams = {}, {}, False
    for index, source in enumerate(sources):
        reading = source.load()
        if index == 0 or (not spans and not reading.header.reduced):
            zone, stamps = stated_zone(reading, setup), setup.stamps or reading.header.stamps
        piece, assumed, warned = place_in_time(source.name, reading, setup)
        for text in (*assumed, *reading.header.assumptions):
            assumptions[text].append(source.name)
        warnings += [f"{source.name}: {text}" for text in (*reading.header.warnings, *warned)]
        formats[f"{reading.header.format} (fast)" if piece.fast else reading.header.format] = True
        serials[reading.header.origin.serial] = True
        if not piece.times.size:
            continue
        slots = piece.slots
        # A side file has no say in how long the campaign is, or it would dilute availability.
        if any(channel.quantity == "speed" for channel in piece.channels):
            spans.append((int(slots.min()), int(slots.max()), source.name))
        if piece.step == SLOT_MS:
            pieces.append(replace(piece, times=slots * SLOT_MS))
        else:
            has_beams |= any(channel.quantity == "beam" for channel in piece.channels)
            for day in np.unique(slots // SLOTS_PER_DAY):
                fine[piece.fast, int(day)].append(index)
    names = _listed(source.name for source in sources)
    if not spans:
        raise InputError(
            f"{names}: there are no wind speeds here. Add the file of the delivery that holds them."
        )
    first, count = _checked_span(spans)
    overlap = Overlap()
    placed = _placer(sources, setup)
    averaged = tuple(
        average(_day(placed, indexes, day, overlap)) for (_, day), indexes in sorted(fine.items())
    )
    heights = {c.height for piece in (*pieces, *averaged) for c in piece.channels if c.quantity == "speed"}

    if count * len(heights) > limits.GRID_CELLS or len(heights) > limits.HEIGHTS:
        raise InputError(
            f"{names}: {count:,} intervals at {len(heights)} heights pass the limits of {limits.HEIGHTS} "
            f"heights and {limits.GRID_CELLS:,} values for one device. Split the campaign."
        )
    grid = np.arange(first, first + count) * SLOT_MS
    pieces = _within(pieces, grid, warnings)
    merged = merge(pieces, grid, overlap, tuple(_within(list(averaged), grid, warnings)))
    del pieces, averaged
    arranged = arrange(merged, setup)
    del merged
    derived, derivation = derive_availability(arranged.values)
    values = {name: arranged.values[name] for name in PROFILE if name in arranged.values}
    series = {
        name: arranged.series[name] for name in SERIES if np.isfinite(arranged.series.get(name, np.nan)).any()
    }
    profiles = Profiles(first, arranged.heights, values, series)
    notes = [
        text if len(files) == len(sources) else f"{text} ({_listed(files)})"
        for text, files in assumptions.items()
    ]
    if len(swapped := [serial for serial in serials if serial]) > 1:
        notes.append(f"Serial numbers {_listed(swapped)} are taken as one device.")
    summary = ImportSummary(
        files=tuple(source.name for source in sources),
        formats=tuple(formats),
        assumptions=(*notes, *arranged.assumptions, *derivation),
        warnings=(*warnings, *_oddities(profiles)),
        repeated=overlap.repeated,
        conflicting=overlap.conflicting,
        conflicts=tuple(overlap.examples),
        cups=arranged.cups,
        corrections=setup.corrections,
        zone=zone,
        stamps=stamps,
        derived_availability=derived,
    )
    return Assembled(
        profiles, summary, {day: found for (fast, day), found in fine.items() if fast}, has_beams
    )


def fast_data(assembled: Assembled, sources: list[Source], setup: Setup) -> FastData | None:
    days = assembled.fast_days

    def read(day: int) -> Samples | None:
        if day not in days:
            return None
        piece = _day(_placer(sources, setup), days[day], day, Overlap())
        arranged = arrange(piece, setup)
        return Samples(piece.times, arranged.heights, arranged.values, arranged.series.get("beam"))

    return FastData(tuple(sorted(days)), assembled.has_beams, read) if days else None


def _placer(sources: list[Source], setup: Setup) -> Callable[[int], Piece]:
    recent = Memo(2)

    def place(source: Source) -> Piece:
        return place_in_time(source.name, source.load(), setup)[0]

    return lambda index: recent.get(index, partial(place, sources[index]))


def _day(placed: Callable[[int], Piece], indexes: list[int], day: int, overlap: Overlap) -> Piece:
    pieces = [piece.only(piece.slots // SLOTS_PER_DAY == day) for piece in map(placed, indexes)]
    largest = max(pieces, key=lambda piece: len(piece.times))
    merged = merge(pieces, np.unique(np.concatenate([piece.times for piece in pieces])), overlap)
    return replace(merged, step=largest.step, fast=largest.fast)


def _within(pieces: list[Piece], grid: Ints, warnings: list[str]) -> list[Piece]:
    kept = []
    for piece in pieces:
        inside = (piece.times >= grid[0]) & (piece.times <= grid[-1])
        if inside.any():
            kept.append(piece if inside.all() else piece.only(inside))
        elif piece.name:
            warnings.append(f"{piece.name}: it covers none of the period that has wind speeds.")
    return kept


def _checked_span(spans: list[tuple[int, int, str]]) -> tuple[int, int]:
    earliest, latest = min(spans), max(spans, key=lambda span: span[1])
    count = latest[1] - earliest[0] + 1
    if count > limits.SPAN_YEARS * 365.25 * SLOTS_PER_DAY:
        raise InputError(
            f"{earliest[2]} begins on {timegrid.spoken(earliest[0])} and {latest[2]} ends on "
            f"{timegrid.spoken(latest[1])}: more than the limit of {limits.SPAN_YEARS} years. "
            "One has wrong stamps."
        )
    return earliest[0], count


def _listed(names: Iterable[str]) -> str:
    shown = list(names)
    return ", ".join(shown) if len(shown) <= 2 else f"{shown[0]} and {len(shown) - 1:,} more"


def _oddities(profiles: Profiles) -> list[str]:
    found = []
    speed: Floats = profiles.speed
    if not profiles.measured.any():
        found.append("Every wind speed is missing.")
    if wild := int(((speed < 0) | (speed > _HIGHEST_SPEED)).sum()):
        found.append(
            f"{wild:,} speeds are negative or above {_HIGHEST_SPEED:g} m/s, "
            "and may be codes for missing values. "
            "The plausible range filter removes them."
        )
    starts, ends = runs(~profiles.occupied)
    for start, end in zip(
        starts[ends - starts > 366 * SLOTS_PER_DAY], ends[ends - starts > 366 * SLOTS_PER_DAY], strict=True
    ):
        found.append(
            f"There is no data for {timegrid.duration(end - start)} from "
            f"{timegrid.spoken(profiles.first + start)}. "
            "If a stamp is wrong, availability is understated."
        )
    return found
