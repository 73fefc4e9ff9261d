"""Scanning lidars' own files: WindCube Scan NetCDF, Halo `.hpl` and WindScanner text."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from windsieve.analysis.errors import InputError
from windsieve.analysis.readers import netcdf
from windsieve.analysis.readers.document import Document
from windsieve.analysis.readers.stamps import DAY_MS
from windsieve.analysis.scanning.rays import Rays

_FROM_1904 = 2_082_844_800  # s to 1970


def sweeps(data: Any) -> list[Any]:
    """A WindCube Scan file's sweep groups; a flat CfRadial-1 file is its own."""
    groups = (
        [data[name] for name in data["sweep_group_name"][:]]
        if "sweep_group_name" in data.variables
        else [data]
    )
    return [group for group in groups if "radial_wind_speed" in group.variables]


def read_windcube_scan(name: str, path: Path) -> Iterator[Rays]:
    with netcdf.dataset(name, path) as data:
        count = len(sweeps(data))
    for number in range(count):
        with netcdf.dataset(name, path) as data:
            sweep = sweeps(data)[number]
            names = ("azimuth", "elevation", "range", "radial_wind_speed", "cnr")
            azimuth, elevation, ranges, radial, cnr = (netcdf.floats(sweep[variable]) for variable in names)
            flagged = "radial_wind_speed_status" in sweep.variables
            status = (
                (netcdf.floats(sweep["radial_wind_speed_status"]) == 1).astype(np.int8) if flagged else None
            )
            rays = Rays(netcdf.milliseconds(sweep), azimuth % 360, elevation, ranges, radial, cnr, status)
            if not radial.shape == cnr.shape == (
                len(rays),
                ranges.shape[-1],
            ) or not azimuth.shape == elevation.shape == (len(rays),):
                raise ValueError("its variables differ in shape")
        yield rays


def is_halo(text: str) -> bool:
    return bool(
        re.search(r"number\s+of\s+gates", text, re.I) and re.search(r"range\s+gate\s+length", text, re.I)
    )


def halo_serial(text: str) -> str:
    found = re.search(r"system\s+id\s*:\s*(\w+)", text, re.I)
    return found[1] if found else ""


def read_halo(document: Document, warnings: list[str]) -> Rays:
    """The header's ray count is unreliable, so rays are counted from the lines."""
    try:
        gates = int(document.field(r"number\s+of\s+gates\s*:(.*)", 30) or "")
        length = float((document.field(r"range\s+gate\s+length[^:]*:(.*)", 30) or "").replace(",", "."))
        start = re.sub(
            r"(\d{4})(\d\d)(\d\d)\s+", r"\1-\2-\3T", document.field(r"start\s+time\s*:(.*)", 30) or "?"
        )
        began = int(
            np.datetime64(datetime.fromisoformat(start.strip()).replace(tzinfo=None), "ms").astype(np.int64)
        )
        lines = [
            line for line in document.lines[(document.find(r"^\W*\*{4}", 40) or 16) + 1 :] if line.strip()
        ]
        if (
            lines
            and not document.ends_cleanly
            and len(lines[-1].split()) < len(lines[min(1, len(lines) - 1)].split())
        ):
            lines.pop()
        whole = len(lines) // (gates + 1) if gates > 0 else 0
        if not whole or not 0 < length < 1e4 or abs(began) > 7e12:
            raise ValueError("it holds no whole ray")
        if whole * (gates + 1) < len(lines):
            warnings.append("the last ray is cut short and was left out.")
        del lines[whole * (gates + 1) :]
        hours, azimuth, elevation = np.loadtxt(
            lines[:: gates + 1], usecols=(0, 1, 2), ndmin=2, comments=None
        ).T
        del lines[:: gates + 1]
        index, radial, intensity = np.loadtxt(lines, usecols=(0, 1, 2), ndmin=2, comments=None).T.reshape(
            3, whole, gates
        )
        if (index != np.arange(gates)).any() or not (np.abs(hours) < 1000).all():
            raise ValueError("a ray has lines missing or out of place")
    except ValueError as error:
        raise document.error(f"this Halo file is damaged: {error}.") from None
    # The decimal hour wraps at midnight, perhaps already between the header's start and the first ray.
    clock = np.unwrap(np.r_[began % DAY_MS, hours * 3.6e6], period=DAY_MS)[1:]
    times = began - began % DAY_MS + np.round(clock).astype(np.int64)
    cnr = 10 * np.log10(np.where(intensity > 1, intensity - 1, np.nan))
    return Rays(times, azimuth % 360, elevation, (np.arange(gates) + 0.5) * length, radial, cnr)


def _windscanner_lead(line: str) -> int | None:
    """How many fields come before the gates: they end in two times since 1904 and two angles."""
    cells = line.split(";")[:9]
    timed = [re.fullmatch(r"\s*[2-5]\d{9}([.,]\d*)?\s*", cell) is not None for cell in cells]
    return next((lead for lead in (8, 6) if len(cells) == 9 and timed[lead - 4] and timed[lead - 3]), None)


def is_windscanner(text: str) -> bool:
    return _windscanner_lead(text.lstrip().split("\n")[0]) is not None


def read_windscanner(document: Document, warnings: list[str]) -> Iterator[Rays]:
    """Stamped at each ray's end, as a WindCube Scan's are. A change of scan changes the number of gates."""
    lines = [line.strip().rstrip(";").replace(",", ".") for line in document.lines if line.strip(" ;")]
    lead, widths = _windscanner_lead(lines[0]) or 6, np.array([line.count(";") + 1 for line in lines])
    whole = (widths > lead) & ((widths - lead) % 4 == 0)
    whole[-1] &= document.ends_cleanly or widths[-1] >= widths[max(len(lines) - 2, 0)]
    if not whole.any():
        raise document.error("this WindScanner file holds no whole ray.")
    if not whole.all():
        warnings.append(f"{(~whole).sum()} line(s) are cut short and were left out.")
    for width in np.unique(widths[whole]):
        try:
            table = np.loadtxt(
                [lines[i] for i in np.flatnonzero(whole & (widths == width))],
                delimiter=";",
                ndmin=2,
                comments=None,
            )
            if not (np.abs(table[:, lead - 3]) < 9e9).all():
                raise ValueError("a time is impossible")
        except ValueError as error:
            raise InputError(f"{document.name}: this WindScanner file is damaged: {error}") from None
        times = np.round(1000 * (table[:, lead - 3] - _FROM_1904)).astype(np.int64)
        ranges, radial, cnr = (table[:, lead + offset :: 4] for offset in range(3))
        ranges = ranges[0] if (ranges == ranges[0]).all() else ranges
        yield Rays(times, np.round(table[:, lead - 2] % 360, 6), table[:, lead - 1], ranges, radial, cnr)
