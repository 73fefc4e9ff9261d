"""The motion correction."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import match_at, pair
from windsieve.analysis.comparison.regression import fit
from windsieve.analysis.model.arrays import Floats, Mask, mean
from windsieve.analysis.model.wording import count
from windsieve.analysis.motion.correction import (
    UNLIKE_RATIO,
    cases,
    corrected_ti,
    motion_of,
    rho_of,
    unsolved,
)
from windsieve.components.results.table import Table, Toned, number

LAW_LABELS = {
    "independent": "Independent",
    "site": "The paper's site",
    "linear": "Linear",
    "estimate": "Estimated here",
}
LIMITS = (
    "The model is a continuous-wave lidar with a 30° cone and one scan a second, rolling and pitching "
    "alike at one period. It leaves out heave and surge, which other studies find important. "
    "It is a statistical correction: trust its averages more than any one record. "
    "The law matters as much as the motion, so check it against a reference where you can."
)
PULSED_LIMIT = (
    "This device is not a continuous-wave lidar. "
    "The model's scan is not its scan, so the correction is only indicative."
)
_LEAST_SPEED = 3.0  # m/s, as in the paper


def ti_series(assessment: Assessment, column: int) -> tuple[Mask, Floats, Floats]:
    """The kept records that have a corrected value, and measured and corrected TI."""
    profiles = assessment.profiles
    assert profiles.turbulence is not None
    corrected = corrected_ti(profiles, assessment.settings.of("motion"), column)
    return assessment.kept[:, column] & np.isfinite(corrected), profiles.turbulence[:, column], corrected


def correction_sentence(assessment: Assessment, column: int) -> str:
    profiles, values = assessment.profiles, assessment.settings.of("motion")
    at, (both, measured, corrected) = f"At {profiles.heights[column]:g} m", ti_series(assessment, column)
    if np.isnan(rho := rho_of(profiles, values["law"])):
        return "There is too little motion data to estimate ρ from this campaign. Choose another law."
    possible, lost = unsolved(profiles, values, column, assessment.kept[:, column])
    both &= profiles.speed[:, column] > _LEAST_SPEED
    text = f"{at} no kept record above 3 m/s has a corrected TI."
    if both.any():
        text = (
            f"{at}, with ρ = {rho:.2g}, mean TI above 3 m/s goes from {number(mean(measured[both]), 4)} to "
            f"{number(mean(corrected[both]), 4)} over {count(both.sum(), 'record')}."
        )
    unknown = int(assessment.kept[:, column].sum()) - possible
    return (
        text
        + (f" {count(lost, 'record')} get no corrected value." if lost else "")
        + (f" {unknown:,} have no motion data or no TI." if unknown else "")
    )


def laws_table(assessment: Assessment, column: int) -> Table:
    """Every law on the same records, so that none gains by dropping those that it cannot solve."""
    profiles, values, match = (
        assessment.profiles,
        assessment.settings.of("motion"),
        match_at(assessment, column),
    )
    head = [
        "Law",
        "ρ",
        "No value",
        "Pairs",
        "σ: mean difference (m/s)",
        "σ: RMSE (m/s)",
        "TI: mean difference",
        "TI: RMSE",
    ]
    pairs = pair(assessment, match, "ti") if match else None
    if pairs is None:
        return Table(head, [])
    used = pairs.used[np.isfinite(motion_of(profiles).amplitude[pairs.rows[pairs.used]])]
    rows, reference = pairs.rows[used], pairs.x[used]
    laws = {
        law: corrected_ti(profiles, {**values, "law": law}, column)[rows]
        for law in LAW_LABELS
        if np.isfinite(rho_of(profiles, law))
    }
    common = np.isfinite(list(laws.values())).all(0)
    table: list[list[str | Toned]] = []
    for law, ti in {"": pairs.y[used], **laws}.items():
        sigma = fit(
            (reference * pairs.reference_speed[used])[common], (ti * profiles.speed[rows, column])[common]
        )
        intensity = fit(reference[common], ti[common])
        cells = [
            LAW_LABELS.get(law, "Uncorrected"),
            number(rho_of(profiles, law) if law else np.nan, 2),
            number(np.isnan(ti).sum()),
            number(sigma.pairs),
        ]
        cells += [
            number(sigma.mean_difference, 3, signed=True),
            number(sigma.rmse, 3),
            number(intensity.mean_difference, 4, signed=True),
            number(intensity.rmse, 4),
        ]
        table.append([Toned(cell, "strong") if law == values["law"] else cell for cell in cells])
    return Table(head, table)


def motion_sentence(assessment: Assessment) -> str:
    motion = motion_of(assessment.profiles)
    known = np.isfinite(motion.amplitude + motion.period)
    if not known.any():
        return "No interval has both an amplitude and a period."
    examined = "motion_peaks" in assessment.profiles.series
    peaks = f", and {motion.two_peaks.sum():,} have two peaks in their motion" if examined else ""
    return (
        f"Over {count(known.sum(), 'interval')} the buoy tilts by a median "
        f"{number(float(np.median(motion.amplitude[known])), 2, '°')} every "
        f"{number(float(np.median(motion.period[known])), 1, 's')}. In {motion.unlike.sum():,} roll and "
        f"pitch differ by more than a factor of {UNLIKE_RATIO:g}{peaks}; the model assumes neither."
    )


def cases_table(assessment: Assessment, column: int, most: int = 25) -> Table:
    found = cases(
        assessment.profiles.speed[:, column], motion_of(assessment.profiles), assessment.kept[:, column]
    )
    columns = zip(
        found.speed, found.amplitude, found.period, found.count, found.sigma, found.bias, strict=True
    )
    rows = [
        [str(i), *map(number, case[:4]), number(case[4], 2), number(case[5], 3, signed=True)]
        for i, case in zip(range(1, most + 1), columns, strict=False)
    ]
    return Table(
        ["Case", "Speed (m/s)", "Amplitude (°)", "Period (s)", "Records", "σz (m/s)", "Bias (m/s)"], rows
    )
