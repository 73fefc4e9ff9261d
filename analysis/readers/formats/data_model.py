"""Column maps that come as JSON: an IEA Wind Task 43 data model, or a saved mapping."""

import json
from datetime import UTC, datetime
from typing import Any

from windsieve.analysis.readers.formats.task43 import channel_for, first_stated, instrument_for
from windsieve.analysis.readers.mapping import ColumnMapping, make_mapping
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.names import speed_unit


def is_json(document: Document) -> bool:
    text = [line for line in (*document.lines[:20], *document.lines[-20:]) if line.strip()]
    return bool(text) and text[0].lstrip().startswith("{") and text[-1].rstrip().endswith("}")


def read_mappings(document: Document) -> list[ColumnMapping]:
    """One mapping for each wind-measuring station that the JSON describes."""
    try:
        content = json.loads("\n".join(document.lines))
    except (ValueError, RecursionError) as error:
        raise document.error(f"it is not valid JSON ({error}).") from None
    if isinstance(content, dict) and "windsieve_mapping" in content:
        return [make_mapping(document.name, content)]
    try:
        stations = [_station_fields(document, station) for station in content["measurement_location"]]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise document.error(
            "this JSON is neither a Task 43 data model nor a saved column mapping."
        ) from None
    with_wind = [s for s in stations if any(column["quantity"] == "speed" for column in s["columns"])]
    if not with_wind:
        raise document.error("this Task 43 data model names no wind speed column.")
    return [make_mapping(document.name, fields) for fields in with_wind]


def _station_fields(document: Document, station: dict[str, Any]) -> dict[str, Any]:
    kind = station.get("measurement_station_type_id") or ""
    loggers = station.get("logger_main_config") or []
    for key in ("offset_from_utc_hrs", "timestamp_is_end_of_period"):
        if len({logger[key] for logger in loggers if logger.get(key) is not None}) > 1:
            raise document.error(
                f"its loggers differ in '{key}'. Keep only the wind logger's settings in the JSON, "
                "and enter any change as a dated clock correction."
            )
    offset, at_end = (
        first_stated(loggers, key) for key in ("offset_from_utc_hrs", "timestamp_is_end_of_period")
    )
    return {
        "name": str(station.get("name") or document.name),
        "columns": [c for point in station.get("measurement_point") or [] for c in _columns(point, kind)],
        "zone": None if offset is None else str(offset),
        "stamps": None if at_end is None else "end" if at_end else "start",
        "instrument": instrument_for(kind, loggers),
        "floats": kind == "floating_lidar",
        "station": True,
        "serials": [str(logger.get("logger_serial_number")) for logger in loggers],
    }


def _columns(point: dict[str, Any], kind: str) -> list[dict[str, Any]]:
    booms = [mount.get("boom_orientation_deg") for mount in point.get("mounting_arrangement") or []]
    configs = point.get("logger_measurement_config") or []
    columns = []
    for config in configs:
        for entry in config.get("column_name") or []:
            name = entry["column_name"]
            # The point's height is the true one; the config's is what was typed into the logger.
            channel = channel_for(
                point["measurement_type_id"],
                entry["statistic_type_id"],
                name,
                point.get("height_m"),
                kind == "floating_lidar",
            )
            if channel and not entry.get("is_ignored"):
                columns.append(
                    {
                        "name": name,
                        "quantity": channel.quantity,
                        "height": channel.height,
                        "unit": speed_unit(config.get("measurement_units_id") or "") or "m/s",
                        "sensor": str(point.get("name") or "") if kind == "mast" else "",
                        "boom": booms[0] if len(set(booms)) == 1 else None,
                        "since": _milliseconds(config.get("date_from")),
                        "until": _milliseconds(config.get("date_to")),
                    }
                )
    return columns


def _milliseconds(text: str | None) -> int | None:
    return round(1000 * datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()) if text else None
