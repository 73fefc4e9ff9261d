"""IEA Wind Task 43 measurement types, and the choice among columns that give one quantity."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from windsieve.analysis.model.quantities import QUANTITIES, SERIES
from windsieve.analysis.model.readings import Channel
from windsieve.analysis.readers.formats.stated import ask, converted, one_each
from windsieve.analysis.readers.formats.weather import WEATHER, Probe, highest, newly_read
from windsieve.analysis.readers.text.columns import distinct_sensors
from windsieve.analysis.readers.text.layout import Column
from windsieve.analysis.readers.text.numbers import read_numbers
from windsieve.analysis.readers.text.table import Table

_QUANTITIES = {
    ("wind_speed", "avg"): "speed",
    ("wind_speed", "sd"): "speed_std",
    ("wind_speed", "min"): "speed_min",
    ("wind_speed", "max"): "speed_max",
    ("wind_speed", "ti"): "ti",
    ("wind_speed", "availability"): "availability",
    ("wind_speed_turbulence", "avg"): "ti",
    ("wind_speed_turbulence", "ti"): "ti",
    ("wind_direction", "avg"): "direction",
    ("vertical_wind_speed", "avg"): "vertical_speed",
    ("carrier_to_noise_ratio", "avg"): "cnr",
    ("availability", "avg"): "availability",
    ("availability", "availability"): "availability",
    ("wave_significant_height", "avg"): "wave_height",
    ("wave_peak_period", "avg"): "wave_period",
    ("precipitation", "sum"): "precipitation",
    ("air_temperature", "avg"): "air_temperature",
    ("air_pressure", "avg"): "air_pressure",
}
CORRECTED = "motion_corrected_"
_ON_THE_BUOY = {"speed": "surface_speed", "direction": "vane_direction"}
_BUOY_TOP = 10.0  # m: below the lowest gate of any floating lidar
_ABOUT_A_MEASUREMENT = re.compile(r"(^|_)(flag|qc|quality_?(code|index)|status|uncertainty|error)")


class _Named(NamedTuple):
    """A column, with the parts of its name that its channel does not hold."""

    column: Column
    height: float | None
    sensor_type: str
    serial: str
    note: str
    corrected: bool


def channel_for(
    measurement: str, statistic: str, name: str, height: float | None, floats: bool
) -> Channel | None:
    """The channel that a Task 43 measurement and statistic type stand for, if we use it."""
    name = name.lower()
    quantity = _QUANTITIES.get((measurement.removeprefix(CORRECTED), statistic))
    if "packet" in name:
        quantity = "rain" if "rain" in name else "packets" if statistic == "count" else None
    if quantity and quantity not in SERIES and floats and height is not None and height < _BUOY_TOP:
        quantity = _ON_THE_BUOY.get(quantity)
    if quantity in SERIES:
        return Channel(str(quantity))
    return Channel(quantity, height) if quantity and height is not None else None


def station_columns(table: Table, kind: str) -> tuple[list[Column], tuple[str, ...], tuple[str, ...]]:
    """The columns to use, the assumptions made, and how this differs from the first release's reading."""
    named = _named(table, kind == "floating_lidar")
    revised: tuple[str, ...] = ()
    weather, notes = highest(
        [
            Probe(n.column, table.names[n.column.index], n.height)
            for n in named
            if n.column.channel.quantity in WEATHER
        ]
    )
    corrected = {n.column.channel.quantity for n in named if n.corrected}
    # Never by height or by gap: a profile that is corrected only in part has a false shear.
    named = [n for n in named if n.corrected or n.column.channel.quantity not in (*corrected, *WEATHER)]
    if corrected:
        labels = ", ".join(QUANTITIES[q].label.lower() for q in QUANTITIES if q in corrected)
        notes += (f"The motion-corrected columns, and no uncorrected ones, are used for: {labels}.",)
        revised += ("The motion-corrected columns are now used in place of any uncorrected ones.",)
    if corrected & {"speed_std", "ti"}:
        notes += ("The supplier has corrected turbulence for motion; do not correct it again.",)
    series, chosen = one_each(table, [n.column for n in named if n.column.channel.height is None])
    if chosen:
        revised += ("Of several sensors on the buoy one is now used; the others used to fill its gaps.",)
    profile = [n for n in named if n.column.channel.height is not None]
    columns = _mast_columns(profile) if kind == "mast" else _lidar_columns(table, profile)
    devices = dict.fromkeys(column.device for column in columns)
    columns += [replace(column, device=device) for device in devices or [""] for column in series + weather]
    return columns, notes + chosen, revised + newly_read(weather)


