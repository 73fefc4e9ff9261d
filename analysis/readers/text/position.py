"""The position that a file states outside its table, or in a GPS column."""

import re

import numpy as np

from windsieve.analysis.model.positions import Position, is_fix, middle
from windsieve.analysis.readers.text.document import HEAD_LINES
from windsieve.analysis.readers.text.table import Table

_DECIMAL = r"\d{1,5}(?:[.,]\d+)?"
_VALUE = (
    r"(?:_ddeg)?\s*(?:[(\[](?P<unit>[^)\]]{0,20})[)\]])?[\s\"=:,;|]+(?P<before>[NSEW])?\s*(?P<sign>[-−+])?"
    rf"(?P<degrees>{_DECIMAL})\s*(?:[°º]\s*(?:(?P<minutes>{_DECIMAL})\s*['′]\s*"
    rf"(?:(?P<seconds>{_DECIMAL})\s*(?:\"+|″|'')?)?)?|deg(?:rees)?)?\s*(?P<after>[NSEW](?:orth|outh|ast|est)?)?"
    r"(?=\s*(?:$|[\t\";|]|,(?!\d)|lon))"
)
_LATITUDE, _LONGITUDE = (
    re.compile(rf"\b{word}{_VALUE}", re.I) for word in ("lat(?:itude)?", "lon(?:g|gitude)?")
)
_GPS_CELL = re.compile(r"(-?\d{1,2}[.,]\d+) +(-?\d{1,3}[.,]\d+)")


def stated_position(table: Table) -> Position | None:
    """None unless both numbers are there, once each and in a form that leaves no doubt."""
    if not table.line_numbers:
        return None
    lines = table.document.lines
    outside = (
        lines[: min(table.line_numbers[0] - 1, HEAD_LINES)] + lines[table.line_numbers[-1] :][:HEAD_LINES]
    )
    named = [line[:2000] for line in outside if "lat" in line.lower() or "lon" in line.lower()]
    north, east = (
        {_degrees(found) for line in named for found in pattern.finditer(line)}
        for pattern in (_LATITUDE, _LONGITUDE)
    )
    if len(north) == len(east) == 1:
        return _middle_of([(north.pop(), east.pop())])
    if (column := table.index("gps")) is None:
        return None
    cells = (_GPS_CELL.fullmatch(row[column].strip()) for row in table.sample(10))
    return _middle_of([(_number(cell[1]), _number(cell[2])) for cell in cells if cell])


def _middle_of(stated: list[Position]) -> Position | None:
    fixes = np.array([position for position in stated if is_fix(*position)])
    return middle(*fixes.T) if len(fixes) else None


def _number(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def _degrees(found: re.Match[str]) -> float:
    in_unit = re.search(r"\b(?:N|S|E|W|north|south|east|west)\b", found["unit"] or "", re.I)
    side = (found["before"] or found["after"] or (in_unit[0] if in_unit else ""))[:1].upper()
    value = _number(found["degrees"])
    if side and re.match(r"\d{4}", found["degrees"]):  # a receiver's own form: 4843.07 is 48° 43.07'
        value = value // 100 + value % 100 / 60
    value += _number(found["minutes"]) / 60 + _number(found["seconds"]) / 3600
    return -value if side in ("S", "W") or found["sign"] in ("-", "−") else value
