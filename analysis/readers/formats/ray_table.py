"""The line-of-sight table that `windsieve rays` prints: one row a ray and gate."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.limits import GRID_CELLS, MEGABYTE
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.text.numbers import read_numbers
from windsieve.analysis.readers.text.stamps import parse_stamps
from windsieve.analysis.readers.text.table import read_table

NUMBERS = ("azimuth", "elevation", "range", "radial_speed", "cnr")
_HEADER = r"^(?=.*time)(?=.*azimuth)(?=.*range).*radial[ _]speed"
_STREAM_FROM = 8 * MEGABYTE
_ROWS = 400_000


def is_ray_table(text: str) -> bool:
    return any(re.search(_HEADER, line, re.I) for line in text.split("\n")[:30])


def read_ray_table(file: InputFile, warnings: list[str]) -> Iterator[Rays]:
    """A large table as we print it is streamed. Any other goes through the shared text layer, whole."""
    with file.readable(), file.path.open("rb") as stream:
        names = stream.readline(200).decode("latin-1").strip().split(",")
        large = file.path.stat().st_size > _STREAM_FROM
    if large and {"time", *NUMBERS} <= set(names):
        yield from _streamed(file, [*NUMBERS, *(["status"] if "status" in names else [])])
        return
    document = file.document()
    table = read_table(document, document.find(_HEADER, 30) or 0)
    wanted = ("time", *NUMBERS, "status")
    indexes = [table.index(name.replace("_", "[ _]") + r"( ?[(\[].*)?") for name in wanted]
    if None in indexes[:-1]:
        raise document.error(f"a line-of-sight table needs the column '{wanted[indexes.index(None)]}'.")
    time, *columns = (index for index in indexes if index is not None)
    stamps = parse_stamps(file.name, table.text(time))
    values, unreadable = read_numbers(table, columns, unbounded=(0, 2))
    warnings += [*table.warnings, *unreadable]
    good = stamps.valid & np.isfinite(values[:, :3]).all(1)
    if (~good).sum() > max(3, len(good) / 10) or not good.any():
        raise document.error(
            f"line {table.line_numbers[int(np.argmin(good))]} has no readable time, direction or range."
        )
    if not good.all():
        warnings.append(f"{(~good).sum()} row(s) have no time, direction or range and were left out.")
    times = stamps.local - (60_000 * np.nan_to_num(stamps.offsets)).astype(np.int64)
    yield _rays(file.name, times[good], values[good])


def _streamed(file: InputFile, names: list[str]) -> Iterator[Rays]:
    held_times, held = np.zeros(0, np.int64), np.zeros((0, len(names)))
    try:
        with pd.read_csv(
            file.path, usecols=["time", *names], dtype=dict.fromkeys(names, float), chunksize=_ROWS
        ) as chunks:
            for chunk in chunks:
                stamps = parse_stamps(file.name, chunk["time"].fillna("").tolist())
                good = stamps.valid & chunk[names[:3]].notna().all(axis=1).to_numpy()
                if not good[:-1].all():  # the last line may be cut off
                    raise ValueError(
                        f"line {chunk.index[int(np.argmin(good))] + 2} has no readable time, "
                        "direction or range"
                    )
                times = np.r_[
                    held_times,
                    (stamps.local - (60_000 * np.nan_to_num(stamps.offsets)).astype(np.int64))[good],
                ]
                values = np.vstack([held, chunk[names].to_numpy()[good]])
                # The last ray's gates may go on in the next chunk.
                last = times == times[-1]
                held_times, held = times[last], values[last]
                if not last.all():
                    yield _rays(file.name, times[~last], values[~last])
    except (ValueError, IndexError) as error:
        raise InputError(f"{file.name}: {error}.") from None
    yield _rays(file.name, held_times, held)


def _rays(name: str, times: Ints, values: Floats) -> Rays:
    azimuth, elevation, ranges = values[:, :3].T
    order = np.lexsort((ranges, elevation, azimuth, times))
    new = np.r_[True, np.diff([times[order], azimuth[order], elevation[order]]).any(0)]
    ray, first = new.cumsum() - 1, order[new]
    gate = np.arange(len(order)) - np.flatnonzero(new)[ray]
    if len(first) * (gate.max() + 1) > GRID_CELLS:
        raise InputError(
            f"{name}: its rays and gates make more than the limit of {GRID_CELLS:,} cells at once. Split it."
        )
    grids = np.full((values.shape[1] - 2, len(first), gate.max() + 1), np.nan)
    grids[:, ray, gate] = values[order, 2:].T
    status = (grids[3] == 1).astype(np.int8) if len(grids) > 3 else None
    gates = grids[0, 0] if (grids[0] == grids[0, 0]).all() else grids[0]
    return Rays(times[first], azimuth[first] % 360, elevation[first], gates, grids[1], grids[2], status)
