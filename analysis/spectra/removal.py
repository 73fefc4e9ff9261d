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
    """One cycle, scan by scan. The 800 m scan's own row holds the cloud's wind.

    `signal` and `cleaned` are (scan, beam, bin), in the unit of the power. `centroids` and `fitted` are
    unsigned speeds, (scan, beam) in m/s. `speed` (m/s), `direction` (degrees) and `too_calm` are (scan,).
    """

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
    """S = mean(255 / (peak / sigma)) over the beams that have a peak (step 6). Infinite if none has.

    Measuring peaks in the noise's standard deviation is ours, so that thresholds carry between files.
    """
    return float(np.mean(255 * sigma / peaks[peaks > 0])) if (peaks > 0).any() else np.inf


def judge_sky(scans: Scans, signal: Array, sigma: float, p: Values) -> Sky:
    """Whether a cycle has cloud or fog (steps 6 and 7).

        cloud:  S800 < s800  or  S800 / S38 < ratio
        fog:    S38 < 5  and  power at 800 m < fog_ratio x power at 38 m, both above the noise floor

    Parameters
    ----------
    scans : Scans
        One cycle.
    signal : (scan, beam, bin)
        Its thresholded spectra.
    sigma : float
        The noise's standard deviation, in the unit of the power. It is raised, if need be, to a thousandth of
        the median peak at 38 m.
    p : Values
        The settings `s800`, `ratio` and `fog_ratio`.

    Returns
    -------
    Sky
        Clear, with NaN for S, if the cycle does not begin with an 800 m scan. With no 38 m scan, only S800 is
        tested and fog is not sought.

    Notes
    -----
    The report finds cloud where S800 / S38 is above a threshold. S falls as a peak grows, so a bright
    cloud makes that ratio low, and we test for below. The report mentions a fog test without giving
    it: this one is ours.
    """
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
    """For every beam, the 800 m spectrum that stands for the cloud on it, (scan, beam, bin).

    As published (step 5), that is the one at the nearest azimuth. Two refinements are ours. With `between`,
    its peak is moved the rest of the way to the beam's own azimuth. With the true `beams`, (scan, beam, 3),
    the cloud's wind is fitted and the spectrum moved to where that wind puts it.

    If that fit fails, `between` decides. With fewer than two peaks at 800 m, nothing is moved.
    """
    measured = centroid(strongest_peak(signal[0]), scans.velocity)
    known = np.isfinite(measured + scans.azimuth[0])
    if beams is not None and np.isfinite(wind := rectified_fit(beams[:1], measured[None])).all():
        expected = along(beams, wind)
        # The spectrum that needs the least shift has the most nearly right shape,
        # and is folded at zero alike.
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
    """Spectra with the cloud's part taken out (steps 5 and 8).

        CMF = min(F x PM(h) / PM(800), 1)
        cleaned = max(signal - CMF x cloud, 0)

    PM is the power summed over the bins in which the cloud spectrum is above zero.

    Parameters
    ----------
    signal, cloud : (..., bin)
        Thresholded spectra on one power scale: those at the height h, and the 800 m ones that go with them.
    factor : float or None
        F. With None, CMF is 1 and the whole cloud spectrum goes, as in the report's first version.

    Returns
    -------
    (..., bin)
        Unchanged where the cloud spectrum is empty.
    """
    cmf = np.ones(signal.shape[:-1])
    if factor is not None:
        cmf = np.minimum(
            np.nan_to_num(factor * ratio(np.where(cloud > 0, signal, 0).sum(-1), cloud.sum(-1))), 1
        )
    return np.maximum(signal - cmf[..., None].astype(signal.dtype) * cloud, 0)


def retrieve(scans: Scans, removal: str, p: Values) -> Retrieval:
    """The wind at each focus of one cycle: threshold, judge the sky, subtract, take centroids and fit.

    Parameters
    ----------
    scans : Scans
        One cycle.
    removal : str
        `none` subtracts nothing. `plain` subtracts the whole 800 m spectrum, cloud or no cloud. `standard`
        subtracts a scaled one under cloud. `motion-aware` is ours: it also moves the cloud's spectrum, and
        fits the wind, along the tilted beams.
    p : Values
        The settings of SPECTRA.

    Returns
    -------
    Retrieval
        Speed and direction are NaN where fewer than 12 beams have a centroid. Except with `none`, they are
        also NaN in fog, and under cloud where the scan's speed or the cloud's is below `low_wind`.

    Notes
    -----
    Motion-aware removal raises InputError without roll and pitch, and ignores heave and surge. The second
    threshold, after subtraction, is ours. The published steps alone need `between` off.

    References
    ----------
    The report's steps 4 to 9, and the remark on very low wind that follows them.
    """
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
