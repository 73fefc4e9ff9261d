"""Delimited text as rows and columns: separators, quotes, padding and damaged rows."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field

from windsieve.analysis.model import limits
from windsieve.analysis.readers.text.document import Document

DELIMITERS = ("\t", ";", ",", "|")
_JOINER = "\x01"  # between cells once quotes are resolved, so that later steps can simply split
_PADDING = ' \t,;|"'
_SAMPLE_ROWS = 30
_COMMENT = re.compile(r"#(?!N/A|NV\b|[A-Z/0]+[!?])")  # and not a spreadsheet's error value


@dataclass(frozen=True, eq=False)
class Table:
    """Every row splits on `delimiter` into the same number of cells."""

    document: Document
    names: list[str]
    rows: list[str]
    line_numbers: list[int]
    delimiter: str
    warnings: list[str] = field(default_factory=list)

    def text(self, column: int) -> list[str]:
        return [row.split(self.delimiter, column + 1)[column].strip() for row in self.rows]

    def index(self, pattern: str) -> int | None:
        """The first column whose whole name matches, ignoring case."""
        return next((i for i, name in enumerate(self.names) if re.fullmatch(pattern, name, re.I)), None)

    def preview(self, count: int) -> list[list[str]]:
        return [
            [c.strip() for c in row.split(self.delimiter)][: len(self.names)] for row in self.rows[:count]
        ]


def split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def tidy_name(name: str) -> str:
    return " ".join(name.split())


def is_blank(line: str) -> bool:
    return not line.lstrip(_PADDING)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line.lstrip(_PADDING)) is not None


def find_delimiter(document: Document, header: int, end: int | None = None) -> str:
    """The separator that cuts the header and the rows under it into the same number of cells."""
    rows = [
        line
        for line in document.lines[header + 1 : min(header + _SAMPLE_ROWS, end or len(document.lines))]
        if not is_blank(line)
    ]

    def fit(delimiter: str) -> tuple[bool, int]:
        named = len(split(document.lines[header], delimiter))
        widths = sorted(len(split(row, delimiter)) for row in rows)
        usual = widths[len(widths) // 2] if widths else named
        return min(named, usual) > 1 and abs(named - usual) <= 1, min(named, usual)

    return max((d for d in DELIMITERS if d in document.lines[header]), key=fit, default=",")


def read_table(document: Document, header: int, skip: int = 0, end: int | None = None) -> Table:
    """The table whose names are on line `header`, less `skip` further header lines, up to line `end`."""
    delimiter = find_delimiter(document, header, end)
    if document.lines[header].count(delimiter) > 2 * limits.COLUMNS:
        raise _too_wide(document)
    lines = document.lines[header:end]
    numbers = list(range(header + 1, header + 1 + len(lines)))
    if any('"' in line for line in lines):
        lines, numbers = _unquoted(lines, numbers, delimiter)
        delimiter = _JOINER
    names = [tidy_name(name) for name in lines[0].split(delimiter)]
    while names and not names[-1]:
        names.pop()
    if len(names) > limits.COLUMNS:
        raise _too_wide(document)
    padding = _PADDING + _JOINER
    body = [
        (number, line)
        for number, line in zip(numbers[1:], lines[1:], strict=True)
        # Files pasted together repeat their header.
        if (content := line.lstrip(padding)) and not _COMMENT.match(content) and line != lines[0]
    ][skip:]
    if not body or not names:
        raise document.error("the file has column names but no rows of data.")
    return _rectangular(document, names, body, delimiter)


def _too_wide(document: Document) -> Exception:
    return document.error(f"the table has more than the limit of {limits.COLUMNS:,} columns. Export fewer.")


def _unquoted(lines: list[str], numbers: list[int], delimiter: str) -> tuple[list[str], list[int]]:
    reader = csv.reader((line + " " for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, starts = [], [0]
    try:
        for cells in reader:
            rows.append(_JOINER.join(cells))
            starts.append(reader.line_num)
            # A cell may hold a line break, but a stray quote must not swallow the rows after it.
            if starts[-1] - starts[-2] > 1 and any(c.count(delimiter) > 1 for c in cells):
                raise csv.Error
    except csv.Error:
        return [_JOINER.join(split(line, delimiter)) for line in lines], numbers
    return rows, [numbers[start] for start in starts[:-1]]


def _rectangular(document: Document, names: list[str], body: list[tuple[int, str]], delimiter: str) -> Table:
    warnings = []
    if len(body) > 1 and _is_cut(document, body, len(names), delimiter):
        warnings.append(f"line {body.pop()[0]}, the last, is cut off and was left out.")
    widths = [line.count(delimiter) + 1 for _, line in body]
    usual = Counter(widths).most_common(1)[0][0]
    if min(widths) == max(widths) == len(names):
        return Table(document, names, [b[1] for b in body], [b[0] for b in body], delimiter, warnings)
    rows, numbers, long, short = [], [], [], []
    for (number, line), width in zip(body, widths, strict=True):
        if width > len(names):
            line, *extra = line.rsplit(delimiter, width - len(names))
            if "".join(extra).strip():
                long.append(number)
                continue
        elif width < len(names):
            line += delimiter * (len(names) - width)
            if 1 < width < usual:
                short.append(number)
        rows.append(line)
        numbers.append(number)
    if len(long) > len(rows) / 4:
        raise document.error(
            f"line {long[0]} and {len(long) - 1:,} more have more cells than there are column names. "
            "If commas are both separator and decimal mark, export the file again with semicolons."
        )
    if long:
        warnings.append(f"more cells than column names on {line_list(long)}; left out.")
    if short:
        warnings.append(f"fewer cells than column names on {line_list(short)}; the rest is read as missing.")
    return Table(document, names, rows, numbers, delimiter, warnings)


def _is_cut(document: Document, body: list[tuple[int, str]], columns: int, delimiter: str) -> bool:
    number, line = body[-1]
    last = line.split(delimiter)
    before = [row.split(delimiter) for _, row in body[-_SAMPLE_ROWS:-1]]
    if len(last) < min(columns, *map(len, before)):
        return True
    if document.ends_cleanly or number != len(document.lines):
        return False
    # Cut inside its last cell: that shows only where the column has a fixed number of decimals.
    places = {_decimals(cells[-1]) for cells in before}
    in_number = re.fullmatch(r"\s*-?\d+[.,]?\d*\s*", last[-1]) is not None
    return in_number and len(before) >= 3 and len(places) == 1 and _decimals(last[-1]) < min(places)


def _decimals(cell: str) -> int:
    found = re.search(r"[.,](\d*)\s*$", cell)
    return len(found[1]) if found else 0


def line_list(numbers: list[int]) -> str:
    shown = ", ".join(map(str, numbers[:3]))
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"lines {shown}{more}" if len(numbers) > 1 else f"line {shown}"
