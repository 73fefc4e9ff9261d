"""What a device's files say about themselves, and what is odd in their values."""

from copy import copy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from windsieve.analysis.ingest.clock import Piece
from windsieve.analysis.ingest.serials import Service, service_of, successions
from windsieve.analysis.ingest.steps import steadied, step_name
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Floats, runs
from windsieve.analysis.model.devices import Offer, Swap
from windsieve.analysis.model.positions import Position
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.timegrid import SLOT_MS, SLOTS_PER_DAY

_HIGHEST_SPEED = 75.0  # m/s
_CALM = 3.0  # m/s, from which the wind does not drop to exactly nothing
MAY_BE_CODES = "may be codes for missing values"


class Some(NamedTuple):
    """Many names, as far as a sentence gives them."""

    first: tuple[str, ...] = ()
    number: int = 0

    def plus(self, name: str) -> "Some":
        return Some((*self.first, name)[:2], self.number + 1)

    def __str__(self) -> str:
        return ", ".join(self.first) if self.number <= 2 else f"{self.first[0]} and {self.number - 1:,} more"


@dataclass
class Remarks:
    """Dictionaries serve as ordered sets."""

    files: Some = field(default_factory=Some)
    warnings: list[str] = field(default_factory=list)
    formats: dict[str, None] = field(default_factory=dict)
    unused: dict[str, None] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    revised: dict[str, None] = field(default_factory=dict)
    positions: list[tuple[int, int, Position]] = field(default_factory=list)
    assumptions: dict[str, Some] = field(default_factory=dict)
    serials: dict[str, None] = field(default_factory=dict)
    services: list[tuple[int, Service]] = field(default_factory=list)  # each with its file's first time, UTC

    def __copy__(self) -> "Remarks":
        return Remarks(**{name: copy(value) for name, value in vars(self).items()})

    def add(
        self,
        name: str,
        reading: Reading,
        pieces: list[Piece],
        assumed: list[str],
        warned: list[str],
        old: bool,
    ) -> None:
        """`old` is for a file of stored format 1."""
        header = reading.header
        self.files = self.files.plus(name)
        for text in (*assumed, *header.assumptions):
            self.assumptions[text] = self.assumptions.get(text, Some()).plus(name)
        self.warnings += [f"{name}: {text}" for text in (*header.warnings, *warned)]
        self.formats[f"{header.format} (fast)" if any(p.fast for p in pieces) else header.format] = None
        self.unused |= dict.fromkeys(header.unused)
        self.offers += [offer for offer in dict.fromkeys(header.offers) if offer not in self.offers]
        if header.position and pieces:
            first, last = pieces[0].period
            self.positions.append((first // SLOT_MS, last // SLOT_MS + 1, header.position))
        if old:
            self.revised |= dict.fromkeys((*header.revised, *_revisions(reading, pieces)))
        if header.origin.serial and pieces and (service := service_of(reading)).wind:
            self.serials[service.serial] = None
            self.services.append((pieces[0].period[0], service))

    def notes(self) -> list[str]:
        notes = [
            text if files.number == self.files.number else f"{text} ({files})"
            for text, files in self.assumptions.items()
        ]
        if len(self.serials) > 1:
            serials = Some(tuple(self.serials)[:2], len(self.serials))
            notes.append(f"Serial numbers {serials} are taken as one device.")
        return notes

    def concurrent_serials(self) -> tuple[str, ...]:
        lines = successions(service for _, service in self.services) if len(self.serials) > 1 else []
        return tuple(line[0] for line in lines) if len(lines) > 1 else ()

    def swaps(self) -> tuple[Swap, ...]:
        if len(self.serials) < 2 or self.concurrent_serials():
            return ()
        starts = sorted((time, service.serial) for time, service in self.services)
        return tuple(
            Swap(time=timegrid.spoken(time // SLOT_MS), old_serial=old, new_serial=new)
            for (_, old), (time, new) in pairwise(starts)
            if old != new
        )


def _revisions(reading: Reading, pieces: list[Piece]) -> list[str]:
    found = [
        f"Rows {step_name(piece.step)} apart used to fill 10 minutes each, and now cover their whole step. "
        "Availability is higher, and end stamps move back by that step."
        for piece in pieces
        if piece.step > SLOT_MS
    ]
    if any(p.step == SLOT_MS for p in pieces) and (steadied(reading.local) != reading.local).any():
        found.append(
            "Stamps that jitter about five past used to collide, and now each have their own interval."
        )
    if len(pieces) > 1:
        found.append("A file whose step changes used to be read with one step throughout.")
    return found


def oddities(profiles: Profiles) -> list[str]:
    found = []
    speed = profiles.speed if profiles.opens is None else profiles.speed[profiles.opens]
    if not profiles.measured.any():
        found.append("Every wind speed is missing.")
    if wild := int(((speed < 0) | (speed > _HIGHEST_SPEED)).sum()):
        found.append(
            f"{wild:,} speeds are negative or above {_HIGHEST_SPEED:g} m/s, and {MAY_BE_CODES}. "
            "They count as wind unless the plausible range filter is on."
        )
    if zeros := sum(map(_sudden_zeros, speed.T)):
        found.append(
            f"{zeros:,} speeds are exactly 0 next to wind above {_CALM:g} m/s, and may stand for missing "
            "values. They count as calms unless the plausible range filter is on, "
            "with a lowest speed above 0."
        )
    starts, ends = runs(~profiles.occupied)
    long = ends - starts > 366 * SLOTS_PER_DAY
    for start, end in zip(starts[long], ends[long], strict=True):
        found.append(
            f"There is no data for {timegrid.duration(end - start)} from "
            f"{timegrid.spoken(profiles.first + start)}. If a stamp is wrong, availability is understated."
        )
    return found


def _sudden_zeros(speed: Floats) -> int:
    starts, ends = runs(speed == 0)
    beside = np.fmax(speed[np.maximum(starts - 1, 0)], speed[np.minimum(ends, len(speed) - 1)])
    return int((ends - starts)[beside > _CALM].sum())
