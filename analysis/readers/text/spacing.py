"""A table whose cells are set apart by spaces, as one with tabs."""

import re
from dataclasses import replace

from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.vocabulary import roles_in

_CELL = re.compile(r'"[^"]*"|\S+')
# A stamp's own spaces do not end its cell.
_STAMP_OR_CELL = re.compile(r'\d[\d./-]{5,9} +\d\d?:\d\d\S*(?: [AaPp][Mm](?!\S))?|"[^"]*"|\S+')
_VALUE = re.compile(r"[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?|[-+]?\.\d+|nan|MM|NA|-+", re.I)
_HEADER_ROWS = 4


def is_spaced_row(line: str) -> bool:
    cells = _STAMP_OR_CELL.findall(line)
    if (
        len(cells) < 2
        or re.search(r"[\t;|]|,(?!\d)|,\d+[.,]|[:/-]\d+Z?,", line)
        or not cells[0].strip('"')[:1].isdigit()
    ):
        return False
    return 2 * sum(bool(_VALUE.fullmatch(cell)) for cell in cells[1:]) >= len(cells) - 1


def with_tabs(document: Document, first: int) -> Document:
    """`first` is the first row of data. A short row out of line loses its stamp, and so is reported."""
    lines = list(document.lines)
    above = [i for i in range(max(first - _HEADER_ROWS, 0), first) if lines[i].strip()]
    longest = max(
        (line for line in lines[first:] if line[:12].strip('" ')[:1].isdigit()),
        key=lambda line: len(line.split()),
    )

    def is_named(pattern: re.Pattern[str]) -> bool:
        return any(_header_cells(lines[i], len(pattern.findall(longest))) for i in above)

    # Date and time are one cell or two, as the names have it.
    pattern = next(filter(is_named, (_CELL, _STAMP_OR_CELL)), _STAMP_OR_CELL)
    if (
        pattern is _CELL
        and is_named(_STAMP_OR_CELL)
        and not any(len(_time_names(lines[i])) > 1 for i in above)
    ):
        pattern = _STAMP_OR_CELL
    full = list(pattern.finditer(longest))
    rows = {i: list(pattern.finditer(lines[i])) for i in range(first, len(lines))}
    for i, cells in rows.items():
        placed = [cell[0] for cell in cells] if len(cells) >= len(full) else _placed(cells, full)
        lines[i] = "unaligned" if placed is None else "\t".join(placed)
    for i in above:
        names = _header_cells(lines[i], len(full))
        lines[i] = "\t".join(names) if len(names) == len(full) else lines[i]
    if not any("\t" in lines[i] for i in above):
        lines.insert(first, "\t".join(f"Column {n}" for n in range(1, len(full) + 1)))
    return replace(document, lines=lines)


def _time_names(line: str) -> list[str]:
    return [word for word in line.split() if roles_in(word) & {"time", "date", "hour"}]


def _header_cells(line: str, width: int) -> list[str]:
    """Names may hold single spaces, if wider gaps part them or what follows is a unit or height."""
    text = line.strip().lstrip("#% ")
    ways = (
        _CELL.findall(text),
        re.split(r" {2,}", text),
        re.split(r" +(?![(\[])(?![^()]*\))", text),
        re.split(r" +(?![(\[\d]|m\b)(?![^()]*\))", text),
    )
    return next((cells for cells in ways if len(cells) == width), [])


def _placed(cells: list[re.Match[str]], full: list[re.Match[str]]) -> list[str] | None:
    """A short row's cells under those of a full row, where fixed widths show which are missing."""
    if not cells:
        return []
    for edge in (re.Match.end, re.Match.start):
        places = {edge(cell): i for i, cell in enumerate(full)}
        if _is_padded(full) and all(edge(cell) in places for cell in cells):
            found = {places[edge(cell)]: cell[0] for cell in cells}
            return [found.get(i, "") for i in range(len(full))]
    return None


def _is_padded(row: list[re.Match[str]]) -> bool:
    return "  " in row[0].string.strip()
