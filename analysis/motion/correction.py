"""Standard deviation and TI with the buoy's motion taken out.

The paper is Gutiérrez-Antuñano and others, "Estimation of the Motion-Induced Horizontal-Wind-Speed Standard
Deviation in an Offshore Doppler Lidar", 2018.
"""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.parameters import Choice, Group, Number, Switch, Values
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.motion.scan import relative_moments

SITE_RHO = 0.78
LAWS = {"independent": 0.0, "linear": 1.0, "site": SITE_RHO}
UNLIKE_RATIO = 1.5
FEWEST_BINS = 5

MOTION = Group(
    "motion",
    "Motion correction",
    (
        Choice(
            "law",
            "Combination law",
            (
                ("independent", "Independent, ρ = 0"),
                ("site", "The paper's site, ρ = 0.78"),
                ("linear", "Linear, ρ = 1"),
                ("estimate", "ρ estimated from this campaign"),
            ),
        ),
        Choice(
            "estimate",
            "Motion from",
            (("harmonic", "Amplitude and period"), ("recorded", "The recorded series, where there is one")),
        ),
        Switch("limit_variation", "Limit spatial variation"),
        Number(
            "spatial_variation",
            "Spatial variation up to",
            "",
            0.06,
            (0.01, 0.3, 0.005),
            (0, 10),
            published=True,
        ),
    ),
    method="A simulated lidar scans a steady wind while it rolls and pitches, which gives the scatter σz "
    "that motion alone causes. The wind's own σ then solves σ² measured = σ² + σz² + 2ρ σ σz. "
    "Where that has no positive answer, the record gets no corrected value.",
    source=sources.MOTION,
)


def lacks_motion(device: Device) -> str | None:
    profiles = device.profiles
    if not all(
        any(f"{axis}_{what}" in profiles.series for axis in ("roll", "pitch"))
        for what in ("amplitude", "period")
    ):
        return (
            "There is no record of this device's motion. Add its roll and pitch series (NetCDF or CSV), or a "
            "table of 10-minute amplitude and period."
        )
    return (
        None
        if profiles.turbulence is not None
        else "This device reports no standard deviation or TI to correct."
    )


def _axes(profiles: Profiles, what: str) -> tuple[Floats, Floats]:
    """Roll's and pitch's, each standing in for the other where only one is given."""
    roll, pitch = (profiles.series.get(f"{axis}_{what}") for axis in ("roll", "pitch"))
    either = roll if roll is not None else pitch
    assert either is not None
    return either, either if pitch is None else pitch


@dataclass(frozen=True, eq=False)
class Motion:
    """One value a slot. Amplitude (degrees) and period (s) are the means of roll's and pitch's."""

    amplitude: Floats
    period: Floats
    harmonic: Floats  # sigma over speed, from amplitude and period
    bias: Floats  # over speed
    recorded: Floats  # sigma over speed, from the series itself
    two_peaks: Mask
    unlike: Mask


def motion_of(profiles: Profiles) -> Motion:
    """Each slot's motion and the speed error that it causes, from the device's 10-minute roll and pitch.

    One amplitude and one period stand for both axes, as in the paper's section 2.4. The error is NaN where
    either is missing or outside the table of `relative_moments`.

    Two flags of ours mark where that model is in doubt, both only above 0.3 degrees of amplitude:
    `two_peaks` for a second spectral peak, and `unlike` where one axis has over 1.5 times the other's
    amplitude or period.
    """

    def compute() -> Motion:
        pairs = [_axes(profiles, what) for what in ("amplitude", "period")]
        amplitude, period = ((roll + pitch) / 2 for roll, pitch in pairs)
        # A buoy lying still has no period worth the name.
        moving = amplitude > 0.3
        unlike = moving & np.any(
            [np.maximum(a, b) > UNLIKE_RATIO * np.minimum(a, b) for a, b in pairs], axis=0
        )
        peaks, recorded = (
            profiles.series.get(name, np.full(len(profiles), np.nan))
            for name in ("motion_peaks", "motion_recorded")
        )
        return Motion(
            amplitude, period, *relative_moments(amplitude, period), recorded, moving & (peaks > 1), unlike
        )

    return profiles.derived.get("motion", compute)


def wind_sigma(moving: Floats, motion: Floats, rho: float) -> Floats:
    """The wind's own standard deviation, from a moving lidar's and the part that motion causes.

        moving^2 = wind^2 + motion^2 + 2 rho wind motion
        wind = sqrt(moving^2 - (1 - rho^2) motion^2) - rho motion

    Parameters
    ----------
    moving, motion : arrays that broadcast
        The measured and the motion-induced standard deviation: both in m/s, or both over the mean speed.
    rho : float
        The correlation of the wind with the motion-induced error, from 0 to 1.

    Returns
    -------
    array, in the same unit
        NaN where an input is, or where the answer is negative or unreal, as it is if motion exceeds moving.
        Those are the smoothest records, so a mean over the rest reads high.

    References
    ----------
    The paper's equation 15, which is its equation 16 at rho = 0 and 17 at rho = 1. The paper adds motion to a
    fixed reference. Solving for the wind is ours.
    """
    with np.errstate(invalid="ignore"):
        wind = np.sqrt(moving**2 - (1 - rho**2) * motion**2) - rho * motion
    return np.where(wind >= 0, wind, np.nan)


