"""From channels to one array a quantity: corrected heights, one cup a height, vanes beside their cups."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from windsieve.analysis.ingest.clock import Piece, during
from windsieve.analysis.ingest.cups import Cups
from windsieve.analysis.ingest.merge import first_valid
from windsieve.analysis.ingest.rejections import UNNAMED, Sensor, rejected_rows, rejection_notes
from windsieve.analysis.model.arrays import Floats, Ints, blank
from windsieve.analysis.model.devices import CupRatio, Setup, Wake
from windsieve.analysis.model.quantities import QUANTITIES
from windsieve.analysis.model.readings import Channel

VANE_REACH = 10.0  # m
_OF_A_CUP = ("speed", "speed_std", "speed_min", "speed_max", "ti", "samples", "coverage")

_Level = dict[Channel, Floats]


@dataclass(frozen=True)
class Choices:
    """Which sensors there are, and which are used."""

    cups: dict[str, dict[str, float | None]]
    assumptions: list[str]
    unused: list[str]
    vanes: dict[str, tuple[str, ...]]
    ratios: list[CupRatio]
    wakes: list[Wake]
    second_sensors: bool  # whether any of the unused ran beside a sensor that is used


@dataclass(frozen=True, eq=False)
class Arranged:
    heights: Floats
    values: dict[str, Floats]  # row x height
    series: dict[str, Floats]
    lift: Floats  # m, what height corrections add to each row
    choices: Choices


def goes_row_by_row(channels: tuple[Channel, ...]) -> bool:
    """Whether each row is arranged without regard to the others, or to the order of the channels.

    Between two sensors of one kind, the whole campaign decides.
    """
    places = [(c.quantity, c.height) for c in channels if c.quantity != "direction" or c.height is None]
    lone_vanes = {
        c.height for c in channels if c.quantity == "direction" and ("speed", c.height) not in places
    }
    return len(set(places)) == len(places) and len(lone_vanes) < 2


def arrange(piece: Piece, setup: Setup, known_wakes: tuple[Wake, ...] | None = None) -> Arranged:
    """`known_wakes` are for a part of a campaign, which is too short to show its own."""
    levels: dict[float, _Level] = defaultdict(dict)
    heightless: _Level = {}
    dropped: list[Channel] = []
    for channel, values in zip(piece.channels, piece.values.T, strict=True):
        if channel.height is None:
            heightless[channel] = values
        else:
            levels[channel.height][channel] = _calibrated(channel, values, piece.times, setup)
    series = {
        quantity: _one_sensor({c: v for c, v in heightless.items() if c.quantity == quantity}, dropped)
        for quantity in dict.fromkeys(channel.quantity for channel in heightless)
    }
    assumptions = rejection_notes(setup)
    heights = sorted(h for h, level in levels.items() if _of(level, "speed"))
    vanes = {
        h: _vane(found, setup, piece.times)
        for h, level in levels.items()
        if (found := _of(level, "direction"))
    }
    turn = _summed(setup, "direction", piece.times)
    if turn.any():
        vanes = {height: (direction + turn) % 360 for height, direction in vanes.items()}
    cups, ratios, wakes = {}, [], []
    used_vanes = set()
    columns = []
    for height in heights:
        level = levels[height]
        sensors = list(_of(level, "speed"))
        by_distance = sorted(vanes, key=lambda vane: abs(vane - height))
        column = {
            quantity: _one_sensor(_of(level, quantity), dropped)
            for quantity in sorted({channel.quantity for channel in level} - {"direction"})
            if len(sensors) == 1 or quantity not in _OF_A_CUP
        }
        if len(twins := _of(level, "direction")) > 1:
            labels = [_label(vane) for vane in twins]
            assumptions.append(
                f"At {height:g} m there are vanes {' and '.join(labels)}; {labels[0]} is used, "
                "and the next where it has no value."
            )
        if len(sensors) > 1:
            cups[f"{height:g}"] = {_label(cup): cup.boom for cup in sensors}
            heading = first_valid([vanes[vane] for vane in by_distance]) if vanes else None
            paired = _cups(height, level, heading, setup, piece.times)
            if known_wakes is None:
                here = paired.wakes()
                ratios += paired.ratios()
            else:
                here = [wake for wake in known_wakes if wake.height == height]
            chosen, rule = paired.choose(setup.cups.get(f"{height:g}") or setup.cup_rule, here)
            here = [paired.with_use(wake, chosen) for wake in here]
            wakes += here
            assumptions += [rule, *(wake.text for wake in here)]
            column |= _one_cup(level, paired, chosen)
        own = [vane for vane in by_distance if vane == height or vane not in heights]
        if own and abs(own[0] - height) <= VANE_REACH:
            column["direction"] = vanes[own[0]]
            used_vanes.add(own[0])
            if own[0] != height:
                assumptions.append(f"Direction at {height:g} m is that of the vane at {own[0]:g} m.")
        columns.append(column)
    if vanes and not any("direction" in column for column in columns):
        series["vane_direction"] = vanes[max(vanes)]
        used_vanes.add(max(vanes))
        assumptions.append(
            f"The vane at {max(vanes):g} m is far from every speed, and is kept as a series of its own."
        )
    lift = _summed(setup, "height", piece.times)
    corrected, values = _stacked(heights, columns, lift)
    second_sensors = bool(dropped)
    for height in sorted(set(levels) - set(heights)):
        dropped += [c for c in levels[height] if c.quantity != "direction" or height not in used_vanes]
    series = {name: array.copy() for name, array in series.items()}
    unused = [_spoken(channel) for channel in dropped if channel.quantity in QUANTITIES]
    named = {f"{height:g}": tuple(map(_label, _of(levels[height], "direction"))) for height in sorted(vanes)}
    choices = Choices(cups, assumptions, unused, named, ratios, wakes, second_sensors)
    return Arranged(corrected, values, series, lift, choices)


def _spoken(channel: Channel) -> str:
    where = "" if channel.height is None else f" at {channel.height:g} m"
    sensor = f" ({channel.sensor})" if channel.sensor else ""
    return f"{QUANTITIES[channel.quantity].label}{where}{sensor}"


def _one_sensor(offers: _Level, dropped: list[Channel]) -> Floats:
    """A sensor that took over from the first continues it. One that ran beside it measures something else."""
    first, *others = offers
    values = offers[first]
    for other in others:
        if (np.isfinite(values) & np.isfinite(offers[other])).any():
            dropped.append(other)
        else:
            values = first_valid([values, offers[other]])
    return values


def _calibrated(channel: Channel, values: Floats, times: Ints, setup: Setup) -> Floats:
    for c in setup.corrections:
        if (
            c.kind != "speed"
            or c.height not in (None, channel.height)
            or c.sensor not in ("", channel.sensor)
        ):
            continue
        if channel.quantity in ("speed", "speed_min", "speed_max"):
            values = np.where(during(c, times), values * c.factor + c.amount, values)
        elif channel.quantity == "speed_std":
            values = np.where(during(c, times), values * c.factor, values)
    return values


def _of(level: _Level, quantity: str) -> _Level:
    """By sensor name, so that the order of a file's columns cannot matter."""
    return {c: level[c] for c in sorted((c for c in level if c.quantity == quantity), key=_label)}


