"""A first look at each of a device's files: what they say of themselves, and which time they cover."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np

from windsieve.analysis.ingest.added_heights import listed_since
from windsieve.analysis.ingest.clock import Piece, place_in_time, stated_zone
from windsieve.analysis.ingest.long_records import held_step, record_starts
from windsieve.analysis.ingest.remarks import Remarks
from windsieve.analysis.ingest.tracing import delivery_of
from windsieve.analysis.model import limits, timegrid
from windsieve.analysis.model.devices import Setup, StampAt
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.provenance import Delivery
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.timegrid import SLOT_MS, SLOTS_PER_DAY


class Source(NamedTuple):
    name: str
    load: Callable[[], Reading]
    key: str = ""  # its file's SHA-256
    from_format_1: bool = False
    read_as: str = ""  # see `Delivery`
    part: int = 0  # which of its file's readings


class Placed(NamedTuple):
    reading: Reading
    pieces: list[Piece]
    assumed: list[str]
    warned: list[str]


def placed(source: Source, setup: Setup) -> Placed:
    reading = source.load()
    pieces, assumed, warned = place_in_time(source.name, reading, setup, source.from_format_1)
    timed = [(p, p.slots * SLOT_MS if p.step == SLOT_MS else p.times) for p in pieces]
    first = min((int(times.min()) for _, times in timed), default=0)
    last = max((int(times.max()) + max(p.step - SLOT_MS, 0) for p, times in timed), default=0)
    own = [replace(p, times=times, key=source.key, period=(first, last)) for p, times in timed]
    return Placed(reading, own, assumed, warned)


@dataclass
class Survey:
    """Holds no measurement. A later file can be added to it without going over the earlier ones."""

    remarks: Remarks = field(default_factory=Remarks)
    zone: str = "UTC"
    stamps: StampAt = "start"
    listed: dict[float, int] = field(default_factory=dict)  # height -> the slot from which a file lists it
    deliveries: list[Delivery] = field(default_factory=list)
    traced_as: list[int] = field(default_factory=list)  # each source's place among the deliveries, or -1
    spans: list[tuple[int, int]] = field(default_factory=list)  # each source's first and last slot
    # The first and the last slot with a wind speed, and the files that have them.
    earliest: tuple[int, int, str] | None = None
    latest: tuple[int, str] | None = None
    fine_days: dict[int, list[int]] = field(default_factory=dict)  # day -> sources with means under 10 min
    fast_days: dict[int, list[int]] = field(default_factory=dict)  # day -> sources with samples
    has_beams: bool = False
    has_long_records: bool = False
    has_format_1: bool = False

    def __len__(self) -> int:
        return len(self.spans)

    def copy(self) -> "Survey":
        return Survey(**{f.name: copy(getattr(self, f.name)) for f in fields(self)})

    def add(self, source: Source, found: Placed, setup: Setup) -> None:
        reading, pieces, index = found.reading, found.pieces, len(self)
        if index == 0 or (self.earliest is None and not reading.header.reduced):
            self.zone, self.stamps = stated_zone(reading, setup), setup.stamps or reading.header.stamps
        self.has_format_1 |= source.from_format_1
        self.remarks.add(source.name, *found, source.from_format_1)
        for height, slot in listed_since(reading, pieces).items():
            self.listed[height] = min(slot, self.listed.get(height, slot))
        delivery = delivery_of(source.name, source.key, source.read_as, reading.header)
        self.traced_as.append(len(self.deliveries) if delivery else -1)
        self.deliveries += [delivery] if delivery else []
        spans = [self._add_piece(piece, index) for piece in pieces]
        self.spans.append((min((s[0] for s in spans), default=0), max((s[1] for s in spans), default=-1)))

    def _add_piece(self, piece: Piece, index: int) -> tuple[int, int]:
        slots = record_starts(piece) if piece.step > SLOT_MS else piece.slots
        first, last = int(slots.min()), int(slots.max()) + max(held_step(piece.step) // SLOT_MS - 1, 0)
        # A side file has no say in how long the campaign is, or it would dilute availability.
        if any(channel.quantity == "speed" for channel in piece.channels):
            self.earliest = min(self.earliest or (first, last, piece.name), (first, last, piece.name))
            if self.latest is None or last > self.latest[0]:
                self.latest = last, piece.name
        self.has_long_records |= piece.step > SLOT_MS
        if piece.step < SLOT_MS:
            self.has_beams |= any(channel.quantity == "beam" for channel in piece.channels)
            days = self.fast_days if piece.fast else self.fine_days
            for day in np.unique(slots // SLOTS_PER_DAY).tolist():
                days[day] = [*days.get(day, ()), index]  # a new list, since copies share the old one
        return first, last

    def period(self) -> tuple[int, int]:
        """The first slot with a wind speed, and the one after the last."""
        if self.earliest is None or self.latest is None:
            raise InputError(
                f"{self.remarks.files}: there are no wind speeds here. "
                "Add the file of the delivery that holds them."
            )
        (first, _, earliest), (last, latest) = self.earliest, self.latest
        if last - first + 1 > limits.SPAN_YEARS * 365.25 * SLOTS_PER_DAY:
            raise InputError(
                f"{earliest} begins on {timegrid.spoken(first)} and {latest} ends on "
                f"{timegrid.spoken(last)}: more than the limit of {limits.SPAN_YEARS} years. "
                "One has wrong stamps."
            )
        return first, last + 1
