"""Ways of finding the time and data columns that several formats share."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

from windsieve.analysis.model.quantities import QUANTITIES, SPEED_UNITS
from windsieve.analysis.model.readings import Channel
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column
from windsieve.analysis.readers.text.names import interpret, speed_unit
from windsieve.analysis.readers.text.stamps import looks_like_stamp
from windsieve.analysis.readers.text.table import (
    DELIMITERS,
    Table,
    find_delimiter,
    is_blank,
    is_comment,
    split,
)
from windsieve.analysis.readers.text.zones import offset_name, parse_offset

HEIGHT = r"(?P<height>\d{1,4}(?:[.,]\d+)?)"


def matching(table: Table, patterns: Mapping[str, str]) -> list[Column]:
    """Columns whose whole name, in lower case, matches a quantity's pattern. HEIGHT marks the height."""
    return list(_matching(tuple(table.names), tuple(patterns.items())))


@lru_cache(16)  # a campaign has hundreds of files with the same hundreds of columns
def _matching(names: tuple[str, ...], pairs: tuple[tuple[str, str], ...]) -> tuple[Column, ...]:
    patterns = dict(pairs)
    parts = (f"(?P<{q}>{p.replace('<height>', f'<{q}_at>')})" for q, p in patterns.items())
    pattern = re.compile("|".join(parts), re.ASCII)
    columns = []
    for index, name in enumerate(names):
        if (found := pattern.fullmatch(name.lower())) and (quantity := found.lastgroup):
            height = found[f"{quantity}_at"] if HEIGHT in patterns[quantity] else None
            channel = Channel(quantity, float(height.replace(",", ".")) if height else None)
            unit = None if "(m/s)" in name else speed_unit(name)
            columns.append(Column(index, channel, scale(quantity, unit)))
    return tuple(columns)


def scale(quantity: str, unit: str | None) -> float:
    return SPEED_UNITS[unit] if unit and QUANTITIES[quantity].unit == "m/s" else 1.0


def self_describing(table: Table, units: list[str] | None = None) -> tuple[list[Column], tuple[str, ...]]:
    """Columns whose names state quantity and height, and the assumptions that this took."""
    columns, unitless, converted, bare = [], False, set(), False
    for index, name in enumerate(table.names):
        meaning = interpret(name)
        if not meaning.quantity or meaning.height is None:
            continue
        unit = meaning.unit or (speed_unit(units[index]) if units and index < len(units) else None)
        unitless |= meaning.quantity == "speed" and not unit
        bare |= not meaning.height_stated
        factor = scale(meaning.quantity, unit)
        if factor != 1:
            converted.add(str(unit))
        columns.append(
            Column(index, Channel(meaning.quantity, meaning.height, meaning.sensor, meaning.boom), factor)
        )
    assumptions = [f"Speeds in {unit} are converted to m/s." for unit in sorted(converted)]
    if unitless:
        assumptions.append("The file states no speed unit; m/s is assumed.")
    if bare:
        assumptions.append("A bare number in a column's name is taken for its height in metres.")
    return distinct_sensors(columns) + motion_columns(table), tuple(assumptions)


def motion_columns(table: Table) -> list[Column]:
    """10-minute amplitude and period of roll and pitch. One pair with no axis named stands for both."""
    columns = []
    for what in ("amplitude", "period"):
        own = {axis: table.index(rf"{axis}[ _]?{what}([\W_].*)?") for axis in ("roll", "pitch")}
        both = table.index(rf"((tilt|motion|angular|buoy)[ _]?)?{what}([\W_].*)?")
        found = {axis: both if index is None else index for axis, index in own.items()}
        if all(index is None for index in found.values()):
            return []
        columns += [
            Column(index, Channel(f"{axis}_{what}")) for axis, index in found.items() if index is not None
        ]
    return columns


def distinct_sensors(columns: list[Column]) -> list[Column]:
    """Numbers the sensors that would otherwise share a channel, so that neither hides the other."""
    seen: Counter[tuple[Channel, float, str]] = Counter()
    distinct = []
    for column in columns:
        key = (column.channel, column.since, column.device)
        seen[key] += 1
        sensor = f"{column.channel.sensor} #{seen[key]}".strip() if seen[key] > 1 else column.channel.sensor
        distinct.append(replace(column, channel=column.channel._replace(sensor=sensor)))
    return distinct


