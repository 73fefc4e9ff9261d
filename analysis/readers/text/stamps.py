"""Time stamps in any spelling that a logger, a locale or a spreadsheet gives them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.errors import AmbiguousDatesError
from windsieve.analysis.readers.text.vocabulary import data, folded
from windsieve.analysis.readers.text.zones import parse_offset

DateOrder = Literal["day-first", "month-first", "year-first"]
# Given each row's date (days since 1970) under one order, says whether the file bears that order out.
Witness = tuple[str, Callable[[Ints], bool]]

DAY_MS = 86_400_000
_EXCEL_1970, _MATLAB_1970 = 25569, 719_529
_CLOCK = (
    r"(?:(?:[T_ ,-]+|\s+(?:at|um|à|a las|kl\.?|klo)\s+)"
    r"([0-9]{1,2})[:.h]([0-9]{2})(?:[:.]([0-9]{2}(?:[.,][0-9]{1,9})?))?\s*(?:([ap])\.? ?m\.?|uhr|h)?)?"
    r"\s*(Z|[A-Z]{2,4}|(?:UTC|GMT)?\s*[+-][0-9:]{1,5})?"
)
_PART = r"([0-9]{1,4}|[^\W\d_]{3,12})(?:st|nd|rd|th|er)?"
_SPELLED = re.compile(
    rf"(?:[^\W\d_]{{3,9}},? +)??{_PART}([-/., ]+){_PART}[-/., ]+([0-9]{{1,4}}){_CLOCK}", re.I
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)[T_ :-]?(\d\d):?(\d\d)(?::?(\d\d))?(Z)?", re.ASCII)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([01]\d|2[0-4])?", re.ASCII)
_IDEOGRAPHIC_DATE = re.compile(r"(\d+)[年년] ?(\d+)[月월] ?(\d+)[日일]? ?(?:\(.\))? ?")
_HALF_FIRST = re.compile(r"(上午|午前|오전|下午|午後|오후) ?([\d:]+)")
_OTHER_SHAPES = [
    (re.compile(pattern), shape)
    for pattern, shape in (
        (r"(?<=:\d\d) [-–] (\S{8,10} )?\d\d?:\d\d(:\d\d)?$", ""),  # from and until
        (r"^(\d\d?:\d\d(?::\d\d)?),? (\d{1,4}[-/.]\d\d?[-/.]\d{2,4})$", r"\2 \1"),
        (r"^(\d{4})\. ?(\d\d?)\. ?(\d\d?)\.", r"\1-\2-\3"),
        (r"^(\d{4}-\d\d-\d\d)[_ T](\d\d)-(\d\d)(?:-00)?$", r"\1 \2:\3"),
        (r"^(\d{4}-\d\d-\d\d) (\d\d)(\d\d)(?= ?[A-Z])", r"\1 \2:\3"),
        (r"^(\d\d?)([A-Za-z]{3})(\d{4})[: ]", r"\1 \2 \3 "),
        (r"^[A-Za-z]{3} ([A-Za-z]{3}) +(\d\d?) ([\d:]{8})( [A-Z]+|) (\d{4})$", r"\2 \1 \5 \3\4"),
    )
]
_FROM_UNTIL = re.compile(r"(\d\d?):(\d\d)(?::00)?( ?[-–] ?(\d\d?):(\d\d)(?::00)?)$")
_SHORT_COMPACT = re.compile(r"\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-4])[0-5]\d", re.ASCII)
_SERIAL = re.compile(r"\d{5}([.,]\d*)?|\d{10}([.,]\d*)?|\d{13}|1\d{15}|1\d{18}|7[34]\d{4}[.,]\d+", re.ASCII)
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?\n)++", re.ASCII)
_DATE_THEN_CLOCK = re.compile(r"(\d\d[/.]\d\d[/.]\d{4})( \d\d:\d\d(?::00)?)", re.ASCII)
_ZEROED = bytes.maketrans(b"123456789", b"000000000")
_NOTHING = (np.nan,) * 6
# How a date is written, where its order is open. _SHORT is added where the year has two digits.
_SLASHES, _DOTS, _DASHES, _SHORT = 1, 2, 3, 10
_ODD_ZONE = np.inf
_MOST_OFFSETS = 4  # more are not zones


@dataclass(frozen=True, eq=False)
class Stamps:
    local: Ints  # ms since 1970, as written
    valid: Mask
    offsets: Floats  # minutes ahead of UTC, where a stamp states them
    assumptions: tuple[str, ...] = ()
    odd_zone: str = ""  # a stamp whose zone is not understood


def looks_like_stamp(cell: str) -> bool:
    return not np.isnan(_fields(cell.strip(" \"'"))[0])


def time_of_day(cell: str) -> float:
    """In ms; NaN for what is not a stamp."""
    return _fields(cell.strip(" \"'"))[3]


def parse_stamps(
    name: str, cells: list[str], order: DateOrder | None = None, witnesses: tuple[Witness, ...] = ()
) -> Stamps:
    """Raises AmbiguousDatesError where day and month could be swapped and nothing says which is first."""
    quick = _parse_iso(cells)
    if quick is not None:
        return quick
    codes, spellings = pd.factorize(np.array(_without_ends(cells), dtype=object))
    # yymmddhhmm has as many digits as Unix time, but Unix times are never all such dates.
    if all(_SHORT_COMPACT.fullmatch(s) for s in spellings) and not all(
        map(_COMPACT_DATE.fullmatch, spellings)
    ):
        spellings = np.array([f"{_century(np.array(int(s[:2])))}{s[2:]}" for s in spellings], object)
    fields = np.array([_fields(spelling.strip("'")) for spelling in spellings], float)[codes]
    year, first, second, clock, offsets, written = fields.T
    either, short = written > 0, written > _SHORT
    days: dict[DateOrder, Floats] = {
        "day-first": _days(year, *np.where(either, [second, first], [first, second])),
        "month-first": _days(year, first, second),
    }
    if short.any():
        days["year-first"] = np.where(short, _days(_century(first), second, year % 100), days["month-first"])
    assumptions: tuple[str, ...] = ()
    order = order if order in days else None
    if order is None and not all(np.array_equal(d, days["day-first"], equal_nan=True) for d in days.values()):
        orders, why = _settle_order(
            days, int(written[either].max()) % _SHORT, (*witnesses, _name_witness(name))
        )
        if len(orders) > 1:
            raise AmbiguousDatesError(
                f"{name}: the date '{cells[int(np.argmax(either))]}' could be {' or '.join(orders)}, "
                "and nothing in the file says which.",
                tuple(orders),
            )
        order, assumptions = orders[0], (f"Dates are read {orders[0]}, because {why}.",)
    local = days[order or "day-first"] * DAY_MS + clock
    swapped = np.where(either, local, _days(year, second, first) * DAY_MS + clock)
    if _is_half_converted(local, swapped, either, np.fmax(first, second)):
        local = swapped
        assumptions += (
            "A spreadsheet took the dates up to the 12th with day and month swapped, and left the rest as "
            "text. They are swapped back, which puts the rows in order.",
        )
    valid, odd = np.isfinite(local), offsets == _ODD_ZONE
    if len(np.unique(offsets[np.isfinite(offsets)])) > _MOST_OFFSETS:
        odd = ~np.isnan(offsets)
    return Stamps(
        np.where(valid, local, 0).astype(np.int64),
        valid,
        np.where(odd, np.nan, offsets),
        assumptions,
        cells[int(odd.argmax())] if odd.any() else "",
    )


def _is_half_converted(local: Floats, swapped: Floats, is_text: Mask, larger: Floats) -> bool:
    """Excel with another country's settings converts only those dates that exist both ways round."""
    known = np.isfinite(local)
    if not (is_text.any() and np.array_equal(is_text[known], larger[known] > 12)):
        return False
    before, after = np.diff(local[known]), np.diff(swapped[known])
    in_order = (after >= 0).all() or (after <= 0).all()
    return bool(in_order and np.abs(after).sum() < np.abs(before).sum())


