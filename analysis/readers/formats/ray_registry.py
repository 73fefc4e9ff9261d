"""The formats that hold rays. A new one is a module and a line here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from windsieve.analysis.model.rays import Rays
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.formats import (
    arm,
    galion,
    halo,
    molas3d,
    ray_table,
    windcube_scan,
    windscanner,
)


@dataclass(frozen=True)
class RayFormat:
    """`fits` and `instrument` are given the open dataset of a NetCDF file, or the start of a text file."""

    name: str
    fits: Callable[[Any], object]
    read: Callable[[InputFile, list[str]], Iterator[Rays]]  # adds to the warnings
    instrument: Callable[[Any], str] = lambda _: ""
    netcdf: bool = False
    sign_known: bool = True  # that radial speed is positive away


RAY_FORMATS = (
    RayFormat(
        "WindCube Scan",
        windcube_scan.sweeps,
        windcube_scan.read_windcube_scan,
        windcube_scan.scan_name,
        netcdf=True,
    ),
    RayFormat("ARM Doppler lidar", arm.is_arm, arm.read_arm, arm.arm_name, netcdf=True),
    RayFormat("Halo", halo.is_halo, halo.read_halo_file, halo.halo_name),
    RayFormat("Galion", galion.is_galion, galion.read_galion, sign_known=False),
    RayFormat("WindScanner", windscanner.is_windscanner, windscanner.read_windscanner, sign_known=False),
    RayFormat("Molas3D", molas3d.is_molas3d, molas3d.read_molas3d, sign_known=False),
    RayFormat("line-of-sight table", ray_table.is_ray_table, ray_table.read_ray_table),
)
SIGN_UNKNOWN = tuple(known.name for known in RAY_FORMATS if not known.sign_known)