def unused_note(table: Table, others: tuple[int | None, ...], columns: list[Column]) -> tuple[str, ...]:
    used = {*others, *(column.index for column in columns)}
    unused = [name[:40] for i, name in enumerate(table.names) if name and i not in used]
    more = f" and {len(unused) - 8} more" if len(unused) > 8 else ""
    return (f"Columns not used: {', '.join(unused[:8])}{more}.",) if unused else ()


def time_columns(table: Table) -> tuple[int, ...]:
    """The column of stamps, or a column of dates and one of times. Empty if there is none."""
    rows = table.preview(12)

    def mostly(column: int, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(row[column])) for row in rows) >= len(rows)

    def rank(column: int) -> tuple[bool, bool, bool]:
        name = table.names[column].lower()
        return not re.search("time|date|stamp|zeit|datum", name), "end" in name, "utc" not in name

    candidates = sorted((i for i in range(len(table.names)) if mostly(i, looks_like_stamp)), key=rank)
    # A column of five-digit record numbers would pass for Excel dates.
    candidates = [i for i in candidates if not (rank(i)[0] and mostly(i, str.isdigit))]
    if not candidates:
        return ()
    clock = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)?", re.I).fullmatch
    times = [i for i in range(len(table.names)) if mostly(i, clock)]
    dated_only = all(not re.search(r"\d:\d\d", row[candidates[0]].split(" 00:00")[0]) for row in rows)
    return (candidates[0], times[0]) if times and dated_only else (candidates[0],)


def required_time(table: Table, pattern: str) -> tuple[int, ...]:
    """The column that a format names for its stamps, or failing that any that holds some."""
    index = table.index(pattern)
    found = time_columns(table) if index is None else (index,)
    if not found:
        raise table.document.error("no column holds time stamps.")
    return found


def find_header(document: Document) -> tuple[int, int] | None:
    """The line of column names above the first row of data, and how many lines lie between the two."""
    lines = [(i, line) for i, line in enumerate(document.head) if not is_blank(line) and len(line) < 200_000]
    for position, (_, line) in enumerate(lines):
        if position and _is_data(line) and all(_is_data(after) for _, after in lines[position + 1 :][:1]):
            break
    else:
        position = next((p for p, (_, line) in enumerate(lines) if p and _is_data(line)), 0)
    above = lines[max(0, position - 4) : position]
    if not above:
        return None

    def named(entry: tuple[int, str]) -> int:
        cells = split(entry[1], find_delimiter(document, entry[0]))
        words = {cell.strip() for cell in cells if re.search(r"[^\W\d_]", cell)}
        # Lines of units or statistics repeat themselves; names do not.
        return 0 if _is_data(entry[1]) or len(words) < 2 else len(words)

    best = max(above, key=named)
    between = [
        line
        for _, line in above[above.index(best) + 1 :]
        if not re.search(r"\d\d[:/-]\d\d", line) and not is_comment(line)
    ]
    return (best[0], len(between)) if named(best) else None


def _is_data(line: str) -> bool:
    for delimiter in (d for d in DELIMITERS if d in line):
        cells = [cell.strip() for cell in split(line, delimiter)]
        numbers = sum(re.fullmatch(r"[-+]?[\d.,]+|nan", cell, re.I) is not None for cell in cells)
        texts = sum(bool(cell) for cell in cells) - numbers
        # A stamp with empty cells is data too: a file may begin with an outage.
        if (
            (numbers or texts == 1)
            and texts <= numbers + 3
            and any(looks_like_stamp(cell) for cell in cells[:200])
        ):
            return True
    return False


def stated_zone(document: Document, text: str | None) -> str | None:
    """The standard spelling of the zone that a file states, if it states one."""
    if text is None:
        return None
    minutes = parse_offset(text)
    if minutes is None:
        raise document.error(f"its time zone '{text[:40]}' is not an offset like UTC+1.")
    return offset_name(minutes)


def zone_in(text: str) -> str | None:
    """The zone in a name such as `Time (UTC+1)`."""
    found = re.search(r"(?<![a-z])((?:UTC|GMT)(?: ?[+-] ?\d[\d:.]*)?|CES?T|MES?Z)(?![a-z])", text, re.I)
    minutes = parse_offset(found[1]) if found else None
    return None if minutes is None else offset_name(minutes)
