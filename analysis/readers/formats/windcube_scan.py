"""WindCube Scan NetCDF files, and their flat CfRadial-1 copies."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from windsieve.analysis.model.rays import Rays
from windsieve.analysis.readers import netcdf
from windsieve.analysis.readers.files import InputFile


def sweeps(data: Any) -> list[Any]:
    """A WindCube Scan file's sweep groups; a flat CfRadial-1 file is its own."""
    groups = (
        [data[name] for name in data["sweep_group_name"][:]]
        if "sweep_group_name" in data.variables
        else [data]
    )
    return [group for group in groups if "radial_wind_speed" in group.variables]


def scan_name(data: Any) -> str:
    return str(getattr(data, "instrument_name", ""))


def read_windcube_scan(file: InputFile, warnings: list[str]) -> Iterator[Rays]:
    name, path = file.name, file.path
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
