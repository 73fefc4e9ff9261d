"""From a Layout to a Reading: the one path that every format's numbers and stamps take."""

from dataclasses import replace

import numpy as np

from windsieve.analysis.model import limits
from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.quantities import SERIES, VERTICAL_BEAM
from windsieve.analysis.model.readings import Channel, Header, Reading
from windsieve.analysis.model.timegrid import spoken_ms
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.numbers import read_numbers
from windsieve.analysis.readers.text.stamps import DAY_MS, DateOrder, Stamps, parse_stamps
from windsieve.analysis.readers.text.table import Table, line_list

_LARGE = ("air_pressure", "visibility")
_LARGE_CODES = (9998, 9999, 9999.9, 999_999)


def extract(layout: Layout, format_name: str, order: DateOrder | None) -> list[Reading]:
    """One reading for each of the table's devices."""
    used = {*layout.time, layout.height_column, *(column.index for column in layout.columns)}
    unused = tuple(name[:60] for i, name in enumerate(layout.table.names) if name and i not in used)
    readings = []
    for part in dict.fromkeys(column.device for column in layout.columns) or [""]:
        own = replace(layout, columns=[column for column in layout.columns if column.device == part])
        reading = _extract(own, format_name, order)
        readings.append(
            replace(reading, header=reading.header.model_copy(update={"part": part, "unused": unused}))
        )
    return readings


def _extract(layout: Layout, format_name: str, order: DateOrder | None) -> Reading:
    table = layout.table
    if not layout.columns:
        raise table.document.error(f"this {format_name} file has no wind data columns that state a height.")
    warnings = [*table.warnings, *layout.warnings]
    stamps = _stamps(layout, order, warnings)
    rows = np.flatnonzero(stamps.valid)
    if len(rows) < len(table.rows):  # unit lines and totals are not data, and must not spoil a column
        kept, numbers = [table.rows[i] for i in rows], [table.line_numbers[i] for i in rows]
        table = Table(table.document, table.names, kept, numbers, table.delimiter)
    local, offsets = stamps.local[rows], stamps.offsets[rows]
    _check_span(table, local)
    assumptions = [*layout.assumptions, *stamps.assumptions]
    values = _values(layout, table, local, assumptions, warnings)
    channels = [column.channel for column in layout.columns]
    if layout.height_column is not None:
        heights = read_numbers(table, [layout.height_column])[0][:, 0]
        if not np.isfinite(heights).all():
            line = table.line_numbers[int(np.argmin(np.isfinite(heights)))]
            raise table.document.error(f"line {line} has no height, or one of 999 m or more.")
        rows, channels, values = _widened(table, local, offsets, heights, channels, values)
        local, offsets = local[rows], offsets[rows]
    _check_heights(table, len({channel.height for channel in channels}))
    header = Header(
        format=format_name,
        origin=layout.origin,
        channels=tuple(channels),
        zone=layout.zone,
        stamps=layout.stamps,
        stamps_stated=layout.stamps_stated,
        fast=layout.fast,
        assumptions=tuple(assumptions),
        warnings=tuple(warnings),
        offers=layout.offers,
        revised=layout.revised,
    )
    return Reading(header, local, offsets, values)


def _stamps(layout: Layout, order: DateOrder | None, warnings: list[str]) -> Stamps:
    table = layout.table
    cells = table.text(layout.time[0])
    if len(layout.time) == 2:  # a spreadsheet gives a bare date a time of 00:00
        dates = (cell.split(" 00:00")[0] for cell in cells)
        cells = [f"{date} {time}" for date, time in zip(dates, table.text(layout.time[1]), strict=True)]
    stamps = parse_stamps(table.document.name, cells, order, layout.witnesses)
    bad = np.flatnonzero(~stamps.valid)
    if len(bad) > max(3, len(cells) / 10) or len(bad) == len(cells):
        raise table.document.error(
            f"'{cells[bad[0]][:40]}' on line {table.line_numbers[bad[0]]} is not a date and "
            f"time{f' when read {order}' if order else ''}, nor are {len(bad) - 1:,} more. "
            "Write stamps like 2020-05-01 14:30."
        )
    if len(bad):
        warnings.append(
            f"no readable time stamp on {line_list([table.line_numbers[i] for i in bad])}; left out."
        )
    return stamps


