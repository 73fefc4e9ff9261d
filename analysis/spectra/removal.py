"""Cloud removal, after QinetiQ's UpWind report, and our motion-aware form of it."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Array, Floats, Mask, ratio
from windsieve.analysis.model.directions import bearing, difference
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.parameters import Group, Number, Switch, Values
from windsieve.analysis.model.scans import AEROSOL_FOCUS, Scans
from windsieve.analysis.spectra.peaks import centroid, noise, strongest_peak, thresholded
from windsieve.analysis.spectra.wind_fit import along, rectified_fit

REMOVALS = {
    "none": "None",
    "plain": "Plain subtraction",
    "standard": "Published",
    "motion-aware": "Motion-aware (experimental)",
}
_DYNAMIC_RANGE = 1000.0  # the 38 m peak counts as at most this many standard deviations


@dataclass(frozen=True)
class Sky:
    """The verdict on a cycle.

    S is 255 over a spectrum's peak in noise standard deviations, averaged over the beams.
    """

    s800: float = np.nan
    s38: float = np.nan
    bright: bool = False  # S800 is under its threshold
    outshines: bool = False  # S800 / S38 is under its threshold
    fog: bool = False
    has_cloud_scan: bool = False

    @property
    def cloud(self) -> bool:
        return self.bright or self.outshines


@dataclass(frozen=True, eq=False)
class Retrieval:
    """One cycle, scan by scan. The 800 m scan's own row holds the cloud's wind."""

    scans: Scans
    sky: Sky
    signal: Array  # thresholded
    cleaned: Array  # with the cloud taken out
    sigma: float  # of the noise
    centroids: Floats  # scan x beam
    fitted: Floats
    speed: Floats
    direction: Floats  # 0 to 180: unsigned speeds cannot tell it from its opposite
    too_calm: Mask


def _scaling_factor(peaks: Array, sigma: float) -> float:
    return float(np.mean(255 * sigma / peaks[peaks > 0])) if (peaks > 0).any() else np.inf


def judge_sky(scans: Scans, signal: Array, sigma: float, p: Values) -> Sky:
    if not scans.is_cloud_scan[0]:
        return Sky()
    peaks = signal.max(-1).astype(float)
    reference = np.flatnonzero(np.abs(scans.focus - AEROSOL_FOCUS) < 0.5)
    if not reference.size:
        s800 = _scaling_factor(peaks[0], sigma)
        return Sky(s800, bright=s800 < p["s800"], has_cloud_scan=True)
    low = int(reference[0])
    sigma = max(sigma, float(np.median(peaks[low])) / _DYNAMIC_RANGE)
    s800, s38 = _scaling_factor(peaks[0], sigma), _scaling_factor(peaks[low], sigma)
    # In clear air the total power barely depends on the focus. Fog is bright near the window and
    # lets nothing return from afar.
    power = np.nan_to_num(scans.power[[0, low]])
    far, near = (power.mean(-1) - noise(power)[0]).mean(-1)
    fog = bool(s38 < 5 and far < p["fog_ratio"] * near)
    return Sky(s800, s38, bool(s800 < p["s800"]), bool(s800 < p["ratio"] * s38), fog, True)


def _cloud_spectra(scans: Scans, signal: Array, beams: Floats | None, between: bool) -> Array:
    """For every beam, the 800 m spectrum that stands for the cloud on it.

    As published, that is the one at the nearest azimuth. With `between`, its peak is moved the rest of
    the way to the beam's own azimuth. With the true `beams`, it is moved to where the cloud's wind puts it.
    """
    measured = centroid(strongest_peak(signal[0]), scans.velocity)
    known = np.isfinite(measured + scans.azimuth[0])
    if beams is not None and np.isfinite(wind := rectified_fit(beams[:1], measured[None])).all():
        expected = along(beams, wind)
        # The spectrum that needs the least shift has the most nearly right shape, and is folded at
        # zero alike.
        source = np.nan_to_num(np.abs(expected[:, :, None] - measured), nan=np.inf).argmin(-1)
    else:
        source = np.nan_to_num(
            np.abs(difference(scans.azimuth[:, :, None], scans.azimuth[0])), nan=360
        ).argmin(-1)
        if not between or known.sum() < 2:
            return signal[0][source]
        expected = np.interp(scans.azimuth, scans.azimuth[0, known], measured[known], period=360)
    shift = np.nan_to_num(expected - measured[source]) / (scans.velocity[1] - scans.velocity[0])
    whole, bins = np.floor(shift + 1e-6).astype(int), len(scans.velocity)
    padded, index = np.pad(signal[0], ((0, 0), (1, 1))), np.arange(1, bins + 1) - whole[..., None]
    upper, lower = (padded[source[..., None], np.clip(index - step, 0, bins + 1)] for step in (0, 1))
    return upper + (lower - upper) * np.round(shift - whole, 4)[..., None].astype(signal.dtype)


def subtracted(signal: Array, cloud: Array, factor: float | None) -> Array:
    """Steps 5 and 8: CMF = F x PM(h) / PM(800), at most 1. With no factor, the whole cloud spectrum goes."""
    cmf = np.ones(signal.shape[:-1])
    if factor is not None:
        cmf = np.minimum(
            np.nan_to_num(factor * ratio(np.where(cloud > 0, signal, 0).sum(-1), cloud.sum(-1))), 1
        )
    return np.maximum(signal - cmf[..., None].astype(signal.dtype) * cloud, 0)


def retrieve(scans: Scans, removal: str, p: Values) -> Retrieval:
    """The whole chain, on one cycle."""
    aware = removal == "motion-aware"
    if aware and scans.attitude is None:
        raise InputError("Motion-aware removal needs roll and pitch, which these spectra do not have.")
    signal, sigmas = thresholded(scans.power, p["threshold"])
    sigma, beams = float(np.median(sigmas)), scans.beams(tilted=aware)
    sky = judge_sky(scans, signal, sigma, p)
    cleaned = signal
    # The first published version, plain subtraction, does not ask whether there is a cloud.
    removing = sky.has_cloud_scan if removal == "plain" else sky.cloud and removal != "none"
    if removing:
        cloud = _cloud_spectra(scans, signal, beams if aware else None, p["between"] and removal != "plain")
        cleaned = subtracted(signal, cloud, None if removal == "plain" else p["factor"])
        # What is left is thresholded again, or the noise on a large cloud peak would pull the centroid.
        cleaned = np.where(cleaned > p["threshold"] * sigmas[..., None], cleaned, 0)
        cleaned[0] = signal[0]
    centroids = centroid(cleaned, scans.velocity)
    wind = rectified_fit(beams, centroids)
    speed = np.hypot(wind[:, 0], wind[:, 1])
    too_calm = (removing and sky.cloud) & (np.fmin(speed, speed[0]) < p["low_wind"])
    withheld = too_calm | (sky.fog and removal != "none")
    speed, direction = (np.where(withheld, np.nan, v) for v in (speed, bearing(wind[:, 1], wind[:, 0]) % 180))
    return Retrieval(
        scans, sky, signal, cleaned, sigma, centroids, along(beams, wind), speed, direction, too_calm
    )


def retrievals(scans: Scans, removal: str, p: Values) -> dict[str, Retrieval]:
    """Raw, published and, with attitude, motion-aware results, and plain subtraction if that is asked for."""
    names = ["none", "plain", "standard"] if removal == "plain" else ["none", "standard"]
    if scans.attitude is not None:
        names.append("motion-aware")
    return {name: retrieve(scans, name, p) for name in names}


SPECTRA = Group(
    "spectra",
    "Cloud removal",
    (
        Number("threshold", "Noise threshold", "σ", 5, (2, 15, 0.5), (0, 1000)),
        Number("s800", "Cloud if S800 is under", "", 0.05, (0, 2, 0.01), (0, 1000)),
        Number("ratio", "or S800 / S38 is under", "", 1, (0, 4, 0.05), (0, 1000)),
        Number("factor", "Strength F", "", 1.5, (0, 3, 0.05), (0, 100)),
        Switch("between", "Interpolate between azimuths (ours)", True),
        Number("low_wind", "No speed under cloud below", "m/s", 1.5, (0, 5, 0.1), (0, 100)),
        Number("fog_ratio", "Fog if far / near power is under", "", 0.15, (0, 0.6, 0.01), (0, 10)),
        Number("bin_width", "Bin width of a text matrix", "m/s", 0.15234, (0.05, 0.5, 0.001), (1e-4, 10)),
    ),
    method="Each spectrum loses its noise floor and is thresholded. "
    "S is 255 over a spectrum's peak in noise standard deviations, so a bright cloud makes S800 small. "
    "Under cloud, the 800 m spectrum at the nearest azimuth is scaled to the power in the same bins, "
    "by at most 1, and subtracted. The centroids are fitted with |a cos(azimuth − b) + c|. "
    "The vendor's thresholds and F are unpublished: these are ours, and we claim no match with its firmware.",
    source=sources.UPWIND,
)
