"""WindCube profilers: `.sta` averages of v1 and v2, and `.rtd` lines of sight."""

import re

from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import HEIGHT, matching, required_time, stated_zone
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.table import read_table

_UNIT = r"(?: ?\([^)]*\))?"
_V2 = {
    quantity: f"{HEIGHT} ?m {name}{_UNIT}"
    for quantity, name in {
        "speed": "wind speed",
        "speed_std": "wind speed dispersion",
        "speed_min": "wind speed min",
        "speed_max": "wind speed max",
        "direction": "wind direction",
        "vertical_speed": "z-wind",
        "cnr": "cnr",
        "availability": "data availability",
        "radial_speed": "radial wind speed",
    }.items()
} | {"beam": "position"}
_V1 = {
    "vhm": "speed",
    "dvh": "speed_std",
    "vhmax": "speed_max",
    "vhmin": "speed_min",
    "azim": "direction",
    "wm": "vertical_speed",
    "cnrm": "cnr",
    "avail": "availability",
}
_HEAD = 120


def describe_v2(document: Document) -> Layout | None:
    header = document.find(
        r"^(?=.*timestamp).*\dm\s+(wind\s+speed\s+dispersion|radial\s+wind|cnr\s+\(db)", _HEAD
    )
    if header is None:
        return None
    table = read_table(document, header)
    columns = matching(table, _V2)
    fast = any(column.channel.quantity == "beam" for column in columns)
    zone = document.field(r"\btimezone\s*=([^\t,;]*)", header)
    assumptions = _offset_note(document, header)
    if zone and "--" in zone:
        assumptions += (f"The zone '{zone}' is read as behind UTC.",)
    serial = _serial(document, header)
    floats = serial.upper().startswith("WLS866")
    if floats:
        assumptions += ("A WLS866 is the buoy model, so the device is taken to float.",)
    return Layout(
        table,
        required_time(table, "timestamp.*"),
        columns,
        _origin(serial).model_copy(update={"floats": floats}),
        zone=stated_zone(document, zone),
        stamps="start" if fast else "end",
        stamps_stated=fast or table.index(".*end of interval.*") is not None,
        fast=fast,
        assumptions=assumptions,
    )


def describe_v1(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*\bvhm1\b).*\bdate\b", _HEAD)
    if header is None:
        return None
    table = read_table(document, header)
    listed = document.field(r"^\W*altitudes\s*\(m\)\s*=(.*)", header) or ""
    heights = [float(height) for height in re.findall(r"[0-9]{1,3}(?:\.[0-9]+)?", listed)]
    columns, gate = [], 0
    for index, name in enumerate(table.names):
        # CNRm carries no gate number: it belongs to the gate whose block it stands in.
        found = re.fullmatch(r"([a-z]+)\.?([0-9]{0,3})", name.lower())
        if found and found[1] in _V1:
            gate = gate if found[1] == "cnrm" else int(found[2] or 0)
            if not 1 <= gate <= len(heights):
                raise document.error(f"the 'Altitudes(m)=' line gives no height for column '{name}'.")
            columns.append(Column(index, Channel(_V1[found[1]], heights[gate - 1])))
    return Layout(
        table,
        required_time(table, "date"),
        columns,
        _origin(_serial(document, header)).model_copy(update={"instrument": "windcube-v1"}),
        stamps="end",
        date_order="day-first",
        assumptions=_offset_note(document, header),
    )


def _serial(document: Document, header: int) -> str:
    return document.field(r"^\W*id\s+system\s*=(.*)", header) or ""


def _origin(serial: str) -> Origin:
    key = f"windcube:{serial.upper()}" if serial else ""
    return Origin(key=key, name=serial and f"WindCube {serial}", serial=serial, instrument="windcube-v2")


def _offset_note(document: Document, header: int) -> tuple[str, ...]:
    offset = document.field(r"^\W*directionoffset[^=]*=\s*(-?[0-9]+(?:\.[0-9]+)?)", header)
    if not offset or not float(offset):
        return ()
    return (f"The header's direction offset of {float(offset):g}° is taken to be applied already.",)
