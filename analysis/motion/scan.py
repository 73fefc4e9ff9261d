"""The speed that a tilting lidar retrieves from a steady wind.

A 30-degree cone of 50 beams in one second, and a signed first-harmonic fit that takes the lidar
to be level. Axes are x forward, y right, z down; instrument to earth is Ry(pitch) Rx(roll).
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from windsieve.analysis.model.arrays import Floats

CONE = np.radians(30)
BEAM_TIMES = np.arange(50) / 50  # s
FULL_GRID, FAST_GRID = 24, 8
LARGEST_AMPLITUDE = 24.0  # degrees
SHORTEST_PERIOD = 1.0  # s
_AMPLITUDE_STEP, _FREQUENCY_STEP, _MARGIN = 2.0, 0.02, 4


@dataclass(frozen=True)
class Sway:
    """amplitude x sin(2 pi t / period + phase), in degrees and seconds."""

    amplitude: float
    period: float

    def angles(self, phases: ArrayLike) -> Floats:
        """Phase x beam, in radians."""
        return np.radians(self.amplitude) * np.sin(np.add.outer(phases, 2 * np.pi * BEAM_TIMES / self.period))


def beam_vectors(roll: Floats, pitch: Floats, azimuth: Floats) -> tuple[Floats, Floats, Floats]:
    x, y, z = np.sin(CONE) * np.cos(azimuth), np.sin(CONE) * np.sin(azimuth), -np.cos(CONE)
    y, z = y * np.cos(roll) - z * np.sin(roll), y * np.sin(roll) + z * np.cos(roll)
    return x * np.cos(pitch) + z * np.sin(pitch), y, z * np.cos(pitch) - x * np.sin(pitch)


def relative_error(roll: Floats, pitch: Floats, scan_phases: Floats, direction: float = 0.0) -> Floats:
    """Retrieved over true speed, less one, for attitudes (... x beam, radians) and each scan phase.

    `direction` is the wind's, in degrees from the lidar's x axis.
    """
    along, across = math.cos(math.radians(direction)), math.sin(math.radians(direction))
    # The wind in the instrument's own axes, so that only the last step depends on the scan phase.
    lifted, sin, cos = along * np.sin(pitch), np.sin(roll), np.cos(roll)
    x, y, z = np.broadcast_arrays(
        along * np.cos(pitch), lifted * sin + across * cos, lifted * cos - across * sin
    )
    azimuth = np.add.outer(2 * np.pi * BEAM_TIMES, scan_phases)
    harmonic = np.exp(1j * azimuth) * 2 / len(BEAM_TIMES)
    weights = np.concatenate(
        [np.cos(azimuth) * harmonic, np.sin(azimuth) * harmonic, -harmonic / np.tan(CONE)]
    )
    return np.abs((np.concatenate([x, y, z], -1) @ weights.view(float)).view(complex)) - 1


def phases(count: int) -> Floats:
    return 2 * np.pi * np.arange(count) / count


def moments(
    speed: float, roll: Sway, pitch: Sway, direction: float = 0.0, grid: int = FULL_GRID
) -> tuple[float, float]:
    """Standard deviation and mean of the speed error (m/s), over all roll, pitch and scan phases."""
    errors = relative_error(
        roll.angles(phases(grid))[:, None], pitch.angles(phases(grid))[None], phases(grid), direction
    )
    return speed * float(errors.std()), speed * float(errors.mean())


@cache
def _tables() -> tuple[Floats, Floats]:
    """Splines of sigma / amplitude and bias / amplitude^2, which are smooth and even in both axes."""
    amplitudes = np.maximum(
        np.arange(0, LARGEST_AMPLITUDE + _MARGIN * _AMPLITUDE_STEP, _AMPLITUDE_STEP), 1e-3
    )
    frequencies = np.maximum(
        np.arange(round(1 / SHORTEST_PERIOD / _FREQUENCY_STEP) + 2 * _MARGIN) * _FREQUENCY_STEP, 1e-9
    )
    found = np.array(
        [
            [moments(1, Sway(a, 1 / f), Sway(a, 1 / f), grid=FAST_GRID) for f in frequencies]
            for a in amplitudes
        ]
    )
    sigma, bias = found[..., 0] / amplitudes[:, None], found[..., 1] / amplitudes[:, None] ** 2
    return ndimage.spline_filter(sigma**2, mode="mirror"), ndimage.spline_filter(bias, mode="mirror")


def relative_moments(amplitude: Floats, period: Floats) -> tuple[Floats, Floats]:
    """Sigma and bias over speed, for equal roll and pitch, from a table. NaN outside the table.

    Both are exactly proportional to speed, so one table serves a whole campaign.
    """
    known = (amplitude >= 0) & (amplitude <= LARGEST_AMPLITUDE) & (period >= SHORTEST_PERIOD)
    place = [amplitude[known] / _AMPLITUDE_STEP, 1 / period[known] / _FREQUENCY_STEP]
    variance, bias = np.full((2, *amplitude.shape), np.nan)
    variance[known], bias[known] = (
        ndimage.map_coordinates(table, place, mode="mirror", prefilter=False) for table in _tables()
    )
    return np.sqrt(np.maximum(variance, 0)) * amplitude, bias * amplitude**2
