"""NRG SymphoniePRO text exports, and the channel list that they share with the LOGR."""

import re

from windsieve.analysis.model.directions import COMPASS
from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.formats.stated import conversion, converted, unit_doubts, zone_of
from windsieve.analysis.readers.formats.weather import Probe, highest, newly_read
from windsieve.analysis.readers.text.columns import required_time
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.table import read_table

_NAME = re.compile(
    r"ch(\d+)_([a-z]+)_(?:(\d{1,4}(?:[.,]\d+)?)(m|ft))?_(\w*?)_(avg|sd|min|max)_(.*)", re.ASCII | re.I
)
QUANTITIES = {
    ("anem", "avg"): "speed",
    ("anem", "sd"): "speed_std",
    ("anem", "min"): "speed_min",
    ("anem", "max"): "speed_max",
    ("vane", "avg"): "direction",
}
_PROBES = {"air_temperature": r"temp|\bt60|\b110s|ambient", "air_pressure": r"baro|press|\bbp-?\d"}
# These report the temperature and pressure inside themselves.
_RADIOMETER = re.compile(r"pyra|hukseflux|kipp|\beko\b|\bsr\d\d|\bsmp\d|irradiance", re.I)


def describe(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*timestamp).*\bch\d+_(anem|vane)_")
    if header is None:
        return None
    table = read_table(document, header)
    history = channel_history(document, header)
    wind, probes, unplaced, revised = [], [], [], set()
    for index, name in enumerate(table.names):
        found = _NAME.fullmatch(name)
        if not found:
            continue
        sensor, statistic = f"Ch{found[1]}", found[6].lower()
        metres = 0.3048 if (found[4] or "").lower() == "ft" else 1
        height = round(float((found[3] or "0").replace(",", ".")) * metres, 2)  # 0 until one is entered
        entry = history.get(found[1], [{}])[-1]
        label = f"{sensor} {entry.get('description', '')}".strip()
        if quantity := QUANTITIES.get((found[2].lower(), statistic)):
            if height:
                wind.append(Column(index, Channel(quantity, height, sensor, COMPASS.get(found[5].upper()))))
            else:
                unplaced.append(sensor)
                if found[3]:
                    revised.add("A sensor at 0 m is now taken to have no stated height, and is left out.")
        elif statistic == "avg" and (quantity := probe_quantity(entry, label, found[7])):
            for column in converted(table, [Column(index, Channel(quantity))], _unit):
                probes.append(Probe(column, label, height))
    weather, notes = highest(probes)
    if unplaced:
        notes += (f"Sensors with no height are left out: {', '.join(dict.fromkeys(unplaced))}.",)
    site = document.field(r"^\W*site\s+number\s*:(.*)", header) or ""
    return Layout(
        table,
        required_time(table, "timestamp"),
        converted(table, wind, _unit) + weather if wind else [],
        # A spreadsheet drops the site number's leading zeros.
        Origin(key=site and f"nrg:{site.lstrip('0')}", name=site and f"NRG site {site}", instrument="mast"),
        zone=zone_of(document.field(r"^\W*time\s+zone\s*:\W*?([\w+-][^\t,;]*)", header)),
        assumptions=notes,
        doubts=unit_doubts(table, wind, _unit),
        revised=(*revised, *newly_read(weather)),
    )


def _unit(name: str) -> str:
    return re.split("_(?:avg|sd|min|max)_", name, maxsplit=1, flags=re.I)[1]


def channel_history(document: Document, header: int) -> dict[str, list[dict[str, str]]]:
    """By channel number, the `Key: value` lines of each of its entries, with keys in lower case."""
    history: dict[str, list[dict[str, str]]] = {}
    entry: dict[str, str] = {}
    for line in document.lines[:header]:
        key, _, value = (part.strip(' \t,;|"') for part in line.partition(":"))
        if key.lower() == "channel":
            entry = {}
            history.setdefault(value, []).append(entry)
        entry.setdefault(" ".join(key.lower().split()), value)
    return history


def probe_quantity(entry: dict[str, str], label: str, unit: str) -> str | None:
    """Air temperature or pressure, where both the sensor's description and its unit say so."""
    if not unit or "calculation" in entry or _RADIOMETER.search(label):
        return None
    return next((q for q, p in _PROBES.items() if re.search(p, label, re.I) and conversion(q, unit)), None)