def _check_span(table: Table, local: Ints) -> None:
    if np.ptp(local) > limits.SPAN_YEARS * 365.25 * DAY_MS:
        row = int(np.argmax(np.abs(local - np.median(local))))
        raise table.document.error(
            f"the stamp {spoken_ms(local[row])} on line {table.line_numbers[row]} makes the file span more "
            f"than the limit of {limits.SPAN_YEARS} years. Correct or delete that line."
        )


def _check_heights(table: Table, count: int) -> None:
    if count > limits.HEIGHTS:
        raise table.document.error(f"it has {count:,} heights, more than the limit of {limits.HEIGHTS}.")


def _values(layout: Layout, table: Table, local: Ints, assumptions: list[str], warnings: list[str]) -> Floats:
    numeric = [i for i, column in enumerate(layout.columns) if column.channel.quantity != "beam"]
    large = tuple(n for n, i in enumerate(numeric) if layout.columns[i].channel.quantity in _LARGE)
    numbers, unreadable = read_numbers(table, [layout.columns[i].index for i in numeric], large)
    numbers[:, large] = np.where(np.isin(np.abs(numbers[:, large]), _LARGE_CODES), np.nan, numbers[:, large])
    warnings.extend(unreadable[:5])
    if len(unreadable) > 5:
        warnings.append(f"{len(unreadable) - 5} more columns have cells that are not numbers.")
    values = np.empty((len(local), len(layout.columns)), order="F")
    values[:, numeric] = numbers
    for i, column in enumerate(layout.columns):
        if column.channel.quantity == "beam":
            values[:, i] = [_beam(cell) for cell in table.text(column.index)]
        if column.scale != 1 or column.offset:
            values[:, i] = values[:, i] * column.scale + column.offset
        if column.since > -np.inf or column.until < np.inf:
            values[(local < column.since) | (local >= column.until), i] = np.nan
    ti = [i for i, column in enumerate(layout.columns) if column.channel.quantity == "ti"]
    if ti and (values[:, ti] > 1).sum() > 0.9 * np.isfinite(values[:, ti]).sum():
        values[:, ti] /= 100
        assumptions.append("TI is nearly always above 1, so it is taken to be in per cent.")
    return values


def _beam(cell: str) -> float:
    if cell.upper() == "V":
        return VERTICAL_BEAM
    whole = cell.replace(",", ".").split(".")[0]
    return float(whole) if whole in ("0", "90", "180", "270") else np.nan


def _widened(
    table: Table, local: Ints, offsets: Floats, heights: Floats, channels: list[Channel], values: Floats
) -> tuple[Ints, list[Channel], Floats]:
    """One row a stamp. A repeated stamp and height gets a further row, for the merge to judge."""
    levels, level = np.unique(heights, return_inverse=True)
    _check_heights(table, len(levels))
    moment = local - (60_000 * np.nan_to_num(offsets)).astype(np.int64)
    order = np.lexsort((level, moment))
    new = np.r_[True, (np.diff(moment[order]) != 0) | (np.diff(level[order]) != 0)]
    position = np.arange(len(order))
    repeat = np.empty_like(position)
    repeat[order] = position - np.maximum.accumulate(np.where(new, position, 0))
    key = np.unique(moment, return_inverse=True)[1] * (repeat.max() + 1) + repeat
    _, first, row = np.unique(key, return_index=True, return_inverse=True)
    if len(first) * len(levels) > limits.GRID_CELLS:
        raise table.document.error(f"its stamps and heights make more than {limits.GRID_CELLS:,} cells.")
    wide = np.full((len(first), len(channels), len(levels)), np.nan)
    wide[row, :, level] = values
    named, blocks = [], []
    for channel, block in zip(channels, wide.transpose(1, 0, 2), strict=True):
        repeated = channel.quantity in SERIES  # on every height's row
        named += [channel] if repeated else [channel._replace(height=float(height)) for height in levels]
        blocks.append(np.fmax.reduce(block, 1, keepdims=True) if repeated else block)
    in_file_order = np.argsort(first)
    return first[in_file_order], named, np.hstack(blocks)[in_file_order]
