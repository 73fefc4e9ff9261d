"""The speed that a tilting lidar retrieves from a steady wind.

A 30-degree cone of 50 beams in one second, and a signed first-harmonic fit that takes the lidar to be level.
Axes are x forward, y right, z down; instrument to earth is Ry(pitch) Rx(roll).

After Gutiérrez-Antuñano and others, "Estimation of the Motion-Induced Horizontal-Wind-Speed Standard
Deviation in an Offshore Doppler Lidar", 2018, sections 2.2 to 2.5. With this cone and fit, the paper's 25
tabulated cases come out to two decimals.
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
    """Roll or pitch as amplitude x sin(2 pi t / period + phase), in degrees and seconds (section 2.3)."""

    amplitude: float
    period: float

    def angles(self, phases: ArrayLike) -> Floats:
        """The angle at each beam of one scan, (phase, beam) in radians, for starting phases in radians."""
        return np.radians(self.amplitude) * np.sin(np.add.outer(phases, 2 * np.pi * BEAM_TIMES / self.period))


def beam_vectors(roll: Floats, pitch: Floats, azimuth: Floats) -> tuple[Floats, Floats, Floats]:
    """The x, y and z of each beam's unit vector in earth axes. The angles are in radians, and broadcast."""
    x, y, z = np.sin(CONE) * np.cos(azimuth), np.sin(CONE) * np.sin(azimuth), -np.cos(CONE)
    y, z = y * np.cos(roll) - z * np.sin(roll), y * np.sin(roll) + z * np.cos(roll)
    return x * np.cos(pitch) + z * np.sin(pitch), y, z * np.cos(pitch) - x * np.sin(pitch)


def relative_error(roll: Floats, pitch: Floats, scan_phases: Floats, direction: float = 0.0) -> Floats:
    """The error of the speed retrieved from one scan, as a share of the true speed.

        retrieved = |(2 / 50) sum over beams of Vr exp(i azimuth)| / sin 30
        error = retrieved / true - 1

    Vr is a steady horizontal wind's part along the tilted beam, and the azimuth is the instrument's own.

    Parameters
    ----------
    roll, pitch : (..., beam), radians
        The attitude at each of the 50 beams. They broadcast against each other.
    scan_phases : (phase,), radians
        The azimuths at which the scan may start.
    direction : float, degrees
        The wind's, from the lidar's x axis towards y.

    Returns
    -------
    (..., phase)
        Zero for a level lidar. NaN for a scan with any NaN angle.

    References
    ----------
    The paper's section 2.2: this is the Z of its equation 1, over the true speed.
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
    """`count` evenly spaced angles in radians, from 0 up to but not including 2 pi."""
    return 2 * np.pi * np.arange(count) / count


def moments(
    speed: float, roll: Sway, pitch: Sway, direction: float = 0.0, grid: int = FULL_GRID
) -> tuple[float, float]:
    """The standard deviation and mean of the speed error Z, over all roll, pitch and scan phases.

        sigma_Z = sqrt(E(Z^2) - E(Z)^2), with the three phases independent and uniform

    Parameters
    ----------
    speed : float, m/s
    roll, pitch : Sway
    direction : float, degrees
        The wind's, from the lidar's x axis. It barely matters where roll and pitch are alike.
    grid : int
        The points along each phase. The paper takes 24.

    Returns
    -------
    sigma, bias : float, m/s
        At 10 m/s, with 3 degrees and 4 s on both axes, sigma is 0.224. NaN in gives NaN out.

    References
    ----------
    The paper's section 2.3, equations 3 to 14. Its three nested averages equal this one mean over the grid.
    """
    errors = relative_error(
        roll.angles(phases(grid))[:, None], pitch.angles(phases(grid))[None], phases(grid), direction
    )
    return speed * float(errors.std()), speed * float(errors.mean())


@cache
def _tables() -> tuple[Floats, Floats]:
    """Splines of (sigma / amplitude)^2 and bias / amplitude^2 at unit speed, (amplitude, frequency).

    Both are smooth, and even in both axes.
    """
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
    """`moments` over speed, for equal roll and pitch, read from a table.

    Parameters
    ----------
    amplitude, period : arrays of one shape, degrees and s

    Returns
    -------
    sigma, bias : that shape, with no unit
        NaN where an input is NaN, the amplitude is outside 0 to 24 degrees, or the period is under 1 s.

    Notes
    -----
    Both are exactly proportional to speed, and the paper (section 2.5) finds that wind direction does not
    matter, so one table serves a whole campaign. The table is ours: cubic splines through `moments` on a grid
    of 8 points a phase.
    """
    known = (amplitude >= 0) & (amplitude <= LARGEST_AMPLITUDE) & (period >= SHORTEST_PERIOD)
    place = [amplitude[known] / _AMPLITUDE_STEP, 1 / period[known] / _FREQUENCY_STEP]
    variance, bias = np.full((2, *amplitude.shape), np.nan)
    variance[known], bias[known] = (
        ndimage.map_coordinates(table, place, mode="mirror", prefilter=False) for table in _tables()
    )
    return np.sqrt(np.maximum(variance, 0)) * amplitude, bias * amplitude**2
