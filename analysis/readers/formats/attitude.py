"""A buoy's motion: roll and pitch series in NetCDF or CSV, and tables of 10-minute amplitude and period."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.readings import Channel, Header, Origin, Reading
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.motion.attitude import REDUCED, Attitude, reduce_attitude
from windsieve.analysis.readers import netcdf
from windsieve.analysis.readers.text.columns import motion_columns, required_time
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.heading import plain_table
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import interpret
from windsieve.analysis.readers.text.statements import read_statements
from windsieve.analysis.readers.text.time_columns import time_columns

# A motion file does not name its lidar, so it joins whichever device floats.
MOTION_KEY = "motion"
_ORIGIN = Origin(key=MOTION_KEY, name="Motion", floats=True)


def describe(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*(time|date)).*(roll|pitch|amplitude)", 30)
    if header is None or len(document.lines[header]) > 2000 or (table := plain_table(document)) is None:
        return None
    # A buoy's own speed over the ground does not make it a table of wind.
    if any(
        interpret(label).quantity == "speed"
        and (interpret(label).height or table.index("height.*") is not None)
        for label in table.labels
    ):
        return None
    angles = [
        table.index(rf"(.*[\W_])?{axis}([\W_]*(angle|deg|degrees|°|rad|radians))*\W*")
        for axis in ("roll", "pitch")
    ]
    if angles[0] is not None and angles[1] is not None:
        scale = 180 / np.pi if re.search("rad", table.label(angles[0]), re.I) else 1.0
        columns = [Column(angles[0], Channel("roll"), scale), Column(angles[1], Channel("pitch"), scale)]
    elif not (columns := motion_columns(table)):
        return None
    time = time_columns(table) or required_time(table, "time(stamp)?( .*)?")
    said = read_statements(table, time)
    return Layout(table, time, columns, _ORIGIN, said.zone, date_order=said.date_order)


def is_series(reading: Reading) -> bool:
    return reading.header.channels[0].quantity == "roll"


def reduced(name: str, series: Reading) -> Reading:
    """The 10-minute figures of a roll and pitch series, still on the file's own clock."""
    times, first = np.unique(series.local, return_index=True)
    angles = series.values[first].T
    # Some sensors write a tilt of -1 degree as 359.
    slots, values = reduce_attitude(
        Attitude(times, *np.where((angles > 180) & (angles <= 360), angles - 360, angles))
    )
    if not slots.size:
        raise InputError(
            f"{name}: no 10-minute interval has three minutes of roll and pitch at one sample a second or "
            "faster."
        )
    offsets = series.offsets[first][np.searchsorted(times, slots * SLOT_MS)]
    assumed = "Roll and pitch are reduced to 10-minute amplitude (√2 × standard deviation) and peak period."
    changes = {
        "channels": tuple(map(Channel, REDUCED)),
        "reduced": True,
        "assumptions": (*series.header.assumptions, assumed),
    }
    return Reading(series.header.model_copy(update=changes), slots * SLOT_MS, offsets, values)


def series_reading(times: Ints, roll: Floats, pitch: Floats, format_name: str) -> Reading:
    header = Header(format=format_name, origin=_ORIGIN, channels=(Channel("roll"), Channel("pitch")))
    return Reading(header, times, np.zeros(len(times)), np.column_stack([roll, pitch]))


def read_netcdf(name: str, path: Path) -> Reading:
    with netcdf.dataset(name, path) as data:
        roll, pitch = _degrees(data)
        series = series_reading(netcdf.milliseconds(data), roll, pitch, "attitude NetCDF")
    return reduced(name, series)


def _degrees(data: Any) -> Iterator[Floats]:
    for axis in ("roll", "pitch"):
        variable = data[axis]
        angles = netcdf.floats(variable).reshape(-1)
        yield np.degrees(angles) if str(getattr(variable, "units", "")).lower().startswith("rad") else angles
