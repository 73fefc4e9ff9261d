"""Air temperature and pressure: which sensor speaks for the site, and whether it was there at all."""

import re
from dataclasses import replace
from typing import NamedTuple

from windsieve.analysis.model.quantities import QUANTITIES
from windsieve.analysis.readers.text.layout import Column
from windsieve.analysis.readers.text.table import Table

WEATHER = ("air_temperature", "air_pressure")
NEWLY_READ = "Air temperature and pressure are now read, where the file has them."
_NOT_THE_AIR = re.compile(
    r"(?<![a-z])(int(ern\w*)?|inside|indoor|cabinet|enclosure|box|case|housing|pod|logger|board|cpu|body|"
    r"batt\w*|pv\w*|panel|module|cell|soil|ground|water|sea|dew\w*|chill|diff\w*|delta)(?![a-z])",
    re.I,
)
_NOTHING = re.compile(r"[-+0.,]*|nan|#?n/a|999[89]([.,]0*)?", re.I)
_ZERO = re.compile(r"0([.,]0*)?")


class Probe(NamedTuple):
    column: Column
    label: str  # the logger's own words for it
    height: float | None


def measures_the_air(label: str) -> bool:
    return not _NOT_THE_AIR.search(label)


def highest(probes: list[Probe]) -> tuple[list[Column], tuple[str, ...]]:
    """One sensor of each quantity, and a note of which. A mast's highest is the nearest to hub height."""
    columns, notes = [], []
    for quantity in WEATHER:
        outside = [p for p in probes if p.column.channel.quantity == quantity and measures_the_air(p.label)]
        if outside:
            top = max(outside, key=lambda probe: probe.height or 0)
            where = f", at {top.height:g} m" if top.height else ""
            columns.append(top.column)
            notes.append(f"{QUANTITIES[quantity].label} is that of '{top.label[:70]}'{where}.")
    return columns, tuple(notes)


def without_absent_probe(table: Table, columns: list[Column]) -> tuple[Table, list[Column]]:
    """A lidar with no weather probe writes zeros. 0 °C is possible, so 0 hPa tells on those rows."""
    cells = {c: table.text(c.index) for c in columns if c.channel.quantity in WEATHER}
    absent = {c for c, own in cells.items() if all(map(_NOTHING.fullmatch, own))}
    pressure = next((cells[c] for c in cells if c.channel.quantity == "air_pressure" and c not in absent), [])
    rows = list(table.rows)
    for row in (row for row, cell in enumerate(pressure) if _ZERO.fullmatch(cell)):
        parts = rows[row].split(table.delimiter)
        for column in cells:
            if _ZERO.fullmatch(cells[column][row]):
                parts[column.index] = "NaN"
        rows[row] = table.delimiter.join(parts)
    return replace(table, rows=rows), [column for column in columns if column not in absent]


def newly_read(columns: list[Column]) -> tuple[str, ...]:
    return (NEWLY_READ,) if any(column.channel.quantity in WEATHER for column in columns) else ()
