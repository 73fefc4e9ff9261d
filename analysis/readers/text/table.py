"""Delimited text as rows and columns: separators, quotes, padding and damaged rows."""

import csv
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby

from windsieve.analysis.model import limits
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.short_rows import is_cut_number, is_damaged

DELIMITERS = ("\t", ";", ",", "|")
_JOINER = "\x01"  # between cells once quotes are resolved, so that later steps can simply split
_PADDING = ' \t,;|"'
_SAMPLE_ROWS = 30
_MOST_LISTED = 100
_MOST_JUDGED = 500  # short rows
_COMMENT = re.compile(r"#(?!N/A|NV\b|[A-Z/0]+[!?])|//")  # and not a spreadsheet's error value


@dataclass(frozen=True, eq=False)
class Table:
    """Every row splits on `delimiter` into the same number of cells."""

    document: Document
    names: list[str]
    rows: list[str]
    line_numbers: list[int]
    delimiter: str
    warnings: list[str] = field(default_factory=list)
    comments: list[int] = field(default_factory=list)  # lines among the rows
    # Of a plain table: each column's header rows joined, those rows from the names down, and what is above.
    labels: list[str] = field(default_factory=list)
    header_rows: list[list[str]] = field(default_factory=list)
    title: list[str] = field(default_factory=list)

    def label(self, column: int) -> str:
        return self.labels[column] if self.labels else self.names[column]

    def only(self, rows: Iterable[int]) -> "Table":
        kept = list(rows)
        return replace(
            self, rows=[self.rows[i] for i in kept], line_numbers=[self.line_numbers[i] for i in kept]
        )

    def text(self, column: int) -> list[str]:
        return [row.split(self.delimiter, column + 1)[column].strip() for row in self.rows]

    def index(self, pattern: str) -> int | None:
        """The first column whose whole name matches, ignoring case."""
        return _index(tuple(self.names), pattern)

    def preview(self, count: int) -> list[list[str]]:
        return self._cells(self.rows[:count])

    def sample(self, count: int) -> list[list[str]]:
        """The first rows, and as many from all through the table."""
        return self._cells(self.rows[: count // 2] + self.rows[:: len(self.rows) // (count // 2) | 1])

    def _cells(self, rows: list[str]) -> list[list[str]]:
        return [[cell.strip() for cell in row.split(self.delimiter)][: len(self.names)] for row in rows]


@lru_cache(256)
def _index(names: tuple[str, ...], pattern: str) -> int | None:
    return next((i for i, name in enumerate(names) if re.fullmatch(pattern, name, re.I)), None)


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
    present = [d for d in DELIMITERS if d in document.lines[header]]
    if len(present) == 1:
        return present[0]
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

    return max(present, key=fit, default=",")


def read_table(
    document: Document, header: int, skip: int = 0, end: int | None = None, start: int = 0, width: int = 0
) -> Table:
    """The table whose names are on line `header`, with rows from line `start` up to line `end`.

    `skip` counts further header lines. The table has at least `width` columns, named or not.
    """
    delimiter = find_delimiter(document, header, end)
    if document.lines[header].count(delimiter) > 2 * limits.COLUMNS:
        raise _too_wide(document)
    lines = document.lines[header:end]
    numbers = list(range(header + 1, header + 1 + len(lines)))
    if any('"' in line for line in lines):
        lines, numbers = _unquoted(lines, numbers, delimiter)
        delimiter = _JOINER
    names = list(_names(lines[0], delimiter))
    while names and not names[-1]:
        names.pop()
    names += [""] * (width - len(names))
    if names:
        names[0] = names[0].lstrip("#% ")
    if len(names) > limits.COLUMNS:
        raise _too_wide(document)
    if names and not skip and start <= numbers[0] and (rows := _regular(document, lines, names, delimiter)):
        return Table(document, names, rows, numbers[1 : len(rows) + 1], delimiter)
    padding = _PADDING + _JOINER
    body, comments = [], []
    for number, line in zip(numbers[1:], lines[1:], strict=True):
        # Files pasted together repeat their header.
        if number > start and (content := line.lstrip(padding)) and line != lines[0]:
            if _COMMENT.match(content):
                comments.append(number)
            else:
                body.append((number, line))
    del body[:skip]
    if not body or not names:
        raise document.error("the file has column names but no rows of data.")
    return replace(_rectangular(document, names, body, delimiter), comments=comments)


@lru_cache(16)
def _names(line: str, delimiter: str) -> tuple[str, ...]:
    return tuple(map(tidy_name, line.split(delimiter)))


def _regular(document: Document, lines: list[str], names: list[str], delimiter: str) -> list[str]:
    """The rows under `lines[0]` if there is nothing to leave out, mend or remark on, as in most files."""
    rows = lines[1:] if lines[-1] else lines[1:-1]
    if not document.ends_cleanly or lines[0][:1].isdigit() or not all(rows):
        return []
    if not "".join([row[0] for row in rows]).isdigit():
        return []
    counts = {row.count(delimiter) for row in rows}
    if counts == {len(names)} and all(row[-1] == delimiter for row in rows):
        return [row[:-1] for row in rows]
    return rows if counts == {len(names) - 1} else []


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
    rows, numbers, long, short, remarks = [], [], [], [], []
    damaged = set() if document.sheet else _damaged_rows(body, widths, usual, delimiter)
    for (number, line), width in zip(body, widths, strict=True):
        if number in damaged:
            continue
        if width > len(names):
            line, *extra = line.rsplit(delimiter, width - len(names))
            if beside := "".join(extra).strip():
                # A number too many may have shifted the row, unless a workbook's grid holds it in place.
                if not document.sheet and not re.search(r"[^\W\d_]{2}", extra[0] or beside):
                    long.append(number)
                    continue
                remarks.append(number)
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
    if damaged:
        warnings.append(f"cells are lost or cut off on {line_list(sorted(damaged))}; left out.")
    if remarks:
        warnings.append(f"the cells beside the table on {line_list(remarks)} have no column name; not used.")
    if short:
        warnings.append(f"fewer cells than column names on {line_list(short)}; the rest is read as missing.")
    return Table(document, names, rows, numbers, delimiter, warnings)


def _is_cut(document: Document, body: list[tuple[int, str]], columns: int, delimiter: str) -> bool:
    number, line = body[-1]
    last = line.split(delimiter)
    before = [row.split(delimiter) for _, row in body[-_SAMPLE_ROWS:-1]]
    if len(last) == 1 and len(line.split()) > 3:  # a footer
        return False
    if len(last) < min(columns, *map(len, before)):
        return True
    if document.ends_cleanly or number != len(document.lines):
        return False
    return is_cut_number(last[-1], [cells[-1] for cells in before])


def _damaged_rows(body: list[tuple[int, str]], widths: list[int], usual: int, delimiter: str) -> set[int]:
    """The short lines whose cells cannot be trusted. Very many short ones are the writer's habit."""
    whole = [i for i, width in enumerate(widths) if width == usual]
    short = [i for i, width in enumerate(widths) if 1 < width < usual]

    def damaged(row: int) -> bool:
        place = bisect(whole, row)
        near = [body[i][1].split(delimiter) for i in whole[max(place - 3, 0) : place + 3]]
        return is_damaged(body[row][1].split(delimiter), near)

    return {body[row][0] for row in short if damaged(row)} if len(short) <= _MOST_JUDGED else set()


def line_list(numbers: list[int]) -> str:
    """`lines 4, 7 to 12`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown = ", ".join(
        f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_LISTED]
    )
    more = f" and {sum(map(len, runs[_MOST_LISTED:])):,} more" if len(runs) > _MOST_LISTED else ""
    return f"lines {shown}{more}" if len(numbers) > 1 else f"line {shown}"