def _parts(name: str) -> list[str]:
    return [*name.split("__", 6), *[""] * 6][:7]


def unit_in(name: str) -> str:
    return _parts(name)[5]


def _named(table: Table, floats: bool) -> list[_Named]:
    named = []
    for index, name in enumerate(table.names):
        measurement, statistic, level, sensor_type, serial, _, note = _parts(name.lower())
        height = float(level) if re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", level) else None
        channel = channel_for(measurement, statistic, note, height, floats)
        if channel and not _ABOUT_A_MEASUREMENT.search(note):
            corrected = measurement.startswith(CORRECTED)
            for column in converted(table, [Column(index, channel)], unit_in):
                named.append(_Named(column, height, sensor_type, serial, note, corrected))
    return named


def _mast_columns(named: list[_Named]) -> list[Column]:
    """With one serial, a column with a note is the same cup worked differently, and not another cup."""
    plain = {(n.column.channel, n.serial) for n in named if not n.note and n.serial != "null"}
    return distinct_sensors(
        [
            replace(n.column, channel=n.column.channel._replace(sensor=f"{n.serial} {n.note}".strip()))
            for n in named
            if not n.note or (n.column.channel, n.serial) not in plain
        ]
    )


def _lidar_columns(table: Table, named: list[_Named]) -> list[Column]:
    """Serials that follow one another are a swapped lidar; serials that measure at once are two devices."""
    remote = [n for n in named if n.sensor_type in ("lidar", "sodar")]
    taken = {n.column.channel for n in remote}
    rivals: dict[tuple[Channel, str], list[_Named]] = {}
    for n in remote + [n for n in named if n.column.channel not in taken]:
        rivals.setdefault((n.column.channel, n.serial), []).append(n)
    chosen = []
    for group in rivals.values():
        best = [n for n in group if not n.note] or group
        if len(best) > 1 and best[0].column.channel.quantity in ("speed", "speed_std", "direction"):
            first, second = (table.names[n.column.index][:80] for n in best[:2])
            raise ask(table.document, f"it does not say which of '{first}' and '{second}' to use.")
        chosen.append(best[0])
    speeds = [n for n in chosen if n.column.channel.quantity == "speed"]
    serials = list(dict.fromkeys(n.serial for n in speeds))
    if len(speeds) > len({n.column.channel for n in speeds}) and _overlap(table, speeds):
        return [replace(n.column, device=n.serial.upper()) for n in chosen if n.serial in serials]
    # Another sensor's column, such as a calculated direction, must not fill the gaps of the lidar's own.
    own = {n.column.channel for n in chosen if n.serial in serials}
    others = [n.column for n in chosen if n.column.channel not in own]
    return [n.column for n in chosen if n.serial in serials] + one_each(table, others)[0]


def _overlap(table: Table, speeds: list[_Named]) -> bool:
    measured = np.isfinite(read_numbers(table, [n.column.index for n in speeds])[0])
    serials = np.array([n.serial for n in speeds])
    at_once = np.sum([measured[:, serials == serial].any(1) for serial in set(serials)], 0) > 1
    return bool(at_once.sum() > 1)  # a swap may share one stamp
