"""NRG LOGR statistical files, whose `Sensor History` says what each numbered channel is."""

import re

from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.formats.nrg import QUANTITIES, channel_history, probe_quantity
from windsieve.analysis.readers.formats.stated import ask, conversion, converted, unit_doubts, zone_of
from windsieve.analysis.readers.formats.weather import Probe, highest
from windsieve.analysis.readers.text.columns import required_time
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.table import read_table

_NAME = re.compile(r"ch(\d+)_(avg|sd|min|max)_(.*)", re.ASCII | re.I)


def describe(document: Document) -> Layout | None:
    header = document.find(r"^\W*timestamp\W+ch\d+_(avg|sd|min|max)_")
    if header is None or document.find(r"nrg\s+systems|^\W*sensor\s+history", header) is None:
        return None
    table = read_table(document, header)
    history = channel_history(document, header)
    wind, probes, unplaced = [], [], []
    for index, name in enumerate(table.names):
        found = _NAME.fullmatch(name)
        if not found or found[1] not in history:
            continue
        entries, sensor, statistic = history[found[1]], f"Ch{found[1]}", found[2].lower()
        entry = entries[-1]
        label = " ".join(filter(None, (sensor, entry.get("description"), entry.get("measurand"))))
        if quantity := QUANTITIES.get((_kind(entry, label, found[3]), statistic)):
            if len({_height(each) for each in entries}) > 1:
                raise ask(document, f"its sensor history gives {sensor} more than one height.")
            if height := _height(entry):
                wind.append(Column(index, Channel(quantity, height, sensor)))
            else:
                unplaced.append(label)
        elif statistic == "avg" and (quantity := probe_quantity(entry, label, found[3])):
            for column in converted(table, [Column(index, Channel(quantity))], _unit):
                probes.append(Probe(column, label, _height(entry)))
    weather, notes = highest(probes)
    time = required_time(table, "timestamp")
    in_utc = table.text(time[0])[0].endswith("Z")  # `Time Zone` is then only the site's
    serial = document.field(r"^\W*serial\s+number\s*:(.*)", document.find(r"^\W*channel\s*:") or header) or ""
    site = document.field(r"^\W*site\s*:(.*)", header) or ""
    warnings = []
    if names := ", ".join(dict.fromkeys(unplaced)):
        warnings.append(f"it states no height for {names}; left out. Map the columns to give them one.")
    has_speed = any(column.channel.quantity == "speed" for column in wind)
    doubts = () if has_speed else (f"it states no height for {names or 'any wind speed'}",)
    return Layout(
        table,
        time,
        converted(table, wind, _unit) + weather if has_speed else [],
        Origin(
            key=serial and f"nrg-logr:{serial}",
            name=site or (serial and f"NRG LOGR {serial}"),
            instrument="mast",
        ),
        zone="UTC" if in_utc else zone_of(document.field(r"^\W*time\s+zone\s*:(.*)", header)),
        assumptions=notes,
        doubts=unit_doubts(table, wind, _unit) + doubts,
        warnings=tuple(warnings) if has_speed else (),
    )


def _unit(name: str) -> str:
    return name.split("_", 2)[2]


def _kind(entry: dict[str, str], label: str, unit: str) -> str:
    if "calculation" in entry or re.search(r"vert|gust|max|min\b|quality|fan|\b[uvw]\b", label, re.I):
        return ""
    if "vane mounting angle" in entry or re.search(r"vane|wind dir", label, re.I):
        return "vane"
    in_speed_unit = unit and conversion("speed", unit)
    return "anem" if in_speed_unit or re.search(r"anem|wind speed", label, re.I) else ""


def _height(entry: dict[str, str]) -> float | None:
    """None for 0, which the logger writes until someone enters a height."""
    found = re.fullmatch(r"([0-9]{1,3}(?:[.,][0-9]+)?) ?m?", entry.get("height", ""))
    return (float(found[1].replace(",", ".")) or None) if found else None
