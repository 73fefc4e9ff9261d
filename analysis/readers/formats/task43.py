"""The IEA Wind Task 43 floating lidar file, and the vocabulary that it shares with the data model."""

import json
import re
from typing import Any

from windsieve.analysis.model.devices import Instrument
from windsieve.analysis.model.quantities import SERIES
from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import distinct_sensors, required_time, scale, stated_zone
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import speed_unit
from windsieve.analysis.readers.text.table import read_table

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
}
_ON_THE_BUOY = {"speed": "surface_speed", "direction": "vane_direction"}
_BUOY_TOP = 10.0  # m: below the lowest gate of any floating lidar


def channel_for(
    measurement: str, statistic: str, name: str, height: float | None, floats: bool
) -> Channel | None:
    """The channel that a Task 43 measurement and statistic type stand for, if we use it."""
    name = name.lower()
    quantity = _QUANTITIES.get((measurement, statistic))
    if "packet" in name:
        quantity = "rain" if "rain" in name else "packets" if statistic == "count" else None
    if quantity and quantity not in SERIES and floats and height is not None and height < _BUOY_TOP:
        quantity = _ON_THE_BUOY.get(quantity)
    if quantity in SERIES:
        return Channel(str(quantity))
    return Channel(quantity, height) if quantity and height is not None else None


def instrument_for(station: str, loggers: list[dict[str, Any]]) -> Instrument:
    makers = " ".join(
        f"{logger.get('logger_oem_id')} {logger.get('logger_model_name')}" for logger in loggers
    )
    if station == "mast":
        return "mast"
    if re.search("zx|zephir", makers, re.I):
        return "continuous"
    return "pulsed" if re.search("windcube|leosphere", makers, re.I) else "unknown"


def describe(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*\btimestamp\b).*\w__\w+__[-\w.]+__\w+__")
    if header is None:
        return None
    # The names may follow the closing brace on the same line.
    before, brace, names = document.lines[header].rpartition("}")
    station = _station("\n".join([*document.lines[:header], before + brace]))
    lines = [*document.lines[:header], names, *document.lines[header + 1 :]]
    table = read_table(Document(document.name, lines, document.ends_cleanly), header)
    kind = str(station.get("measurement_station_type", "floating_lidar"))
    floats = kind == "floating_lidar"
    columns = []
    for index, name in enumerate(table.names):
        measurement, statistic, level, _, serial, unit, note = [*name.lower().split("__", 6), *[""] * 6][:7]
        height = float(level) if re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", level) else None
        channel = channel_for(measurement, statistic, note, height, floats)
        if channel and not re.search(r"(^|_)(flag|qc)", note):
            # A lidar's serial changes when it is swapped; only a mast has two sensors at once.
            sensor = f"{serial} {note}".strip() if kind == "mast" else ""
            columns.append(
                Column(index, channel._replace(sensor=sensor), scale(channel.quantity, speed_unit(unit)))
            )
    configs = station.get("logger_main_config")
    loggers = [c for c in (configs if isinstance(configs, list) else [configs]) if isinstance(c, dict)]
    offset, at_end = (
        first_stated(loggers, key) for key in ("offset_from_utc_hrs", "timestamp_is_end_of_period")
    )
    name = str(station.get("name") or "")
    origin = Origin(
        key=name and f"task43:{name.lower()}",
        name=name,
        serial=str(station.get("station_serial_number") or ""),
        instrument=instrument_for(kind, loggers),
        floats=floats,
        simulated=name.endswith("(simulated)"),
    )
    return Layout(
        table,
        required_time(table, "timestamp"),
        distinct_sensors(columns),
        origin,
        zone=stated_zone(document, None if offset is None else str(offset)),
        stamps="end" if at_end else "start",
        stamps_stated=at_end is not None,
    )


def first_stated(loggers: list[dict[str, Any]], key: str) -> Any:
    return next((logger[key] for logger in loggers if logger.get(key) is not None), None)


def _station(text: str) -> dict[str, Any]:
    try:
        return json.JSONDecoder().raw_decode(text[text.index("{") :])[0]
    except (ValueError, RecursionError):
        # A spreadsheet re-quotes and pads the lines. The first of each key is the station's or
        # first logger's.
        pairs = re.findall(r'(\w+)"+\s*:\s*(?:"+([^"]*)|(true|false|-?[\d.]+))', text, re.I)
        words = {"true": True, "false": False}
        found = {key: words.get(bare.lower(), bare or quoted) for key, quoted, bare in reversed(pairs)}
        return found | {"logger_main_config": [found]}
