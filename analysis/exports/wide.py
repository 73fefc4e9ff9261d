"""Kept values, a row an interval: a table for brightwind, and the IEA Wind Task 43 floating lidar file."""

import json
import re

import numpy as np
import pandas as pd

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import quantity_of
from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.text.cells import guarded

Position = tuple[float, float]  # latitude and longitude, degrees

_WIDE = {
    "speed": "Spd_{}m",
    "speed_std": "Spd_{}m_Std",
    "speed_min": "Spd_{}m_Min",
    "speed_max": "Spd_{}m_Max",
    "direction": "Dir_{}m",
    "ti_corrected": "TI_{}m_Corrected",
}
# Measurement type and statistic, then unit and any note.
_TASK43 = {
    "speed": ("wind_speed__avg", "m/s"),
    "speed_std": ("wind_speed__sd", "m/s"),
    "speed_min": ("wind_speed__min", "m/s"),
    "speed_max": ("wind_speed__max", "m/s"),
    "direction": ("wind_direction__avg", "deg"),
    "vertical_speed": ("vertical_wind_speed__avg", "m/s"),
    "cnr": ("carrier_to_noise_ratio__avg", "dB"),
    "availability": ("availability__avg", "%"),
    "packets": ("counter__count", "null__packets_in_avg"),
}


def position(
    device: Device, latitude: float | None = None, longitude: float | None = None
) -> Position | None:
    """As given, or else as the device recorded it."""
    if latitude is None and longitude is None:
        recorded = [device.profiles.series.get(name) for name in ("latitude", "longitude")]
        if recorded[0] is None or recorded[1] is None:
            return (0.0, 0.0) if device.simulated else None
        latitude, longitude = (
            round(float(np.nanmedian(series)), 5) for series in recorded if series is not None
        )
    if latitude is None or longitude is None or not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError("Give both a latitude (−90 to 90) and a longitude (−180 to 180).")
    return latitude, longitude


def _kept_columns(assessment: Assessment, quantity: str) -> dict[float, Floats]:
    values = quantity_of(assessment, quantity)
    if values is None:
        return {}
    return {
        height: np.where(assessment.kept[:, c], values[:, c], np.nan)
        for c, height in enumerate(assessment.profiles.heights)
    }


def _csv(columns: dict[str, object]) -> str:
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.10g", lineterminator="\n")


def wide_csv(assessment: Assessment) -> str:
    """Stamps are UTC interval starts, written with no zone because brightwind expects none."""
    columns: dict[str, object] = {
        "Timestamp": np.char.replace(assessment.profiles.times.astype(str), "T", " ")
    }
    for quantity, name in _WIDE.items():
        columns |= {
            name.format(f"{height:g}"): values
            for height, values in _kept_columns(assessment, quantity).items()
        }
    return _csv(columns | ({"Simulated": 1} if assessment.device.simulated else {}))


def task43_file(assessment: Assessment, place: Position | None) -> str:
    device = assessment.device
    if place is None:
        raise InputError(
            f"A Task 43 file must state its position, and {device.name} recorded none. "
            "Give a latitude and longitude."
        )
    mast = device.instrument == "mast"
    # Someone will open it in a spreadsheet, where a comma starts a new cell.
    name = guarded(re.sub(r"([,;])\s*(?=[=+\-@])", r"\1 '", device.label))
    maker = {"continuous": "ZX Lidars", "windcube-v1": "Vaisala", "windcube-v2": "Vaisala"}.get(
        device.instrument, "Other"
    )
    clock = {"offset_from_utc_hrs": 0, "averaging_period_minutes": 10, "timestamp_is_end_of_period": False}
    header = {
        "format_version": "1.0.0-2025.06",
        "station_serial_number": "unknown",
        "name": name,
        "latitude_ddeg": place[0],
        "longitude_ddeg": place[1],
        "measurement_station_type": "floating_lidar" if device.floats else "mast" if mast else "lidar",
        "logger_main_config": [{"logger_oem_id": maker, "logger_serial_number": "unknown", **clock}],
    }
    columns: dict[str, object] = {"timestamp": assessment.profiles.times.astype(str)}
    for quantity, (kind, unit) in _TASK43.items():
        if quantity != "availability" or not device.summary.derived_availability:
            found = _kept_columns(assessment, quantity)
            columns |= {
                f"{kind}__{height:03g}__{'null' if mast else 'lidar'}__null__{unit}": v
                for height, v in found.items()
            }
    return f"{json.dumps(header, indent=2)}\n{_csv(columns)}"
