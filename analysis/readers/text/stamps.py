"""Time stamps in any spelling that a logger, a locale or a spreadsheet gives them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.errors import AmbiguousDatesError
from windsieve.analysis.readers.text.zones import parse_offset

DateOrder = Literal["day-first", "month-first", "year-first"]
# Given each row's date (days since 1970) under one order, says whether the file bears that order out.
Witness = tuple[str, Callable[[Ints], bool]]

DAY_MS = 86_400_000
_EXCEL_1970 = 25569
_MONTH_NAMES = (
    "jan ene gen|feb fév fev|mar mär mrz maa mrt|apr avr abr|may mai mei maj mag|jun juin giu|jul juil "
    "lug|aug aoû aou ago|sep set|oct okt ott out|nov|dec dez déc dic des"
)
_MONTHS = {name: i + 1 for i, names in enumerate(_MONTH_NAMES.split("|")) for name in names.split()}
_CLOCK = (
    r"(?:(?:[T_ ,-]+|\s+at\s+)"
    r"([0-9]{1,2})[:.h]([0-9]{2})(?:[:.]([0-9]{2}(?:[.,][0-9]{1,9})?))?\s*(?:([ap])\.?m\.?)?)?"
    r"\s*(Z|[A-Z]{3,4}|(?:UTC|GMT)?\s*[+-][0-9:]{1,5})?"
)
_PART = r"([0-9]{1,4}|[^\W\d_]{3,10})(?:st|nd|rd|th)?"
_SPELLED = re.compile(
    rf"(?:[^\W\d_]{{3,9}},? +)??{_PART}([-/., ]+){_PART}[-/., ]+([0-9]{{1,4}}){_CLOCK}", re.I
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)[T_ -]?(\d\d):?(\d\d)(?::?(\d\d))?(Z)?", re.ASCII)
_SERIAL = re.compile(r"\d{5}([.,]\d*)?|\d{10}([.,]\d*)?|\d{13}", re.ASCII)
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?\n)+", re.ASCII)
_NOTHING = (np.nan,) * 6


@dataclass(frozen=True, eq=False)
class Stamps:
    local: Ints  # ms since 1970, as written
    valid: Mask
    offsets: Floats  # minutes ahead of UTC, where a stamp states them
    assumptions: tuple[str, ...] = ()


def looks_like_stamp(cell: str) -> bool:
    return not np.isnan(_fields(cell.strip(" \"'"))[0])


def parse_stamps(
    name: str, cells: list[str], order: DateOrder | None = None, witnesses: tuple[Witness, ...] = ()
) -> Stamps:
    """Raises AmbiguousDatesError where day and month could be swapped and nothing says which is first."""
    quick = _parse_iso(cells)
    if quick is not None:
        return quick
    codes, spellings = pd.factorize(np.array(cells, dtype=object))
    fields = np.array([_fields(spelling.strip("'")) for spelling in spellings], float)[codes]
    year, first, second, clock, offsets, unordered = fields.T
    either = unordered > 0
    days = {
        "day-first": _days(year, *np.where(either, [second, first], [first, second])),
        "month-first": _days(year, first, second),
    }
    assumptions: tuple[str, ...] = ()
    if order is None and not np.array_equal(days["day-first"], days["month-first"], equal_nan=True):
        dotted = bool((unordered[either] == 2).all())
        order, why = _settle_order(days, dotted, (*witnesses, _name_witness(name)))
        if order is None:
            raise AmbiguousDatesError(
                f"{name}: the date '{cells[int(np.argmax(either))]}' could be day-first or month-first, "
                "and nothing in the file says which."
            )
        assumptions = (f"Dates are read {order}, because {why}.",)
    local = days[order or "day-first"] * DAY_MS + clock
    valid = np.isfinite(local)
    return Stamps(np.where(valid, local, 0).astype(np.int64), valid, offsets, assumptions)


def _parse_iso(cells: list[str]) -> Stamps | None:
    """The common case, many times faster than the general one."""
    text = "\n".join(cells).replace("/", "-") + "\n"
    zulu = text.count("Z\n") == len(cells)
    text = text.replace("Z\n", "\n") if zulu else text
    if not _ISO.fullmatch(text):
        return None
    try:
        local = np.array(text.split("\n")[:-1], dtype="datetime64[ms]").astype(np.int64)
    except ValueError:
        return None
    valid = (local >= -70 * 365 * DAY_MS) & (local < 230 * 365 * DAY_MS)
    return Stamps(local, valid, np.full(len(cells), 0.0 if zulu else np.nan))


def _fields(cell: str) -> tuple[float, ...]:
    """Year, month, day, ms of the day, offset, and 1 (2 if dotted) where month and day may be swapped."""
    if len(cell) > 60:
        return _NOTHING
    if found := _COMPACT.fullmatch(cell):
        year, month, day, hour, minute, second = (float(part or 0) for part in found.groups()[:6])
        return year, month, day, _clock(hour, minute, second), 0 if found[7] else np.nan, 0
    if _SERIAL.fullmatch(cell):
        return _serial_fields(float(cell.replace(",", ".")))
    found = _SPELLED.fullmatch(cell)
    if not found:
        return _NOTHING
    a, separator, b, c, hours, minutes, seconds, half, zone = found.groups(default="")
    offset = parse_offset(zone) if zone else np.nan
    if offset is None:
        return _NOTHING
    hour = int(hours or 0) % 12 + 12 * (half.lower() == "p") if half else int(hours or 0)
    clock = _clock(hour, int(minutes or 0), float(seconds.replace(",", ".") or 0))
    if a.isdigit() and len(a) == 4:
        return int(a), _month(b), int(c), clock, offset, 0
    if len(c) not in (2, 4):
        return _NOTHING
    year = int(c) if len(c) == 4 else int(c) + (2000 if int(c) < 70 else 1900)
    if a.isdigit() and b.isdigit():
        return year, int(a), int(b), clock, offset, 2 if "." in separator else 1
    word, number = (b, a) if a.isdigit() else (a, b)
    return (year, _month(word), int(number), clock, offset, 0) if number.isdigit() else _NOTHING


def _month(part: str) -> float:
    part = part.lower()
    return int(part) if part.isdecimal() else _MONTHS.get(part[:4], _MONTHS.get(part[:3], np.nan))


def _clock(hour: float, minute: float, second: float) -> float:
    total = 3600 * hour + 60 * minute + second
    return round(1000 * total) if minute < 60 and second < 61 and total <= 86_400 else np.nan


def _serial_fields(number: float) -> tuple[float, ...]:
    """An Excel serial date, or Unix time in seconds or milliseconds."""
    if number < 100_000:
        if number < _EXCEL_1970:
            return _NOTHING
        # Serials are often saved with five decimals, which is 0.9 s.
        ms, offset = 1000 * round((number - _EXCEL_1970) * 86_400), np.nan
    else:
        ms, offset = round(number if number > 1e11 else 1000 * number), 0
    date = np.datetime64(ms // DAY_MS, "D").item()
    return date.year, date.month, date.day, ms % DAY_MS, offset, 0


def _days(year: Floats, month: Floats, day: Floats) -> Floats:
    """Days since 1970; NaN for a date that does not exist."""
    real = (year >= 1900) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    start, end = (m.astype("datetime64[D]").astype(np.int64) for m in (months, months + 1))
    return np.where(real & (day <= end - start), start + day - 1, np.nan)


def _settle_order(
    days: dict[str, Floats], dotted: bool, witnesses: tuple[Witness, ...]
) -> tuple[DateOrder | None, str]:
    orders: tuple[DateOrder, DateOrder] = ("day-first", "month-first")
    real = {order: days[order][np.isfinite(days[order])].astype(np.int64) for order in orders}
    longest = {order: np.diff(np.unique(real[order])).max(initial=0) for order in orders}
    for order, other in (orders, orders[::-1]):
        if len(real[order]) > len(real[other]):
            return order, "some would not exist the other way round"
    for why, bears_out in witnesses:
        agreed = [order for order in orders if bears_out(np.nan_to_num(days[order]).astype(np.int64))]
        if len(agreed) == 1:
            return agreed[0], why
    for order, other in (orders, orders[::-1]):
        if longest[order] == 1 and longest[other] >= 28:
            return order, "the days then follow one another"
    return ("day-first", "they are written with dots") if dotted else (None, "")


def _name_witness(name: str) -> Witness:
    found = re.findall(r"(?<!\d)((?:19|20)\d\d)[-_.]?M?(\d\d)[-_.]?D?(\d\d)", name.rsplit("/")[-1], re.ASCII)
    named = _days(*np.array(found, float).reshape(-1, 3).T)
    return "the date in the file's name agrees", lambda days: bool(np.isin(named, days).any())
