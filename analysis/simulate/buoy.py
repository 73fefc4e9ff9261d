"""A simulated buoy's roll and pitch, and what they do to each conical scan.

It shares no code with the motion correction, and assumes no single frequency.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints
from windsieve.analysis.simulate.weather import generator, weather

BEAMS = 50  # a second
SECONDS = 200  # each sea state's motion repeats after this
_CONE = np.radians(30)


@dataclass(frozen=True, eq=False)
class SeaStates:
    """Slots with nearly the same sea share one stretch of motion, which keeps the demo quick to make."""

    of_slot: Ints
    roll: Array  # state x time at the beam rate, degrees
    pitch: Array
    periods: Floats  # state x (roll, pitch), s
    response: Array  # state x scan x (north, east) x the wind's (north, east, down)


def _swell(rng: np.random.Generator, amplitude: float, period: float) -> Floats:
    """An angle in degrees at the beam rate, with random phases and a standard deviation amplitude / sqrt(2).

    Its power spectrum is a Gaussian about 1 / period (s), whose standard deviation is a tenth of that.
    """
    frequency = np.fft.rfftfreq(BEAMS * SECONDS, 1 / BEAMS)
    spectrum = np.exp(-0.25 * np.minimum(((frequency * period - 1) / 0.1) ** 2, 400))
    phases, felt = rng.random(len(frequency)), slice(np.searchsorted(frequency, 5 / period))
    series = np.fft.irfft(spectrum[felt] * np.exp(2j * np.pi * phases[felt]), BEAMS * SECONDS)
    return series * amplitude / np.sqrt(2) / series.std()


def _response(rng: np.random.Generator, roll: Floats, pitch: Floats) -> Floats:
    """What a lidar that believes itself level makes of a unit wind along each axis, for each 1 s scan.

        (north, east) = 2 / (50 sin 30) x sum over beams of (cos az, sin az) (beam . wind)

    Roll and pitch are in degrees at the beam rate, and each scan starts at a random azimuth. The result is
    (scan, 2, 3), the last axis being the wind's north, east and down.
    """
    azimuth = (2 * np.pi * (np.arange(BEAMS) / BEAMS + rng.random((SECONDS, 1)))).astype(np.float32)
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    roll, pitch = (np.radians(angle).reshape(SECONDS, BEAMS) for angle in (roll, pitch))
    x, y, z = np.sin(_CONE) * cos, np.sin(_CONE) * sin, -np.cos(_CONE)
    y, z = y * np.cos(roll) - z * np.sin(roll), y * np.sin(roll) + z * np.cos(roll)
    x, z = x * np.cos(pitch) + z * np.sin(pitch), z * np.cos(pitch) - x * np.sin(pitch)
    return np.einsum("hsb,wsb->shw", [cos, sin], [x, y, z]) * 2 / BEAMS / np.sin(_CONE)


@cache
def sea_states() -> SeaStates:
    """200 s of roll and pitch for each of the demo's sea states, and the lidar's response to them.

    A state is the weather's tilt and its period, rounded to 0.2 degrees and 0.15 s. Roll and pitch are drawn
    apart, and each strays from the state by about 7 % in amplitude and 4 % in period.
    """
    sky, rng = weather(), generator(1)
    coarse = np.round(np.column_stack([sky.tilt / 0.2, sky.tilt_period / 0.15]))
    states, of_slot = np.unique(coarse, axis=0, return_inverse=True)
    amplitudes = states[:, :1] * 0.2 * rng.lognormal(0, 0.07, (len(states), 2))
    periods = states[:, 1:] * 0.15 * rng.lognormal(0, 0.04, (len(states), 2))
    roll, pitch = (
        np.array(
            [_swell(rng, *sea) for sea in zip(amplitudes[:, axis], periods[:, axis], strict=True)], np.float32
        )
        for axis in (0, 1)
    )
    response = np.array([_response(rng, *motion) for motion in zip(roll, pitch, strict=True)], np.float32)
    return SeaStates(of_slot.ravel(), roll, pitch, periods, response)
