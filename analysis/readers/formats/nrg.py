"""NRG SymphoniePRO text exports."""

import re

from windsieve.analysis.model.directions import COMPASS
from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import required_time, scale, stated_zone
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import speed_unit
from windsieve.analysis.readers.text.table import read_table

_NAME = re.compile(
    r"(ch\d+)_(anem|vane)_(?:(\d{1,3}(?:[.,]\d+)?)(m|ft))?_(\w*?)_(avg|sd|min|max)_(.*)", re.ASCII
)
_QUANTITIES = {
    ("anem", "avg"): "speed",
    ("anem", "sd"): "speed_std",
    ("anem", "min"): "speed_min",
    ("anem", "max"): "speed_max",
    ("vane", "avg"): "direction",
}


def describe(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*timestamp).*\bch\d+_(anem|vane)_")
    if header is None:
        return None
    table = read_table(document, header)
    columns, unplaced = [], []
    for index, name in enumerate(table.names):
        found = _NAME.fullmatch(name.lower())
        if not found or (quantity := _QUANTITIES.get((found[2], found[6]))) is None:
            continue
        sensor = found[1].capitalize()
        if found[3]:
            height = round(float(found[3].replace(",", ".")) * (0.3048 if found[4] == "ft" else 1), 2)
            channel = Channel(quantity, height, sensor, COMPASS.get(found[5].upper()))
            columns.append(Column(index, channel, scale(quantity, speed_unit(found[7]))))
        elif sensor not in unplaced:
            unplaced.append(sensor)
    site = document.field(r"^\W*site\s+number\s*:(.*)", header) or ""
    return Layout(
        table,
        required_time(table, "timestamp"),
        columns,
        # A spreadsheet drops the site number's leading zeros.
        Origin(key=site and f"nrg:{site.lstrip('0')}", name=site and f"NRG site {site}", instrument="mast"),
        zone=stated_zone(document, document.field(r"^\W*time\s+zone\s*:\W*?([\w+-][^\t,;]*)", header)),
        assumptions=(f"Sensors with no height are left out: {', '.join(unplaced)}.",) if unplaced else (),
    )
