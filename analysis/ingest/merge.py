"""Overlapping deliveries into one series."""

from dataclasses import dataclass, field

import numpy as np

from windsieve.analysis.ingest.clock import Piece
from windsieve.analysis.model.arrays import Floats, Ints, blank
from windsieve.analysis.model.devices import Conflict, Dispute
from windsieve.analysis.model.readings import Channel
from windsieve.analysis.model.timegrid import SLOT_MS, SLOTS_PER_DAY, spoken_ms

RULE = (
    "A value beats a gap. Between two values, the file whose data ends later wins (then the later "
    "file name), and within a file the later row."
)
_EXAMPLES = 20


@dataclass
class Overlap:
    repeated: dict[int, int] = field(default_factory=dict)  # day -> stamps given more than once
    conflicting: int = 0
    examples: list[Conflict] = field(default_factory=list)
    disputes: list[Dispute] = field(default_factory=list)


def merge(
    pieces: list[Piece],
    times: Ints,
    overlap: Overlap,
    fillers: tuple[Piece, ...] = (),
    known: tuple[Channel, ...] = (),
) -> Piece:
    """The pieces on `times` (ascending), by RULE, so the order in which files came does not matter.

    `fillers` supply only what no piece speaks of. The `known` channels come first. `overlap` is added to.
    """
    pieces = sorted(pieces, key=lambda piece: (piece.times.max(), piece.name))
    layouts = dict.fromkeys((known, *(piece.channels for piece in (*pieces, *fillers))))
    channels = tuple(dict.fromkeys(channel for layout in layouts for channel in layout))
    position = {channel: i for i, channel in enumerate(channels)}
    places = {layout: np.array([position[c] for c in layout], np.int64) for layout in layouts}
    merged = blank(len(times), len(channels))
    given = np.zeros(merged.shape, bool, order="F")
    repeated, conflicting = np.zeros((2, len(times)), bool)
    disputes: dict[int, int] = {}
    for index, piece in enumerate((*pieces, *fillers)):
        whole = piece.channels == channels
        columns = places[channels if whole else piece.channels]
        for rows, values in _layers(np.searchsorted(times, piece.times), piece.values):
            if not whole and len(set(piece.channels)) < len(piece.channels):
                values = _pooled(values, columns)
            run = slice(rows[0], rows[-1] + 1), slice(None) if whole else columns
            cells = run if rows[-1] - rows[0] == len(rows) - 1 else np.ix_(rows, columns)
            if (before := given[cells]).any():
                old = merged[cells]
                if index >= len(pieces):
                    values = np.where(before, old, values)
                else:
                    differs = np.abs(old - values) > 1e-6
                    repeated[rows] |= before.any(1)
                    conflicting[rows] |= differs.any(1)
                    speed_first = differs * np.array([1 + (c.quantity == "speed") for c in piece.channels])
                    for row in np.flatnonzero(differs.any(1))[:_EXAMPLES]:
                        disputes[int(rows[row])] = int(columns[np.argmax(speed_first[row])])
                    values = np.where(np.isnan(values), old, values)
            merged[cells], given[cells] = values, True
    days = times[repeated] // SLOT_MS // SLOTS_PER_DAY
    for day, count in zip(*np.unique(days, return_counts=True), strict=True):
        overlap.repeated[int(day)] = overlap.repeated.get(int(day), 0) + int(count)
    overlap.conflicting += int(conflicting.sum())
    for row in sorted(disputes)[: _EXAMPLES - len(overlap.examples)]:
        overlap.examples.append(_conflict(pieces, int(times[row]), channels[disputes[row]]))
    return Piece("", times, channels, merged)


def _layers(rows: Ints, values: Floats) -> list[tuple[Ints, Floats]]:
    """A file's rows in sets without repeats, each ascending, earlier rows in earlier sets."""
    if (rows[1:] > rows[:-1]).all():
        return [(rows, values)]
    order = np.argsort(rows, kind="stable")
    repeat = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
    by_repeat = np.argsort(repeat, kind="stable")
    sets = np.split(order[by_repeat], np.flatnonzero(np.diff(repeat[by_repeat])) + 1)
    return [(rows[chosen], values[chosen]) for chosen in sets]


def _pooled(values: Floats, columns: Ints) -> Floats:
    """Columns of one channel, as a dated column map gives them, fill each other's gaps."""
    values = values.copy()
    for column in np.unique(columns):
        twins = np.flatnonzero(columns == column)
        values[:, twins] = first_valid([values[:, twin] for twin in twins])[:, None]
    return values


def first_valid(series: list[Floats]) -> Floats:
    result = series[0]
    for other in series[1:]:
        result = np.where(np.isnan(result), other, result)
    return result


def _conflict(pieces: list[Piece], time: int, channel: Channel) -> Conflict:
    offers = [
        (float(value), piece.name)
        for piece in pieces
        for column in (i for i, other in enumerate(piece.channels) if other == channel)
        for value in piece.values[piece.times == time, column]
        if np.isfinite(value)
    ]
    used = offers[-1]
    dropped = max(offers, key=lambda offer: abs(offer[0] - used[0]))
    return Conflict(
        time=spoken_ms(time),
        height=channel.height,
        quantity=channel.quantity,
        used=used[0],
        used_file=used[1],
        dropped=dropped[0],
        dropped_file=dropped[1],
    )
