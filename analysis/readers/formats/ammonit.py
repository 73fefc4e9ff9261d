"""Ammonit Meteo-40 CSV files, whose settings follow the data as INI sections."""

import re

from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.formats.stated import converted, unit_doubts, zone_of
from windsieve.analysis.readers.formats.weather import WEATHER, Probe, highest, measures_the_air, newly_read
from windsieve.analysis.readers.text.columns import required_time
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import interpret
from windsieve.analysis.readers.text.table import read_table, tidy_name

_QUANTITIES = {
    ("wind_speed", "avg"): "speed",
    ("wind_speed", "stddev"): "speed_std",
    ("wind_speed", "min"): "speed_min",
    ("wind_speed", "max"): "speed_max",
    ("wind_direction", "avg"): "direction",
    ("temperature", "avg"): "air_temperature",
    ("air_pressure", "avg"): "air_pressure",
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
    wind, probes, unplaced, units = [], [], set(), {}
    for index, name in enumerate(table.names):
        label, _, statistic = name.rpartition(";")
        sensor, _, measured = label.rpartition(";")
        if quantity := _QUANTITIES.get((measured.lower(), statistic.lower())):
            section = sections.get(label.lower(), {})
            height, units[name] = _height(sensor, section), section.get("unit", "")
            if quantity in WEATHER:
                for column in converted(table, [Column(index, Channel(quantity))], units.__getitem__):
                    if _is_weather_sensor(section):
                        probes.append(Probe(column, sensor, height))
            elif height is None:
                unplaced.add(sensor)
            else:
                wind.append(Column(index, Channel(quantity, height, sensor)))
    weather, notes = highest(probes)
    if unplaced:
        notes += (f"Sensors with no height are left out: {', '.join(sorted(unplaced))}.",)
    system = sections.get("system", {})
    serial = system.get("serial", "")
    return Layout(
        table,
        required_time(table, "date/time"),
        converted(table, wind, units.__getitem__) + weather if wind else [],
        Origin(
            key=serial and f"ammonit:{serial.upper()}", name=system.get("name") or serial, instrument="mast"
        ),
        zone=zone_of(system.get("timezone")),
        assumptions=notes,
        doubts=unit_doubts(table, wind, units.__getitem__),
        revised=newly_read(weather),
    )


def _height(sensor: str, section: dict[str, str]) -> float | None:
    """From the sensor's settings, or else from its label where that gives a number with a unit."""
    if stated := section.get("sensor_height"):
        found = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]+)?) ?(m?|ft)", stated)
        if not found:
            return None
        if height := float(found[1].replace(",", ".")):
            return round(height * 0.3048, 2) if found[2] == "ft" else height
    named = interpret(sensor)
    return named.height if named.height_stated else None


def _is_weather_sensor(section: dict[str, str]) -> bool:
    """Pyranometers and solar modules report temperatures too."""
    kind = section.get("sensor_type", "")
    return measures_the_air(kind) and not re.search("pyr|solar|surface", kind, re.I)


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
