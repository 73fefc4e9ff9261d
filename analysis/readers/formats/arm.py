"""Doppler lidar NetCDF files of the US Atmospheric Radiation Measurement (ARM) programme."""

from collections.abc import Iterator
from typing import Any

from windsieve.analysis.model.rays import Rays, cnr_of_intensity
from windsieve.analysis.readers import netcdf, units
from windsieve.analysis.readers.files import InputFile

_NAMES = ("azimuth", "elevation", "range", "radial_velocity", "intensity")


def is_arm(data: Any) -> bool:
    return {"time", *_NAMES} <= set(data.variables)


def arm_name(data: Any) -> str:
    return f"ARM {getattr(data, 'serial_number', '')}".strip()


def read_arm(file: InputFile, warnings: list[str]) -> Iterator[Rays]:
    with netcdf.dataset(file.name, file.path) as data:
        azimuth, elevation, ranges, radial, intensity = (netcdf.floats(data[name]) for name in _NAMES)
        ranges *= units.factor(file.name, "range", getattr(data["range"], "units", ""), units.LENGTH)
        speed_unit = getattr(data["radial_velocity"], "units", "")
        radial *= units.factor(file.name, "radial_velocity", speed_unit, units.SPEED)
        times = netcdf.milliseconds(data)
        gates_fit = radial.shape == intensity.shape == (len(times), len(ranges))
        if not gates_fit or not azimuth.shape == elevation.shape == times.shape:
            raise ValueError("its variables differ in shape")
        rays = Rays(times, azimuth % 360, elevation, ranges, radial, cnr_of_intensity(intensity))
    yield rays
