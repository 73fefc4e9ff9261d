"""Fugro SEAWATCH buoy deliveries: the wind file and its side files."""

from dataclasses import replace

from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import HEIGHT, matching, required_time, zone_in
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.table import read_table

# `040m ref` and `040m_ref` are the lidar's fixed reference gate, not a second 40 m.
_AT = rf" ?{HEIGHT} ?mh?(?: (?!ref).*)?"
_COLUMNS = {
    "speed": f"windspeed{_AT}",
    "direction": f"winddir{_AT}",
    "speed_std": f"standarddeviation{_AT}",
    "speed_min": f"windmin_hor{_AT}",
    "speed_max": f"windmax_hor{_AT}",
    "ti": rf"(?:turbulence ?\(ti\)|ti){_AT}",
    "vertical_speed": f"verticalwindspeed{_AT}",
    "packets": f"lipacketcount{_AT}",
    "wave_height": "hm0(?: m)?",
    "wave_period": "tp(?: s)?",
    "latitude": "irlatitude.*",
    "longitude": "irlongitude.*",
}
_BUOY_SENSOR_HEIGHT = 4.0
_ON_THE_BUOY = {"speed": "surface_speed", "direction": "vane_direction"}


def describe(document: Document) -> Layout | None:
    header = document.find(r"timestamp\s*\(iso.?8601\)", 30)
    if header is None:
        return None
    table = read_table(document, header)
    columns, assumptions = [], set()
    for column in matching(table, _COLUMNS):
        if column.channel.height != _BUOY_SENSOR_HEIGHT:
            columns.append(column)
        elif column.channel.quantity in _ON_THE_BUOY:
            columns.append(replace(column, channel=Channel(_ON_THE_BUOY[column.channel.quantity])))
            assumptions.add(
                "The 4 m wind is the buoy's own sensor, and is kept apart from the lidar profile."
            )
    if not columns:
        raise document.error(
            "this SEAWATCH side file holds no wind, packet, wave or position data; it is not needed."
        )
    # A buoy may be swapped mid-campaign, so the location names the device and the serial does not.
    location = document.field(r"^\W*location\s*:(.*)", header) or ""
    serial = document.field(r"^\W*system\s+serial\s*:(.*)", header) or ""
    time = required_time(table, r"timestamp.*")
    origin = Origin(
        key=f"seawatch:{(location or serial).lower()}",
        name=location or f"SEAWATCH {serial}".strip(),
        serial=serial,
        instrument="continuous",
        floats=True,
    )
    short_ti = any(c.channel.quantity == "ti" and table.names[c.index][:2].lower() == "ti" for c in columns)
    return Layout(
        table,
        time,
        columns,
        origin,
        zone_in(table.names[time[0]]),
        assumptions=tuple(assumptions),
        revised=("The TI columns are now read; they used to be left out.",) if short_ti else (),
    )
