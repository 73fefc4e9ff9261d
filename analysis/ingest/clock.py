"""From stamps as written to UTC interval starts."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.devices import Correction, Setup
from windsieve.analysis.model.readings import Channel, Reading
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.readers.text.zones import NO_TIME, offset_name, to_utc

_TEN_MINUTES_FROM = 0.75 * SLOT_MS  # loggers jitter


@dataclass(frozen=True, eq=False)
class Piece:
    """Rows of one file, or of several merged."""

    name: str
    times: Ints  # ms since 1970, UTC, at the start of each row's interval
    channels: tuple[Channel, ...]
    values: Floats  # row x channel
    step: int = SLOT_MS
    fast: bool = False

    @property
    def slots(self) -> Ints:
        """The slot that holds each sample, or most of each interval."""
        return (self.times + (0 if self.fast else self.step // 2)) // SLOT_MS

    def only(self, rows: Mask) -> "Piece":
        return Piece(self.name, self.times[rows], self.channels, self.values[rows], self.step, self.fast)


def during(correction: Correction, times: Ints) -> Mask:
    start = -np.inf if correction.start is None else correction.start * SLOT_MS
    end = np.inf if correction.end is None else correction.end * SLOT_MS
    return (times >= start) & (times < end)


def corrected_clock(times: Ints, setup: Setup) -> Ints:
    return times + sum(
        round(60_000 * c.amount) * during(c, times) for c in setup.corrections if c.kind == "clock"
    )


def place_in_time(name: str, reading: Reading, setup: Setup) -> tuple[Piece, list[str], list[str]]:
    """The file's rows on the UTC clock, the assumptions that this took, and warnings."""
    header = reading.header
    assumptions: list[str] = []
    warnings: list[str] = []
    times = _utc(reading, setup, assumptions)
    real = times != NO_TIME
    if not real.all():
        warnings.append(
            f"{(~real).sum()} stamps are skipped or repeated by summer time in "
            f"{setup.zone or header.zone}; left out."
        )
    gaps = np.diff(np.unique(times[real]))
    usual = int(np.sort(gaps)[(len(gaps) - 1) // 2]) if gaps.size else SLOT_MS
    step = SLOT_MS if usual >= _TEN_MINUTES_FROM else usual
    quantities = {channel.quantity for channel in header.channels}
    fast = step < SLOT_MS and (header.fast or (step < 60_000 and "speed_std" not in quantities))
    if not fast and not header.reduced:
        stamps = setup.stamps or header.stamps
        times = times - step * (stamps == "end")
        how = "as you set" if setup.stamps else "as the file states" if header.stamps_stated else ""
        assumptions.append(
            f"Stamps mark the {stamps} of each interval, {how}."
            if how
            else f"The file does not say which end of the interval is stamped; the {stamps} is assumed."
        )
    own_clock = header.reduced and all(channel.height is None for channel in header.channels)
    piece = Piece(
        name,
        times if own_clock else corrected_clock(times, setup),
        header.channels,
        reading.values,
        step,
        fast,
    )
    piece = piece if real.all() else piece.only(real)
    if step < SLOT_MS:
        every = f"{step / 60_000:.2g} min" if step >= 60_000 else f"{step / 1000:.2g} s"
        assumptions.append(f"Rows {every} apart are averaged to 10 minutes, directions as vectors.")
    elif off_grid := int((np.abs(piece.times - piece.slots * SLOT_MS) > 30_000).sum()):
        warnings.append(f"{off_grid:,} stamps are off the 10-minute grid; each goes to the nearest interval.")
    if usual > 1.4 * SLOT_MS and gaps.size > 5 and "speed" in quantities:
        warnings.append(
            f"rows are about {usual / 60_000:.0f} min apart. Each fills one 10-minute interval, and the "
            "intervals between count as missing."
        )
    return piece, assumptions, warnings


def _utc(reading: Reading, setup: Setup, assumptions: list[str]) -> Ints:
    stated = np.isfinite(reading.offsets)
    # A motion sensor that states its zone does not share a fault of the lidar's clock.
    if setup.zone and not (reading.header.reduced and stated.all()):
        assumptions.append(f"Stamps are in {setup.zone}, as you set.")
        return to_utc(reading.local, setup.zone)
    zone = reading.header.zone
    if stated.any():
        names = ", ".join(offset_name(int(minutes)) for minutes in np.unique(reading.offsets[stated]))
        assumptions.append(f"Stamps are in {names}, as they state.")
    if not stated.all():
        assumptions.append(
            f"Stamps are in {zone}, as the file states."
            if zone
            else "The file states no time zone; UTC is assumed."
        )
    own = reading.local - (60_000 * np.nan_to_num(reading.offsets)).astype(np.int64)
    return np.where(stated, own, to_utc(reading.local, zone or "UTC"))


def stated_zone(reading: Reading, setup: Setup) -> str:
    own = offset_name(int(reading.offsets[0])) if np.isfinite(reading.offsets[0]) else None
    return setup.zone or own or reading.header.zone or "UTC"