def _label(cup: Channel) -> str:
    return cup.sensor or UNNAMED


def _summed(setup: Setup, kind: str, times: Ints) -> Floats:
    amounts = (c.amount * during(c, times) for c in setup.corrections if c.kind == kind)
    return sum(amounts, np.zeros(len(times)))


def _vane(found: _Level, setup: Setup, times: Ints) -> Floats:
    """The first of a height's vanes that has a value and is not rejected."""
    return first_valid(
        [
            np.where(
                rejected_rows(setup, Sensor("vane", vane.height or 0, _label(vane)), times), np.nan, values
            )
            for vane, values in found.items()
        ]
    )


def _cups(height: float, level: _Level, heading: Floats | None, setup: Setup, times: Ints) -> Cups:
    speeds = _of(level, "speed")
    labels = [_label(cup) for cup in speeds]
    rejected = np.array([rejected_rows(setup, Sensor("cup", height, label), times) for label in labels])
    usable = np.where(rejected, np.nan, list(speeds.values()))
    return Cups(height, labels, [cup.boom for cup in speeds], usable, rejected, heading)


def _one_cup(level: _Level, cups: Cups, chosen: Ints) -> dict[str, Floats]:
    """A cup's speed with its own statistics, never another's."""
    taken = [(chosen == i) & ~rejected for i, rejected in enumerate(cups.rejected)]
    column = {}
    for quantity in (q for q in _OF_A_CUP if _of(level, q)):
        offers = [level.get(cup._replace(quantity=quantity), np.nan) for cup in _of(level, "speed")]
        column[quantity] = np.select(taken, offers, np.nan)
    return column


def _stacked(
    heights: list[float], columns: list[dict[str, Floats]], lift: Floats
) -> tuple[Floats, dict[str, Floats]]:
    """Rows whose heights are corrected move to the columns of the corrected heights."""
    lifts = np.unique(lift)
    corrected = np.unique(np.round(np.add.outer(heights, lifts), 3))
    values = {q: blank(len(lift), len(corrected)) for q in sorted({q for column in columns for q in column})}
    for amount in lifts:
        rows = slice(None) if len(lifts) == 1 else lift == amount
        for height, column in zip(heights, columns, strict=True):
            target = np.argmin(np.abs(corrected - height - amount))
            for quantity, series in column.items():
                values[quantity][rows, target] = series[rows]
    return corrected, values
