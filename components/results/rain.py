"""Rain and the inflow angle, in words and tables."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.vertical import clear_air, wet_records
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import Intervals, intervals
from windsieve.analysis.model.arrays import share
from windsieve.analysis.model.wording import count
from windsieve.analysis.uncertainty.inflow import FEWEST_RECORDS, LEAST_SPEED, SECTORS, Inflow
from windsieve.analysis.verification.rain import FEWEST_PAIRS, RainSplit, weather_fit
from windsieve.components.results.table import Table, number, percent, plus_minus

REGRESSION_METHOD = (
    "Kept speeds are fitted on the reference twice: where rain is marked, and where it is not. The "
    f"precipitation filter is set aside for this. A fit needs {FEWEST_PAIRS} pairs, which is six hours, and "
    "the ± figures are 95 % intervals. A cup reads a little low in rain too."
)
INFLOW_METHOD = (
    "The inflow angle is the arctangent of vertical over horizontal speed, positive where the air rises. "
    f"It is taken over kept records above {LEAST_SPEED:g} m/s, in 20° sectors of {FEWEST_RECORDS} records or "
    "more. A lidar that is not level looks like a slope: up from one side, and down from the other."
)


def rain_sentence(assessment: Assessment, column: int) -> str:
    assert assessment.rain is not None
    wet, clear = (int(mask[:, column].sum()) for mask in (assessment.rain, clear_air(assessment)))
    at, unknown = (
        f"At {assessment.profiles.heights[column]:g} m",
        assessment.effect(column).measured - wet - clear,
    )
    if not wet + clear:
        return f"{at} no sector has enough vertical speeds to set a rain threshold."
    text = f"{at}, rain is marked in {count(wet, 'interval')} ({percent(share(wet, wet + clear))})."
    if wet and assessment.runs("precipitation"):
        text += " Horizontal speed is removed there, as well as vertical."
    elif wet:
        text += " Vertical speed is removed there, and horizontal speed stays."
    if unknown:
        text += f" The marker cannot judge {count(unknown, 'more interval')}."
    return text


def split_sentence(split: RainSplit) -> str:
    wet, clear, at = weather_fit(split.rain), weather_fit(split.clear), f"At {split.match.label}"
    for found, weather in ((wet, "rain"), (clear, "clear air")):
        if not found.fitted:
            return f"{at}, {count(found.pairs, 'pair')} in {weather}: too few or too alike to fit."
    return (
        f"{at}, the slope is {number(wet.slope, 4)} in rain and {number(clear.slope, 4)} in clear air, "
        f"with R² {number(wet.r2, 4)} and {number(clear.r2, 4)}, "
        f"over {wet.pairs:,} and {clear.pairs:,} pairs."
    )


def _fit_cells(pairs: Pairs) -> list[str]:
    found, used = weather_fit(pairs), pairs.used
    half = intervals(pairs.x[used], pairs.y[used], pairs.rows[used], found) if found.fitted else Intervals()
    return [
        number(found.pairs),
        plus_minus(found.slope, half.slope, 4),
        plus_minus(found.offset, half.offset, 3),
        number(found.r2, 4),
        plus_minus(found.mean_difference, half.mean_difference, 3),
    ]


def splits_table(splits: list[RainSplit]) -> Table:
    rows = [
        [split.match.label, weather, *_fit_cells(pairs)]
        for split in splits[::-1]
        for weather, pairs in (("Clear", split.clear), ("Rain", split.rain))
    ]
    head = ["Height", "Weather", "Pairs", "Slope", "Offset (m/s)", "R²", "Mean difference (m/s)"]
    return Table(head, rows, labels=2)


def _sector(centre: float) -> str:
    return f"{(centre - 180 / SECTORS) % 360:g}–{centre + 180 / SECTORS:g}°"


def inflow_sentence(found: Inflow, height: float) -> str:
    at, known = f"At {height:g} m", np.isfinite(found.median)
    if not known.any():
        return f"{at} no sector has {FEWEST_RECORDS} kept vertical speeds in wind above {LEAST_SPEED:g} m/s."
    records = count(found.records[known].sum(), "record")
    if np.abs(found.median[known]).max() < 0.1:
        return f"{at} the flow is level: over {records}, no sector's median inflow angle reaches 0.1°."
    low, high = (
        f"{number(found.median[i], 1, '°', signed=True)} with wind from {_sector(found.centres[i])}"
        for i in (np.nanargmin(found.median), np.nanargmax(found.median))
    )
    if known.sum() == 1:
        return f"{at} the median inflow angle is {low}, over {records}."
    return f"{at} the median inflow angle runs from {low} to {high}, over {records}."


def inflow_remark(assessment: Assessment, column: int) -> str:
    wet = wet_records(assessment, column)
    if wet is None:
        text = "This device gives no sign of rain, so none is left out. Falling drops read as sinking air."
    else:
        sign = "the device's rain sensor" if assessment.rain is None else "the rain marker"
        text = (
            f"Left out as rain, by {sign}: {count((wet & assessment.kept[:, column]).sum(), 'kept record')}."
        )
    if assessment.device.floats:
        text += " A buoy leans with wind and current, and that lean is part of these angles."
    return text


def inflow_table(found: Inflow) -> Table:
    angles = {
        "Median": found.median,
        "Mean": found.mean,
        "10th centile": found.low,
        "90th centile": found.high,
    }
    rows = [
        [
            _sector(found.centres[i]),
            number(found.records[i]),
            number(found.vertical_speed[i], 2, signed=True),
            *(number(values[i], 2, signed=True) for values in angles.values()),
        ]
        for i in np.flatnonzero(found.records)
    ]
    return Table(["Wind from", "Records", "Median vertical speed (m/s)", *(f"{a} (°)" for a in angles)], rows)