def _without_ends(cells: list[str]) -> list[str]:
    """`00:10-00:20` is an interval, and not an offset, where its end moves with its start."""
    found = [match for cell in cells[:: len(cells) // 200 | 1] if (match := _FROM_UNTIL.search(cell))]
    spans = [(60 * (int(m[4]) - int(m[1])) + int(m[5]) - int(m[2])) % 1440 for m in found]
    if len({m[3] for m in found}) < 2 or 2 * spans.count(max(spans, key=spans.count)) <= len(spans):
        return cells
    return [cell[: m.start(3)] if (m := _FROM_UNTIL.search(cell)) else cell for cell in cells]


def _parse_iso(cells: list[str]) -> Stamps | None:
    """The common case, many times faster than the general one."""
    text = "\n".join(cells).replace("/", "-") + "\n"
    zulu = text.count("Z\n") == len(cells)
    text = text.replace("Z\n", "\n") if zulu else text
    shapes = text.encode(errors="replace").translate(_ZEROED)
    first = shapes[: shapes.find(b"\n") + 1]
    if not _ISO.fullmatch(first.decode() if shapes == first * len(cells) else text):
        return None
    try:
        local = np.array(text.split("\n")[:-1], dtype="datetime64[ms]").astype(np.int64)
    except ValueError:
        return None
    valid = (local >= -70 * 365 * DAY_MS) & (local < 230 * 365 * DAY_MS)
    return Stamps(local, valid, np.full(len(cells), 0.0 if zulu else np.nan))


def _fields(cell: str) -> tuple[float, ...]:
    """Year, month, day, ms of the day, offset, and how the date is written if its order is open."""
    if len(cell) > 60:
        return _NOTHING
    if found := _DATE_THEN_CLOCK.fullmatch(cell):  # dates and times of day repeat, unlike whole stamps
        year, first, second, _, offset, written = _part(found[1])
        return year, first, second, _part(f"1970-01-01{found[2]}")[3], offset, written
    return _any_fields(cell)


def _any_fields(cell: str) -> tuple[float, ...]:
    if found := _COMPACT.fullmatch(cell):
        year, month, day, hour, minute, second = (float(part or 0) for part in found.groups()[:6])
        return year, month, day, _clock(hour, minute, second), 0 if found[7] else np.nan, 0
    if found := _COMPACT_DATE.fullmatch(cell):
        return int(found[1]), int(found[2]), int(found[3]), _clock(int(found[4] or 0), 0, 0), np.nan, 0
    if _SERIAL.fullmatch(cell):
        return _serial_fields(float(cell.replace(",", ".")))
    found = _SPELLED.fullmatch(_respelled(cell))
    if not found:
        return _NOTHING
    a, separator, b, c, hours, minutes, seconds, half, zone = found.groups(default="")
    offset = parse_offset(zone) if zone else np.nan
    if offset is None:
        if not (hours and (zone.isupper() or zone.startswith("-"))):
            return _NOTHING
        offset = _ODD_ZONE
    hour = int(hours or 0) % 12 + 12 * (half.lower() == "p") if half else int(hours or 0)
    clock = _clock(hour, int(minutes or 0), float(seconds.replace(",", ".") or 0))
    if a.isdigit() and len(a) == 4:
        return int(a), _month(b), int(c), clock, offset, 0
    if len(c) not in (2, 4):
        return _NOTHING
    year = int(c) if len(c) == 4 else int(_century(np.array(int(c))))
    if a.isdigit() and b.isdigit():
        written = {".": _DOTS, "-": _DASHES}.get(separator[0], _SLASHES)
        return year, int(a), int(b), clock, offset, written + (_SHORT if len(c) == len(a) == 2 else 0)
    word, number = (b, a) if a.isdigit() else (a, b)
    return (year, _month(word), int(number), clock, offset, 0) if number.isdigit() else _NOTHING


_part = lru_cache(2048)(_any_fields)


def _respelled(cell: str) -> str:
    """`2023年5月13日 下午9時10分` and `13 de mayo de 2023` in the shape of other stamps."""
    if not cell.isascii():
        cell = _IDEOGRAPHIC_DATE.sub(r"\1-\2-\3 ", cell)
        cell = re.sub(
            r"(\d+)[時时点](\d+)分?(?:(\d+)秒)?", lambda m: ":".join(p.zfill(2) for p in m.groups("0")), cell
        )
        cell = _HALF_FIRST.sub(lambda m: f"{m[2]} {'am' if m[1] in ('上午', '午前', '오전') else 'pm'}", cell)
    for pattern, shape in _OTHER_SHAPES:
        cell = pattern.sub(shape, cell)
    return cell.replace(" de ", " ").strip()


def _century(year: Floats) -> Floats:
    return year + np.where(year < 70, 2000, 1900)


@lru_cache(256)
def _month(part: str) -> float:
    if part.isdecimal():
        return int(part)
    months = enumerate(data("calendar")["months"], 1)
    fitting = [
        (len(s), number) for number, starts in months for s in starts.split() if folded(part).startswith(s)
    ]
    return max(fitting)[1] if fitting else np.nan


def _clock(hour: float, minute: float, second: float) -> float:
    total = 3600 * hour + 60 * minute + second
    return round(1000 * total) if minute < 60 and second < 61 and total <= 86_400 else np.nan


def _serial_fields(number: float) -> tuple[float, ...]:
    """An Excel or MATLAB serial date, or Unix time in seconds or finer."""
    if 700_000 < number < 1e6:
        number -= _MATLAB_1970 - _EXCEL_1970
    while number > 1e14:  # microseconds or nanoseconds
        number /= 1000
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
    following = months + np.timedelta64(1, "M")
    start, end = (m.astype("datetime64[D]").astype(np.int64) for m in (months, following))
    return np.where(real & (day <= end - start), start + day - 1, np.nan)


def _settle_order(
    days: dict[DateOrder, Floats], written: int, witnesses: tuple[Witness, ...]
) -> tuple[list[DateOrder], str]:
    """The orders that the evidence leaves, and what ruled out the last of the others."""
    real = {order: dates[np.isfinite(dates)].astype(np.int64) for order, dates in days.items()}
    longest = {order: np.diff(np.unique(dates)).max(initial=0) for order, dates in real.items()}
    most = max(map(len, real.values()))

    def follow(order: DateOrder) -> bool:
        # Swapped with the month, the next day is a month away; swapped with the year, a year.
        gaps = [longest[other] for other in orders]
        return longest[order] < 28 if 1 in gaps else longest[order] < 300 or "year-first" not in orders

    tests: list[tuple[str, Callable[[DateOrder], bool]]] = [
        ("some would not exist the other way round", lambda order: len(real[order]) == most),
        *((why, partial(_borne_out, days, bears_out)) for why, bears_out in witnesses),
        ("the days then follow one another", follow),
        ("they are written with dots", lambda order: written != _DOTS or order == "day-first"),
        (
            "the year comes last where there are slashes",
            lambda order: written != _SLASHES or order != "year-first",
        ),
    ]
    orders = list(days)
    for why, passes in tests:
        orders = list(filter(passes, orders)) or orders
        if all(np.array_equal(real[order], real[orders[0]]) for order in orders):
            return orders[:1], why
    return orders, ""


def _borne_out(days: dict[DateOrder, Floats], bears_out: Callable[[Ints], bool], order: DateOrder) -> bool:
    return bears_out(np.nan_to_num(days[order]).astype(np.int64))


def _name_witness(name: str) -> Witness:
    found = re.findall(r"(?<!\d)((?:19|20)\d\d)[-_.]?M?(\d\d)[-_.]?D?(\d\d)", name.rsplit("/")[-1], re.ASCII)
    named = _days(*np.array(found, float).reshape(-1, 3).T)
    return "the date in the file's name agrees", lambda days: bool(np.isin(named, days).any())
