"""Telling raw data (rays, spectra, attitude) from tables of wind, by a file's first bytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.readers import netcdf
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.formats import halo, windcube_scan, windscanner
from windsieve.analysis.readers.formats.attitude import read_netcdf
from windsieve.analysis.readers.formats.ray_table import is_ray_table, read_ray_table
from windsieve.analysis.readers.formats.spectra_matrix import is_matrix
from windsieve.analysis.readers.text.document import peek

RawKind = Literal["rays", "spectra", "matrix", "attitude"]


@dataclass(frozen=True)
class Raw:
    kind: RawKind
    format: str
    instrument: str = ""  # its name, where the file gives one


def sniff(file: InputFile) -> Raw | None:
    with file.readable(), file.path.open("rb") as stream:
        start = stream.read(16_384)
    if netcdf.is_netcdf(start):
        with netcdf.dataset(file.name, file.path) as data:
            if windcube_scan.sweeps(data):
                return Raw("rays", "WindCube Scan", str(getattr(data, "instrument_name", "")))
            if "power" in data.variables or "focus_height" in data.variables:
                return Raw("spectra", "spectra NetCDF")
            if {"roll", "pitch", "time"} <= set(data.variables):
                return Raw("attitude", "attitude NetCDF")
        raise InputError(
            f"{file.name}: this NetCDF file holds no lines of sight, spectra, or roll and pitch. "
            "Export wind data as CSV."
        )
    text = peek(start)
    if halo.is_halo(text[:1000]):
        return Raw("rays", "Halo", f"Halo {halo.halo_serial(text)}".strip())
    if windscanner.is_windscanner(text):
        return Raw("rays", "WindScanner")
    if is_ray_table(text[:2000]):
        return Raw("rays", "line-of-sight table")
    return Raw("matrix", "text matrix") if is_matrix(text) else None


def read_arrays(file: InputFile, raw: Raw) -> list[Reading]:
    """The readings of a NetCDF file. Rays and spectra give none: they stay in their file."""
    return [read_netcdf(file.name, file.path)] if raw.kind == "attitude" else []


def read_rays(file: InputFile, warnings: list[str]) -> Iterator[Rays]:
    """A file's rays, in blocks. `warnings` is added to."""
    raw = sniff(file)
    if raw is None or raw.kind != "rays":
        raise InputError(
            f"{file.name}: this is not a WindCube Scan, Halo or WindScanner file, nor a line-of-sight table."
        )
    readers = {
        "WindCube Scan": lambda: windcube_scan.read_windcube_scan(file.name, file.path),
        "Halo": lambda: iter([halo.read_halo(file.document(), warnings)]),
        "WindScanner": lambda: windscanner.read_windscanner(file.document(), warnings),
        "line-of-sight table": lambda: read_ray_table(file, warnings),
    }
    count = 0
    for block in readers[raw.format]():
        pointed = (
            (np.abs(block.elevation) <= 200) & np.isfinite(block.azimuth) & np.isfinite(block.ranges).any(-1)
        )
        if not pointed.all():
            warnings.append(f"{(~pointed).sum()} ray(s) have no direction or range and were left out.")
        if pointed.any():
            count += 1
            yield block if pointed.all() else block.take(pointed)
    if not count:
        raise InputError(f"{file.name}: it holds no rays.")
