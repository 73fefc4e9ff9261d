"""Doppler spectra from the physics of a focused continuous-wave lidar. It shares no code with the retrieval.

    weight = backscatter x two-way transmission / ((1 - r/F)^2 + (r/zR)^2)

along each beam, where r is the range, F the range of the focus, and zR = pi a^2 / wavelength the Rayleigh
range of a beam of radius a.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.model.scans import Scans

BEAMS, BINS, BIN_WIDTH, CONE = 50, 256, 0.1523, 30.0
RAYLEIGH_RANGE = np.pi * 0.024**2 / 1.55e-6  # m
CLOUD_EXTINCTION, LIDAR_RATIO, CLOUD_DEPTH = 0.02, 18.8, 200.0  # /m, sr, m
_AEROSOL_LIDAR_RATIO = 40.0
_AVERAGED = 4000  # spectra in each one recorded, which sets the noise
_GAIN = 1.2e4  # over the noise floor; a peak of some hundred noise deviations in ordinary air


@dataclass(frozen=True)
class Scene:
    """The wind, sky and motion for one cycle. Directions are in degrees, heights in m and periods in s."""

    speed: float = 12.0  # m/s at 100 m
    direction: float = 240.0
    shear: float = 0.25  # power-law exponent
    veer: float = 2.0  # degrees in 100 m
    intensity: float = 0.06
    aerosol: float = 4e-7  # /m/sr
    cloud_base: float = 700.0  # m
    brightness: float = 1.0  # the cloud's backscatter as a share of a thick cloud's; 0 is a clear sky
    fog: float = 0.0  # extinction, /m
    tilt: float = 0.0  # amplitude of roll and of pitch, degrees
    period: float = 4.0
    attitude_noise: float = 0.0  # degrees, in what is recorded
    attitude_lag: float = 0.0  # s
    heights: tuple[float, ...] = (190.0, 140.0, 100.0, 60.0)
    time: int = 0  # ms
    seed: int = 0

    def true_speed(self, heights: Floats) -> Floats:
        """speed x (height / 100)^shear in m/s, for heights of any shape in m."""
        return self.speed * (np.asarray(heights) / 100) ** self.shear


def _layers(scene: Scene) -> tuple[Floats, Floats, Floats]:
    """Height edges (m), and each layer's backscatter (/m/sr) and extinction (/m).

    Layers are thin near every focus. Aerosol fades above 800 m, a cloud is 200 m deep, and fog reaches 300 m.
    """
    edges = np.concatenate(
        [[0], np.geomspace(6, 4000, 110), *(h * np.linspace(0.9, 1.1, 7) for h in (38, *scene.heights))]
    )
    if scene.brightness:
        edges = np.append(edges, scene.cloud_base + np.linspace(0, CLOUD_DEPTH, 11))
    edges = np.unique(edges)
    middle = (edges[1:] + edges[:-1]) / 2
    # A thin cloud: the optical depth whose two-way loss is that share of a thick one's.
    depth = -np.log(1 - scene.brightness * (1 - np.exp(-2 * CLOUD_EXTINCTION * CLOUD_DEPTH))) / 2
    droplets = np.where(
        (middle > scene.cloud_base) & (middle < scene.cloud_base + CLOUD_DEPTH), depth / CLOUD_DEPTH, 0
    )
    droplets = droplets + scene.fog * (middle < 300)
    aerosol = scene.aerosol * np.exp(-np.maximum(middle - 800, 0) / 600)
    return edges, aerosol + droplets / LIDAR_RATIO, _AEROSOL_LIDAR_RATIO * aerosol + droplets


def simulate(scene: Scene) -> Scans:
    """One cycle: 800 m, then the scene's heights and 38 m from the top down, one second each, 1.3 s apart.

    Returns
    -------
    Scans
        Power is (scan, 50, 256), in bins of 0.1523 m/s, over a noise floor of 1. The attitude is as a sensor
        would record it, with the scene's lag and noise, and no yaw.

    Notes
    -----
    On each tilted beam, every layer puts its weight at its own radial speed. The spectrum is then broadened,
    folded at zero because the lidar cannot tell the sign, and given the noise of 4000 averaged spectra. The
    wind stops changing with height at 1500 m. The buoy rolls and pitches, and does not heave.
    """
    rng = np.random.default_rng(scene.seed)
    focus = np.array([800.0, *sorted({*scene.heights, 38.0}, reverse=True)])
    seconds = 1.3 * np.arange(len(focus))[:, None] + np.arange(BEAMS) / BEAMS
    azimuth = (rng.uniform(0, 360, (len(focus), 1)) + 360 * np.arange(BEAMS) / BEAMS) % 360
    start = rng.uniform(0, 2 * np.pi, (2, 1, 1))

    def tilts(at: Floats) -> Floats:
        return scene.tilt * np.sin(2 * np.pi * at / scene.period + start)

    (roll, pitch), turn, cone = np.radians(tilts(seconds)), np.radians(azimuth), np.radians(CONE)
    zero, one = np.zeros_like(roll), np.ones_like(roll)
    about_x = np.array(
        [[one, zero, zero], [zero, np.cos(roll), -np.sin(roll)], [zero, np.sin(roll), np.cos(roll)]]
    )
    about_y = np.array(
        [[np.cos(pitch), zero, np.sin(pitch)], [zero, one, zero], [-np.sin(pitch), zero, np.cos(pitch)]]
    )
    own = np.array([np.sin(cone) * np.cos(turn), np.sin(cone) * np.sin(turn), -np.cos(cone) * one])
    north, east, down = np.einsum("ijsb,jksb,ksb->isb", about_y, about_x, own)[..., None]

    edges, backscatter, extinction = _layers(scene)
    middle, ranges = (edges[1:] + edges[:-1]) / 2, edges / -down
    distance = (focus / np.cos(cone))[:, None, None]
    curvature = 1 / distance**2 + 1 / RAYLEIGH_RANGE**2
    # The weighting is a Lorentzian in r, so each layer's share is a difference of arctangents.
    angle = np.arctan((curvature * ranges - 1 / distance) * RAYLEIGH_RANGE)
    loss = 2 * extinction * np.diff(ranges)
    transmission = np.exp(loss - loss.cumsum(-1)) * -np.expm1(-loss) / loss
    weight = backscatter * transmission * np.diff(angle) * RAYLEIGH_RANGE

    towards = np.radians(scene.direction + 180 + scene.veer * (np.minimum(middle, 1500) - 100) / 100)
    radial = scene.true_speed(np.minimum(middle, 1500)) * (north * np.cos(towards) + east * np.sin(towards))
    # Eddies pass through the scan near the ground; a cloud drifts steadily.
    sigma = scene.intensity * scene.speed
    eddies = ndimage.gaussian_filter1d(rng.standard_normal(seconds.shape), 1.5, mode="wrap")[..., None]
    radial = radial + 0.5 * sigma * eddies * np.exp(-middle / 400)

    position = np.clip(radial / BIN_WIDTH + BINS - 0.5, 0, 2 * BINS - 1.001)
    cell = position.astype(int) + 2 * BINS * np.arange(seconds.size).reshape(*seconds.shape, 1)
    signed = sum(
        np.bincount((cell + step).ravel(), (weight * share).ravel(), 2 * BINS * seconds.size)
        for step, share in ((0, 1 - position % 1), (1, position % 1))
    )
    signed = ndimage.gaussian_filter1d(
        np.reshape(signed, (*seconds.shape, 2 * BINS)), np.hypot(0.1, 0.15 * sigma) / BIN_WIDTH
    )
    power = 1 + _GAIN * (signed[..., BINS:] + signed[..., BINS - 1 :: -1])
    power *= 1 + rng.standard_normal(power.shape) / np.sqrt(_AVERAGED)

    recorded = tilts(seconds - scene.attitude_lag) + rng.normal(0, scene.attitude_noise, (2, *seconds.shape))
    times = scene.time + np.round(1000 * seconds[:, 0]).astype(np.int64)
    velocity = BIN_WIDTH * (np.arange(BINS) + 0.5)
    return Scans(
        times, focus, velocity, azimuth, power.astype(np.float32), CONE, np.stack([*recorded, zero], -1)
    )


def random_far_cloud(seed: int, **fixed: float) -> Scene:
    """A random far cloud over strong shear, for measuring errors at 190 m.

    The base is at 500 to 900 m and the shear exponent 0.2 to 0.35. `fixed` sets any field of Scene.
    """
    rng = np.random.default_rng([7, seed])
    scene = Scene(
        speed=rng.uniform(8, 16),
        direction=rng.uniform(0, 360),
        shear=rng.uniform(0.2, 0.35),
        veer=rng.uniform(0, 4),
        aerosol=np.exp(rng.uniform(np.log(2e-7), np.log(2e-6))),
        cloud_base=rng.uniform(500, 900),
        period=rng.uniform(3, 6),
        heights=(190.0,),
        seed=seed,
    )
    return replace(scene, **fixed)  # type: ignore[arg-type]
