"""A row with fewer cells than the others: has it merely ended early, or is it damaged?

Writers may leave out empty cells at a row's end. But a cell lost in the middle moves the later ones into
the wrong columns, and a line cut within a number gives another number.
"""

import math
import re
from itertools import accumulate

_CLEARLY = 0.8  # a direction in a speed's column misfits by about 0.9, and a TI by 0.97
_PLAIN_NUMBER = re.compile(r"\s*[-+]?(\d+[.,]?\d*|[.,]\d+)\s*")


def _decimals(cell: str) -> int:
    found = re.search(r"[.,](\d*)\s*$", cell)
    return len(found[1]) if found else 0


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _misfit(value: float, column: list[float]) -> float | None:
    """From 0, like some neighbour, to 1, of another size than all. None where that cannot be told."""
    apart = [abs(value - other) / (abs(value) + abs(other) or 1) for other in column]
    return min((share for share in apart if math.isfinite(share)), default=None)


def is_cut_number(cell: str, column: list[str], in_short_row: bool = False) -> bool:
    """Whether a line's last cell has fewer decimals than all the others of its column.

    That shows a cut only where their number is fixed. A short row is suspect already, so there a value of
    another size than theirs shows it too.
    """
    places = {_decimals(other) for other in column}
    if not _PLAIN_NUMBER.fullmatch(cell) or len(column) < 3 or _decimals(cell) >= min(places):
        return False
    if len(places) == 1:
        return True
    return in_short_row and (_misfit(_number(cell), list(map(_number, column))) or 0) >= _CLEARLY


def is_damaged(cells: list[str], neighbours: list[list[str]]) -> bool:
    """`neighbours` are whole rows from just before and after."""
    columns = [[_number(cell) for cell in column] for column in zip(*neighbours, strict=True)]
    values, lost = [_number(cell) for cell in cells], len(columns) - len(cells)
    gains = []
    for place, value in enumerate(values):
        here, moved = _misfit(value, columns[place]), _misfit(value, columns[place + lost])
        gains.append(0 if here is None or moved is None else here - moved)
    if max(accumulate(reversed(gains))) >= _CLEARLY:
        return True
    above_and_below = [row[len(cells) - 1] for row in neighbours]
    return is_cut_number(cells[-1], [cell for cell in above_and_below if cell.strip()], in_short_row=True)
