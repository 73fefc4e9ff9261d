"""Which columns give a row's time, and the stamps that they give together."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.readers.text.stamps import (
    DAY_MS,
    DateOrder,
    Stamps,
    Witness,
    looks_like_stamp,
    parse_stamps,
    time_of_day,
)
from windsieve.analysis.readers.text.table import Table
from windsieve.analysis.readers.text.vocabulary import roles_in, words_of

_CLOCK_TEXT = re.compile(r"\D{0,3}\d\d?[:h時时]\d\d.{0,20}|\d{4} ?(UTC|GMT|Z)")
_NUMBER = re.compile(r"\d+([.,]\d*)?")
_OF_THE_WIND = {"speed", "direction", "ti", "gust", "other", "mean", "std"}


def time_columns(table: Table) -> tuple[int, ...]:
    """A column of stamps; or a date, whole or in parts, and then a time of day. Empty if there is none."""
    rows = table.sample(24)
    roles = [roles_in(table.label(i)) for i in range(len(table.names))]

    def mostly(column: int, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(row[column])) for row in rows) >= len(rows)

    def named(role: str) -> list[int]:
        found = (i for i, own in enumerate(roles) if role in own and not own & _OF_THE_WIND)
        return sorted((i for i in found if mostly(i, _NUMBER.fullmatch)), key=lambda i: "end" in roles[i])

    def rank(column: int) -> tuple[bool, bool, bool]:
        own = roles[column]
        return not own & {"time", "date", "hour"}, "end" in own, "utc" not in table.label(column).lower()

    stamped = sorted((i for i in range(len(roles)) if mostly(i, looks_like_stamp)), key=rank)
    # Record numbers and pressures in pascals would pass for Excel dates.
    stamped = [
        i
        for i in stamped
        if not (rank(i)[0] and mostly(i, _NUMBER.fullmatch) and (i or mostly(i, str.isdigit)))
    ]
    if stamped:
        date: tuple[int, ...] = (stamped[0],)
        if any(time_of_day(row[date[0]]) > 0 for row in rows):
            return date
    elif not (date := _date_parts(table, named)):
        return ()
    others = [i for i in range(len(roles)) if i not in date]
    written = sorted((i for i in others if mostly(i, _CLOCK_TEXT.fullmatch)), key=rank)
    if written:
        return (*date, written[0])
    hour = next((i for i in (*named("hour"), *named("time")) if i not in date), None)
    if hour is None:
        return date
    minute = next(iter(named("minute")), _after(table, hour, ("mm", "min")))
    return (*date, hour) if minute is None else (*date, hour, minute, *named("second")[:1])


def _date_parts(table: Table, named: Callable[[str], list[int]]) -> tuple[int, ...]:
    if not (years := named("year")):
        return ()
    month = next(iter(named("month")), _after(table, years[0], ("mm",)))
    days = [i for i in (*named("day"), *named("doy")) if i != years[0]]
    if not days:
        return ()
    return (years[0], days[0]) if month is None else (years[0], month, days[0])


def _after(table: Table, column: int, words: tuple[str, ...]) -> int | None:
    """MM is the month after a year, and the minute after an hour."""
    following = words_of(table.names[column + 1]) if column + 1 < len(table.names) else []
    return column + 1 if len(following) == 1 and following[0] in words else None


def counts_hours_to_24(table: Table, time: tuple[int, ...]) -> bool:
    if len(time) < 2 or "hour" not in roles_in(table.label(time[-1])):
        return False
    hours = set(_numbers(table.text(time[-1])).tolist())
    return 24 in hours and hours <= set(range(1, 25))


def read_stamps(
    table: Table, time: tuple[int, ...], order: DateOrder | None, witnesses: tuple[Witness, ...] = ()
) -> Stamps:
    name, first = table.document.name, table.text(time[0])
    if len(time) == 1:
        return parse_stamps(name, first, order, witnesses)
    if any(map(looks_like_stamp, first[:50])):
        dates, clock = first, time[1:]
    else:
        dates, clock = _joined_dates(table, time)
    stamps = parse_stamps(name, dates, order, witnesses)
    if not clock:
        return stamps
    cells = table.text(clock[0])
    if len(clock) > 1:
        parts = zip(clock, (3_600_000, 60_000, 1000), strict=False)
        elapsed = sum((_numbers(table.text(column)) * size for column, size in parts), np.zeros(len(cells)))
    elif any(map(_CLOCK_TEXT.fullmatch, cells[:50])):
        timed = parse_stamps(name, [f"1970-01-01 {cell}" if cell else "" for cell in cells])
        elapsed = np.where(timed.valid, timed.local, np.nan)
        stamps = replace(stamps, offsets=np.fmax(stamps.offsets, timed.offsets), odd_zone=timed.odd_zone)
    else:
        elapsed = _counted_time(_numbers(cells), "hour" in roles_in(table.label(clock[0])))
    valid = stamps.valid & (elapsed >= 0) & (elapsed <= DAY_MS)
    local = stamps.local // DAY_MS * DAY_MS + np.round(np.where(valid, elapsed, 0)).astype(np.int64)
    return replace(stamps, local=local, valid=valid)


def _joined_dates(table: Table, time: tuple[int, ...]) -> tuple[list[str], tuple[int, ...]]:
    """ISO dates from a year with a month and day, or with a day of the year; and the columns left over."""
    year, second = _numbers(table.text(time[0])), _numbers(table.text(time[1]))
    year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
    if len(time) > 2 and not roles_in(table.label(time[1])) & {"day", "doy"}:
        days = _numbers(table.text(time[2]))
        return [f"{y:.0f}-{m:02.0f}-{d:02.0f}" for y, m, d in zip(year, second, days, strict=True)], time[3:]
    real = (year >= 1900) & (year < 2200) & (second >= 1) & (second < 367)
    starts = (
        (np.where(real, year, 1970) - 1970).astype(np.int64).astype("datetime64[Y]").astype("datetime64[s]")
    )
    dates = starts + np.round(86_400 * np.where(real, second - 1, 0)).astype("timedelta64[s]")
    return np.where(real, dates.astype(str), "").tolist(), time[2:]


def _numbers(cells: list[str]) -> Floats:
    codes, spellings = pd.factorize(np.array(cells, dtype=object))
    numbers = [
        float(s.replace(",", ".")) if len(s) < 25 and _NUMBER.fullmatch(s) else np.nan for s in spellings
    ]
    return np.array(numbers)[codes]


def _counted_time(numbers: Floats, named_hour: bool) -> Floats:
    """Milliseconds of the day from 0.875, 21, 2110, 211000, 21.10 or 21.17. NaN where none of these fits."""
    known = numbers[np.isfinite(numbers)]
    whole, top = bool((known % 1 == 0).all()), known.max(initial=0)
    if not whole and top <= 1 and not named_hour:
        return 1000 * np.round(86_400 * numbers)
    if whole and top <= 24 and (named_hour or (known % 10 != 0).any()):
        return 3_600_000 * numbers
    if whole and top <= 2400 and (known % 100 < 60).all():
        return 60_000 * (60 * (numbers // 100) + numbers % 100)
    if whole and top <= 240_000 and (known % 100 < 60).all() and (known % 10_000 < 6000).all():
        return 1000 * (3600 * (numbers // 10_000) + 60 * (numbers // 100 % 100) + numbers % 100)
    hundredths = np.round(100 * (known % 1), 6)
    if top > 24:
        return np.full(len(numbers), np.nan)
    # 21.50 is ten to ten among 21.40 and 21.30, but half past nine beside 21.00 or 21.25 alone.
    if (hundredths < 60).all() and (hundredths % 1 == 0).all() and (hundredths % 25 != 0).any():
        return 60_000 * (60 * np.floor(numbers) + np.round(100 * (numbers % 1)))
    return 60_000 * np.round(60 * numbers)
