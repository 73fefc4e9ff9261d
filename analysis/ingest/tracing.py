"""Which file gave each of a device's speeds, and where that file's own word puts it."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsieve.analysis.ingest.clock import Piece, place_in_time
from windsieve.analysis.ingest.grouping import origin_of
from windsieve.analysis.ingest.long_records import held_step, record_starts
from windsieve.analysis.ingest.reissues import superseded
from windsieve.analysis.ingest.sensors import Arranged
from windsieve.analysis.ingest.steps import is_even
from windsieve.analysis.model.arrays import Array, Ints
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.provenance import Delivery, told_apart
from windsieve.analysis.model.readings import Header, Reading
from windsieve.analysis.model.timegrid import SLOT_MS


def part_of(header: Header) -> str:
    return f"{header.sheet}/{header.part}" if header.sheet else header.part


def delivered_times(reading: Reading) -> Ints:
    """The start of each row, in ms UTC, by the file's own word. A row with no such time keeps its stamp."""
    times = reading.local.copy()
    for piece in place_in_time("", reading, Setup())[0]:
        times[piece.rows] = piece.times
    return times


def delivery_of(name: str, key: str, read_as: str, header: Header) -> Delivery | None:
    """None for a reading with no speeds."""
    if not _speeds(header):
        return None
    return Delivery(key, part_of(header), origin_of(header, name).key, header.origin.serial, read_as)


def _speeds(header: Header) -> list[int]:
    return [i for i, c in enumerate(header.channels) if c.quantity == "speed" and c.height is not None]


def frame_of(deliveries: Sequence[Delivery], setup: Setup) -> str:
    """See `Provenance.frame`."""
    moves = [c for c in setup.corrections if c.kind in ("clock", "height")]
    readings = sorted({delivery.read_as for delivery in deliveries})
    return f"{zlib.crc32(repr((setup.zone, setup.stamps, moves, readings)).encode()):08x}"


class Tracer:
    """Notes each file's speeds while a device is assembled, and then ranks them as the merge does."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._moves_times = bool(setup.zone or setup.stamps) or any(
            c.kind == "clock" for c in setup.corrections
        )
        self._marks: list[Piece] = []

    def add(self, number: int, reading: Reading, pieces: Sequence[Piece]) -> None:
        """`number` is the reading's among the deliveries. `pieces` are its own, under the device's setup."""
        if not (speeds := _speeds(reading.header)):
            return
        own = delivered_times(reading) if self._moves_times else None
        for piece in pieces:
            delivered = piece.times if own is None else own[piece.rows]
            self._marks.append(_marked(piece, delivered, speeds, number))

    def traced(self, first: int, arranged: Arranged, winners: list[Piece]) -> tuple[Array, Array]:
        """`Provenance.delivery` and `slot`, for rows that begin at slot `first`."""
        speed, lift = arranged.values["speed"], arranged.lift
        delivery = np.full(speed.shape, -1, np.int32, order="F")
        slot = np.zeros(speed.shape, np.int32, order="F")
        middles = (arranged.heights[1:] + arranged.heights[:-1]) / 2
        levels, level_with_grid = arranged.heights.tolist(), not lift.any()
        for mark in sorted(superseded(self._marks, winners, self._setup.superseding), key=_rank):
            rows = mark.times // SLOT_MS - first
            if level_with_grid and _is_block(mark, rows, len(lift), levels):
                run, given = slice(rows[0], rows[-1] + 1), np.isfinite(mark.values)
                np.copyto(delivery[run], mark.source, where=given)
                np.copyto(slot[run], np.where(given, mark.values, 0), "unsafe", given)
                continue
            at, channel = np.nonzero(np.isfinite(mark.values) & ((rows >= 0) & (rows < len(lift)))[:, None])
            heights = np.array([c.height for c in mark.channels])[channel] + lift[rows[at]]
            cells = rows[at], np.searchsorted(middles, heights)
            delivery[cells], slot[cells] = mark.source, mark.values[at, channel]
        delivery[~np.isfinite(speed)] = -1
        return delivery, slot


def _is_block(mark: Piece, rows: Ints, count: int, heights: list[float]) -> bool:
    """Whether it covers a run of the device's rows at all its heights, as a daily file does."""
    inside = rows[0] >= 0 and rows[-1] < count
    return bool(inside and is_even(mark.times) and [c.height for c in mark.channels] == heights)


def _rank(mark: Piece) -> tuple[int, int, int, str]:
    """The last wins: 10-minute rows over finer ones, those over longer ones, and then by `merge.RULE`."""
    kind = 3 if mark.step == SLOT_MS else 0 if mark.step > SLOT_MS else 1 if mark.fast else 2
    return kind, -max(mark.step, SLOT_MS), int(mark.times.max()), mark.name


def _marked(piece: Piece, delivered: Ints, speeds: list[int], source: int) -> Piece:
    """A row for each slot that the piece speaks of, with the delivered slot in place of each speed."""
    present = np.isfinite(piece.values[:, speeds])
    if piece.step == SLOT_MS:
        slots = piece.slots
        own = told_apart(slots if delivered is piece.times else replace(piece, times=delivered).slots)
    elif piece.step > SLOT_MS:
        within = np.arange(held_step(piece.step) // SLOT_MS)
        slots, own = (
            (record_starts(replace(piece, times=times))[:, None] + within).ravel()
            for times in (piece.times, delivered)
        )
        present = present.repeat(len(within), 0)
    else:
        # A correction of less than an interval regroups the samples; the interval goes with most of them.
        order = np.argsort(piece.slots, kind="stable")
        slots, starts = np.unique(piece.slots[order], return_index=True)
        shift = (piece.times - delivered)[order[(starts + np.r_[starts[1:], len(order)]) // 2]]
        own = told_apart(slots - (shift + SLOT_MS // 2) // SLOT_MS)
        present = np.logical_or.reduceat(present[order], starts)
    return replace(
        piece,
        times=slots * SLOT_MS,
        channels=tuple(piece.channels[i] for i in speeds),
        values=np.where(present, own[:, None], np.nan),
        rows=None,
        source=source,
    )
