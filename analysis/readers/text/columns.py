"""Ways of finding the time and data columns that several formats share."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from windsieve.analysis.model.readings import Channel
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column
from windsieve.analysis.readers.text.names import speed_unit
from windsieve.analysis.readers.text.table import (
    Table,
)
from windsieve.analysis.readers.text.time_columns import time_columns
from windsieve.analysis.readers.text.units import conversion
from windsieve.analysis.readers.text.zones import UnknownZone, offset_name, parse_offset, zone_in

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
    return conversion(quantity, unit).scale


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


def required_time(table: Table, pattern: str) -> tuple[int, ...]:
    """The column that a format names for its stamps, or failing that any that holds some."""
    index = table.index(pattern)
    found = time_columns(table) if index is None else (index,)
    if not found:
        raise table.document.error("no column holds time stamps.")
    return found


def stated_zone(document: Document, text: str | None) -> str | None:
    """The standard spelling of the zone that a file states, if it states one. See UnknownZone."""
    if text is None:
        return None
    minutes = parse_offset(text)
    return offset_name(minutes) if minutes is not None else zone_in(text) or UnknownZone(text)
