"""Records of more than 10 minutes, on the 10-minute grid."""

from dataclasses import replace

import numpy as np

from windsieve.analysis.ingest.averaging import average
from windsieve.analysis.ingest.clock import Piece
from windsieve.analysis.ingest.merge import Overlap, merge
from windsieve.analysis.model.arrays import Ints, Mask
from windsieve.analysis.model.timegrid import SLOT_MS

QUARTER_HOUR = 900_000


def held_step(step: int) -> int:
    """Quarter hours do not fit the grid, but pairs of them do."""
    return 2 * step if step == QUARTER_HOUR else step


def record_starts(piece: Piece) -> Ints:
    """The slot in which each record begins."""
    if piece.step == QUARTER_HOUR:
        return (piece.times + piece.step // 2) // held_step(piece.step) * 3
    return (piece.times + SLOT_MS // 2) // SLOT_MS


def joined(pieces: list[Piece], overlap: Overlap) -> list[Piece]:
    """One piece for each step, the finest first, with its records on the grid."""
    found = []
    for step in sorted({piece.step for piece in pieces}):
        unit = step if step == QUARTER_HOUR else SLOT_MS
        own = [replace(p, times=(p.times + unit // 2) // unit * unit) for p in pieces if p.step == step]
        whole = merge(own, np.unique(np.concatenate([piece.times for piece in own])), overlap)
        if step == QUARTER_HOUR:
            # On a clock that runs at a third, a half hour is one slot.
            whole = average(replace(whole, times=whole.times // 3, step=step // 3))
            whole = replace(whole, times=whole.times * 3)
        found.append(replace(whole, step=held_step(step)))
    return found


def spread(piece: Piece) -> Piece:
    """Each record in every slot that it covers."""
    length = piece.step // SLOT_MS
    times = (piece.times[:, None] + SLOT_MS * np.arange(length)).ravel()
    return Piece("", times, piece.channels, piece.values.repeat(length, 0))


def opening_rows(long: list[Piece], finer: list[Piece], first: int, count: int) -> Mask | None:
    """See `Profiles.opens`. A gap between long records counts as empty records of their length."""
    opens = np.ones(count, bool)
    for piece in reversed(long):
        length, rows = piece.step // SLOT_MS, piece.times // SLOT_MS - first
        for row, following in zip(rows, [*rows[1:], rows[-1] + length], strict=True):
            end = following if (following - row) % length == 0 else row + length
            opens[row:end] = False
            opens[row:end:length] = True
    for piece in finer:
        if any(channel.quantity == "speed" for channel in piece.channels):
            rows = piece.times // SLOT_MS - first
            opens[rows] = True
            opens[np.minimum(rows + 1, count - 1)] |= rows + 1 < count
    return None if opens.all() else opens
