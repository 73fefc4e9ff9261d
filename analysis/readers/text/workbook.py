"""An Excel workbook as tab-separated text, so that every reader takes workbooks too."""

import csv
import io
import warnings
import zipfile
from datetime import datetime, timedelta
from typing import Any

from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import InputError


def workbook_text(name: str, data: bytes) -> str:
    """The sheet with most numbers, followed by the rows of any other with the same first row."""
    try:
        sheets = _sheets(name, data)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip layers raise
        raise InputError(
            f"{name}: this is not a readable .xlsx workbook. Save it again, or as CSV."
        ) from error
    sheets = {title: rows for title, rows in sheets.items() if rows}
    if not sheets:
        return ""
    sizes = {
        title: sum(isinstance(c, int | float) for row in rows for c in row) for title, rows in sheets.items()
    }
    main = max(sizes, key=sizes.__getitem__)
    rows = sheets[main]
    for title, other in sheets.items():
        if title == main:
            continue
        if other[0] == rows[0]:
            rows = rows + other[1:]
        elif sizes[title] > max(20, sizes[main] / 4):
            raise InputError(
                f"{name}: sheets '{main}' and '{title}' hold different tables. Save each as its own file."
            )
    out = io.StringIO()
    width = max(map(len, rows))
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    writer.writerows([*map(_cell_text, row), *[""] * (width - len(row))] for row in rows)
    return out.getvalue()


def _sheets(name: str, data: bytes) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl  # slow to import, and most runs never need it

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(entry.file_size for entry in package.infolist()) > limits.FILE_BYTES:
            raise InputError(
                f"{name}: the workbook unpacks to more than {limits.size(limits.FILE_BYTES)}. Save it as CSV."
            )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            rows = (_trimmed(row) for row in sheet.iter_rows(values_only=True))
            sheets[sheet.title] = [row for row in rows if row]
        return sheets


def _trimmed(row: tuple[Any, ...]) -> tuple[Any, ...]:
    end = len(row)
    while end and row[end - 1] is None:
        end -= 1
    return tuple(row[:end])


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime):
        # Excel holds times as fractions of a day, so 00:10 may come back as 00:09:59.997.
        rounded = cell + timedelta(milliseconds=5)
        return rounded.isoformat(" ", "milliseconds")[:-1]
    return "" if cell is None else " ".join(str(cell).splitlines())
