"""Ammonit Meteo-40 CSV files, whose settings follow the data as INI sections."""

import re

from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import required_time, scale, stated_zone
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import interpret, speed_unit
from windsieve.analysis.readers.text.table import read_table, tidy_name

_QUANTITIES = {
    ("wind_speed", "avg"): "speed",
    ("wind_speed", "stddev"): "speed_std",
    ("wind_speed", "min"): "speed_min",
    ("wind_speed", "max"): "speed_max",
    ("wind_direction", "avg"): "direction",
}
_SECTION = re.compile(r"\W*\[(.+)\]\W*")


def describe(document: Document) -> Layout | None:
    header = document.find(r";wind_(speed|direction);avg", 30)
    if header is None:
        return None
    lines = document.lines
    end = next((i for i in range(header + 1, len(lines)) if "[" in lines[i][:3]), len(lines))
    table = read_table(document, header, end=end)
    sections = _sections(lines[end:])
    columns, unplaced = [], set()
    for index, name in enumerate(table.names):
        label, _, statistic = name.rpartition(";")
        sensor, _, measured = label.rpartition(";")
        if quantity := _QUANTITIES.get((measured.lower(), statistic.lower())):
            section = sections.get(label.lower(), {})
            stated = re.match(r"[0-9]{1,3}([.,][0-9]+)?", section.get("sensor_height", ""))
            named = interpret(sensor)
            height = (
                float(stated[0].replace(",", "."))
                if stated
                else named.height
                if named.height_stated
                else None
            )
            if height is None:
                unplaced.add(sensor)
                continue
            unit = speed_unit(section.get("unit", ""))
            columns.append(Column(index, Channel(quantity, height, sensor), scale(quantity, unit)))
    system = sections.get("system", {})
    serial = system.get("serial", "")
    return Layout(
        table,
        required_time(table, "date/time"),
        columns,
        Origin(
            key=serial and f"ammonit:{serial.upper()}", name=system.get("name") or serial, instrument="mast"
        ),
        zone=stated_zone(document, system.get("timezone") or None),
        assumptions=(f"Sensors with no height are left out: {', '.join(sorted(unplaced))}.",)
        if unplaced
        else (),
    )


def _sections(lines: list[str]) -> dict[str, dict[str, str]]:
    # Not configparser: a re-saved file pads and quotes these lines, and keys repeat.
    sections: dict[str, dict[str, str]] = {}
    current: dict[str, str] = {}
    for line in lines:
        if "=" in line:
            key, _, value = line.strip(' \t,;|"').partition("=")
            current[key.strip().lower()] = value.strip()
        elif found := _SECTION.fullmatch(line[:500]):
            current = sections.setdefault(tidy_name(found[1]).lower(), {})
    return sections
