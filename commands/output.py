"""What the commands share: results to standard output or a file, remarks, and KEY=VALUE flags."""

import json
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, Any

from windsieve.analysis.exports.european import european
from windsieve.analysis.exports.summary import plain
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.workspace.disk import replacing, storage
from windsieve.commands.typed_numbers import warn_of_fraction
from windsieve.components.results.table import Table

_AVAILABILITIES = ("availability.minimum", "monthly_target.availability", "scanning.recovery")


def remark(kind: str, lines: Iterable[str]) -> None:
    for line in lines:
        print(f"{kind}: {line}", file=sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(plain(value), indent=2, allow_nan=False))


def print_table(title: str, table: Table) -> None:
    rows = [table.head, *([str(cell) for cell in row] for row in table.rows)]
    widths = [max(len(row[i]) for row in rows) for i in range(len(table.head))]
    print(f"\n{title}")
    for row in rows:
        cells = (
            cell.ljust(w) if i < table.labels else cell.rjust(w)
            for i, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        print("  " + "  ".join(cells).rstrip())


def write_file(target: str, write: Callable[[IO[bytes]], object], inputs: Iterable[str] = ()) -> None:
    """An existing file is replaced only by a whole new one, and an input never."""
    path = Path(target)
    with storage(f"write {target}"):
        if path.is_file() and any(Path(given).is_file() and path.samefile(given) for given in inputs):
            raise InputError(f"{target} is one of the input files. Choose another name for the output.")
        with path.open("wb") if path.exists() and not path.is_file() else replacing(path) as stream:
            write(stream)


def write_csv_file(
    target: str, write: Callable[[IO[bytes]], object], for_europe: bool, inputs: Iterable[str] = ()
) -> None:
    write_file(target, european(write) if for_europe else write, inputs)


def assignments(flag: str, given: list[str]) -> dict[str, str]:
    for text in given:
        if "=" not in text:
            raise InputError(f"{flag} {text}: write it as KEY=VALUE.")
    found = {key.strip(): value.strip() for key, _, value in (text.partition("=") for text in given)}
    for key in _AVAILABILITIES:
        warn_of_fraction(key, found.get(key, ""))
    return found
