"""The open NetCDF layout for spectra, read a few cycles at a time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.scans import Scans, cycle_starts
from windsieve.analysis.readers import netcdf

FEWEST_BINS = 32
_LARGEST_SCAN = 1_000_000  # beams x bins
ANGLES = ("roll", "pitch", "yaw")
_DIMENSIONS = {"time": 1, "focus_height": 1, "velocity": 1, "azimuth": 2, "power": 3}


@dataclass(frozen=True, eq=False)
class SpectraFile:
    """Only its times and heights are held; spectra are read when asked for."""

    name: str
    path: Path
    times: Ints
    focus: Floats
    edges: Ints  # of the cycles, one more than there are
    has_attitude: bool
    simulated: bool

    @classmethod
    def open(cls, name: str, path: Path) -> "SpectraFile":
        with netcdf.dataset(name, path) as data:
            _check(name, data)
            focus = netcdf.floats(data["focus_height"])
            tilts = "roll" in data.variables and "pitch" in data.variables
            edges = np.append(cycle_starts(focus), len(focus))
            return cls(
                name, path, netcdf.milliseconds(data), focus, edges, tilts, "simulated" in data.ncattrs()
            )

    def __len__(self) -> int:
        return len(self.edges) - 1

    def part(self, first: int, last: int) -> "SpectraPart":
        scans = slice(int(self.edges[first]), int(self.edges[last]))
        return SpectraPart(
            self.name, self.path, scans, self.times[scans], self.edges[first : last + 1] - scans.start
        )


@dataclass(frozen=True, eq=False)
class SpectraPart:
    """Some whole cycles of a file: small enough to send to a worker."""

    name: str
    path: Path
    scans: slice
    times: Ints
    edges: Ints

    def cycles(self) -> list[Scans]:
        with netcdf.dataset(self.name, self.path) as data:
            power = netcdf.floats(data["power"], self.scans, np.float32)
            azimuth = netcdf.floats(data["azimuth"], self.scans)
            if "scale" in data.variables:
                power *= netcdf.floats(data["scale"], self.scans)[..., None]
            angles = [
                netcdf.floats(data[n], self.scans) if n in data.variables else np.zeros_like(azimuth)
                for n in ANGLES
            ]
            attitude = np.stack(angles, -1) if set(ANGLES) & set(data.variables) else None
            focus, velocity = netcdf.floats(data["focus_height"], self.scans), netcdf.floats(data["velocity"])
            scans = Scans(self.times, focus, velocity, azimuth, power, float(data.cone_half_angle), attitude)
        return [scans.part(slice(a, b)) for a, b in zip(self.edges[:-1], self.edges[1:], strict=True)]


def _check(name: str, data: Any) -> None:
    for variable, dimensions in _DIMENSIONS.items():
        if variable not in data.variables or data[variable].ndim != dimensions:
            raise InputError(
                f"{name}: a spectra file needs the variable '{variable}', with {dimensions} dimension(s)."
            )
    scans, beams, bins = data["power"].shape
    expected = {"time": (scans,), "focus_height": (scans,), "velocity": (bins,)} | dict.fromkeys(
        ("azimuth", "scale", *ANGLES), (scans, beams)
    )
    for variable, shape in expected.items():
        if variable in data.variables and data[variable].shape != shape:
            raise InputError(
                f"{name}: '{variable}' has the shape {data[variable].shape}, which does not go with 'power'."
            )
    if not scans or bins < FEWEST_BINS or not 0 < beams * bins <= _LARGEST_SCAN:
        raise InputError(
            f"{name}: it needs at least one scan, of {FEWEST_BINS} bins or more and at most "
            f"{_LARGEST_SCAN:,} values."
        )
    if not 0 < float(getattr(data, "cone_half_angle", 0)) < 90:
        raise InputError(
            f"{name}: the global attribute 'cone_half_angle' must give the cone's half-angle in degrees."
        )
    steps = np.diff(netcdf.floats(data["velocity"]))
    if not (steps > 0).all() or np.ptp(steps) > 0.01 * steps[0]:
        raise InputError(f"{name}: 'velocity' must rise in equal steps.")