@dataclass(frozen=True, eq=False)
class Cases:
    """The paper's bins (section 3.1): 1 m/s, 1 degree and 1 s wide, centred on whole numbers.

    Commonest first. `sigma` and `bias` are the speed error's standard deviation and mean at the
    bin's centre, in m/s.
    """

    speed: Floats
    amplitude: Floats
    period: Floats
    count: Ints
    sigma: Floats
    bias: Floats

    @property
    def rho(self) -> float:
        """The paper's estimate (section 3.2): the correlation, over bins, of speed with the mean error.

        Tilt makes that error negative. The paper gives a positive figure, so we take the magnitude. NaN with
        fewer than five bins, or with no spread. The error is itself proportional to speed, so a high figure
        is no evidence that gusts and motion are correlated.
        """
        known = np.isfinite(self.bias)
        if known.sum() < FEWEST_BINS or np.ptp(self.speed[known]) == 0 or np.ptp(self.bias[known]) == 0:
            return np.nan
        return abs(float(np.corrcoef(self.speed[known], self.bias[known])[0, 1]))


def cases(speed: Floats, motion: Motion, chosen: Mask) -> Cases:
    """The chosen records, counted in the paper's bins of speed, amplitude and period (its Table 1).

    `speed` (m/s) and `chosen` are (time,). A record with no speed, or no modelled error, is left out.
    """
    values = np.floor(
        np.array([speed, motion.amplitude, motion.period])[:, chosen & np.isfinite(speed + motion.harmonic)]
        + 0.5
    )
    shape = (100, 100, 100)
    codes, count = np.unique(
        np.ravel_multi_index(tuple(values.astype(int)), shape, mode="clip"), return_counts=True
    )
    order = np.argsort(-count, kind="stable")
    speeds, amplitudes, periods = np.array(np.unravel_index(codes[order], shape), float)
    sigma, bias = relative_moments(amplitudes, periods)
    return Cases(speeds, amplitudes, periods, count[order], speeds * sigma, speeds * bias)


def campaign_rho(profiles: Profiles) -> float:
    """`Cases.rho` for the whole campaign, or NaN.

    From the measured speeds nearest 100 m, so that one figure serves all heights whatever the filters.
    """
    column = profiles.nearest(100)
    return profiles.derived.get(
        "rho", lambda: cases(profiles.speed[:, column], motion_of(profiles), profiles.measured[:, column]).rho
    )


def rho_of(profiles: Profiles, law: str) -> float:
    """The correlation that a law stands for: 0, 1, the paper's 0.78 (section 3.2), or `campaign_rho`."""
    return campaign_rho(profiles) if law == "estimate" else LAWS[law]


def relative_sigma(profiles: Profiles, estimate: str) -> Floats:
    """The motion-induced standard deviation over the speed, (time,). NaN where it is not known.

    `harmonic` takes it from amplitude and period. `recorded` takes it from the series, and falls back on the
    harmonic figure in slots that have none.
    """
    motion = motion_of(profiles)
    return (
        motion.harmonic
        if estimate == "harmonic"
        else np.where(np.isfinite(motion.recorded), motion.recorded, motion.harmonic)
    )


def corrected_ti(profiles: Profiles, values: Values, column: int | slice = slice(None)) -> Floats:
    """Turbulence intensity with the motion's part taken out, by `wind_sigma`.

    Parameters
    ----------
    profiles : Profiles
        Of a device that passes `lacks_motion`.
    values : Values
        The settings of MOTION.
    column : int or slice
        The heights wanted.

    Returns
    -------
    (time, height), or (time,) for one column
        A fraction. NaN where TI, motion or rho is unknown, where the law has no answer and, if that limit is
        on, where spatial variation is over it.

    Notes
    -----
    The motion's sigma is proportional to speed, so the law applies to TI as it stands. The paper
    (section 3.4) finds poor agreement above a spatial variation of 0.06, but does not filter on it.
    """
    assert profiles.turbulence is not None
    added = relative_sigma(profiles, values["estimate"])
    ti = wind_sigma(profiles.turbulence[:, column].T, added, rho_of(profiles, values["law"])).T
    if values["limit_variation"] and "spatial_variation" in profiles.values:
        ti = np.where(
            profiles.values["spatial_variation"][:, column] > values["spatial_variation"], np.nan, ti
        )
    return ti


def all_corrected_ti(profiles: Profiles, values: Values) -> Floats:
    """`corrected_ti` at every height, remembered for these settings."""
    return profiles.derived.get(("corrected TI", *values.values()), lambda: corrected_ti(profiles, values))


def unsolved(profiles: Profiles, values: Values, column: int, chosen: Mask) -> tuple[int, int]:
    """How many of the chosen records have TI and motion, and how many of those get no corrected value."""
    assert profiles.turbulence is not None
    possible = chosen & np.isfinite(profiles.turbulence[:, column] + motion_of(profiles).amplitude)
    return int(possible.sum()), int((possible & np.isnan(corrected_ti(profiles, values, column))).sum())
