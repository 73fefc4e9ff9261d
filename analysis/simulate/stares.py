"""Two scanning lidars staring at a mast, and a 1 Hz cup on it.

Turbulence is a frozen field of Fourier modes carried by the mean wind. A gate averages it along the beam, so
each mode is damped by the probe's response to that mode's wavenumber along the beam. No code is shared with
the filters or the retrieval.
"""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints
from windsieve.analysis.model.rays import Rays

SECONDS = 600
PROBE_LENGTH = 100.0  # m, full width at half maximum
BAND = 30.0  # m/s
HALF_GOOD_CNR = -31.5  # dB: where half the estimates are noise
_NOISE_FLOOR = -37.0  # dB
_LENGTH_SCALE = 150.0  # m


@dataclass(frozen=True)
class Lidar:
    """One stare, in degrees and m. `clock_ms` is added to its stamps, and `number` seeds its own noise."""

    azimuth: float
    elevation: float
    mast_range: float
    clock_ms: int = 0
    hard_target: float = 0.0  # range of a turbine whose blades cross the beam
    number: int = 0


@dataclass(frozen=True, eq=False)
class Air:
    """One value a 10-minute slot from `first` on: speed and sigma in m/s, direction in degrees, CNR in dB."""

    first: int
    speed: Floats
    direction: Floats
    sigma: Floats
    cnr: Floats  # at 1 km
    seed: tuple[int, ...]

    def modes(self) -> tuple[Floats, Floats, Array]:
        """The Fourier modes of each slot's turbulence, with random phases. The speed must be above zero.

        Returns
        -------
        along, across : (slot, mode), rad/m
            Wavenumbers along the wind, k = 2 pi f / speed, and across it.
        amplitudes : (2, slot, mode), complex
            Of the along- and cross-wind components. Their size goes as (k^2 + 1/L^2)^(-5/12), with L = 150 m,
            scaled so that an inverse FFT has standard deviations of sigma and 0.75 sigma.
        """
        rng, frequency = np.random.default_rng(self.seed), np.fft.rfftfreq(SECONDS)
        along = 2 * np.pi * frequency / self.speed[:, None]
        scale = np.hypot(along, 1 / _LENGTH_SCALE)
        # An isotropic spectrum (1/L^2 + k^2)^(-4/3) has Student's t across the wind,
        # and falls as -5/3 along it.
        across = scale * rng.standard_t(5 / 3, along.shape) / np.sqrt(5 / 3)
        size = scale ** (-5 / 6) * (frequency > 0)
        size *= self.sigma[:, None] * SECONDS / np.sqrt(2 * (size**2).sum(1, keepdims=True))
        return (
            along,
            across,
            size * np.exp(2j * np.pi * rng.random((2, *along.shape))) * np.array([1, 0.75])[:, None, None],
        )

    @property
    def times(self) -> Ints:
        return 1000 * (self.first * SECONDS + np.arange(len(self.speed) * SECONDS))


def cup(air: Air) -> tuple[Floats, Floats]:
    """Speed (m/s) and direction (degrees) at the mast, each (second,), from a perfect point sensor."""
    u, v = np.fft.irfft(air.modes()[2])
    u += air.speed[:, None]
    return np.hypot(u, v).ravel(), ((air.direction[:, None] + np.degrees(np.arctan2(v, u))) % 360).ravel()


def stare(air: Air, lidar: Lidar, ranges: Floats, half_good: float = HALF_GOOD_CNR) -> Rays:
    """One lidar's rays through the air, one a second.

    Parameters
    ----------
    air : Air
    lidar : Lidar
    ranges : (gate,), m
    half_good : float, dB
        The true CNR at which half the estimates are noise.

    Returns
    -------
    Rays
        With no NaN and no status flag: a lost estimate is a false speed within 30 m/s either way.

    Notes
    -----
    The probe is a Gaussian 100 m wide at half its height, which damps a mode of wavenumber k along the beam
    by exp(-(100 k / 2.355)^2 / 2). CNR falls with range, and the recorded CNR includes a noise floor of
    -37 dB. A gate at the hard target's range gives a strong echo near zero speed on 15 % of rays.
    """
    along, across, amplitudes = air.modes()
    angle = np.radians(lidar.azimuth - air.direction - 180)[:, None]
    cos, sin, level = np.cos(angle), np.sin(angle), np.cos(np.radians(lidar.elevation))
    on_beam = along * cos + across * sin
    seen = (amplitudes[0] * cos + amplitudes[1] * sin) * np.exp(-0.5 * (on_beam * PROBE_LENGTH / 2.355) ** 2)
    radial, cnr = np.empty((2, len(ranges), len(air.times)), np.float32)
    for gate, distance in enumerate(ranges):
        rng, count = np.random.default_rng([*air.seed, lidar.number, round(distance)]), len(air.times)
        true = (
            level
            * (
                air.speed[:, None] * cos
                + np.fft.irfft(seen * np.exp(-1j * on_beam * (distance - lidar.mast_range)))
            ).ravel()
        )
        spreading = 10 * np.log10((1 + (distance / 800) ** 2) / (1 + (1000 / 800) ** 2))
        signal = (
            air.cnr.repeat(SECONDS)
            - spreading
            - 0.5 * (distance / 1000 - 1)
            + 0.9 * rng.standard_normal(count)
        )
        speed = true + rng.standard_normal(count) * np.minimum(0.03 + 0.2 * 10 ** ((-30 - signal) / 15), 0.5)
        lost = np.flatnonzero(rng.logistic(half_good, 0.8, count) > signal)
        # A lost estimate falls anywhere in the band, but more often near zero and at the edges.
        kind, wide = rng.random(len(lost)), rng.uniform(-BAND, BAND, len(lost))
        speed[lost] = np.select([kind < 0.2, kind < 0.4], [wide / 50, np.sign(wide) * BAND - wide / 30], wide)
        measured = 10 * np.log10(10 ** (signal / 10) + 10 ** (_NOISE_FLOOR / 10) * rng.gamma(4, 1 / 4, count))
        if distance == lidar.hard_target:
            struck = rng.random(count) < 0.15
            speed[struck], measured[struck] = (
                rng.normal(0, 0.1, struck.sum()),
                rng.normal(12, 2, struck.sum()),
            )
        radial[gate], cnr[gate] = speed, measured
    azimuth, elevation = (np.full(len(air.times), float(value)) for value in (lidar.azimuth, lidar.elevation))
    return Rays(air.times + lidar.clock_ms, azimuth, elevation, np.asarray(ranges, float), radial.T, cnr.T)


def fading_air(seed: int = 0, slots: int = 144) -> tuple[Air, Lidar, Lidar]:
    """A day in which CNR at 1 km sinks steadily from -24 to -36 dB, under a wind that turns right round.

    It comes with two lidars whose beams cross at right angles 1 km out, their clocks 0.3 s apart.
    """
    rng = np.random.default_rng([11, seed])
    speed = rng.uniform(5, 14, slots)
    air = Air(
        2_800_008, speed, np.linspace(0, 360, slots), 0.1 * speed, np.linspace(-24, -36, slots), (12, seed)
    )
    return air, Lidar(20, 2, 1000), Lidar(110, 2, 1000, 300, number=1)
