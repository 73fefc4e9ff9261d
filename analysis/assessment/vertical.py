"""Vertical speed with the rain taken out, and the inflow angle that is left."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.filters.precipitation import can_tell
from windsieve.analysis.model.arrays import Floats, Mask
from windsieve.analysis.model.devices import Device
from windsieve.analysis.uncertainty.inflow import Inflow, inflow_by_sector


def clear_air(assessment: Assessment) -> Mask:
    """Where the rain marker could judge, and found none. The device must have the marker."""
    assert assessment.rain is not None
    return can_tell(assessment.profiles) & assessment.profiles.measured & ~assessment.rain


def removed_from(assessment: Assessment, quantity: str) -> Mask:
    """The removed values of a quantity. Rain removes vertical speeds even with its filter off."""
    if quantity == "vertical_speed" and assessment.rain is not None:
        return assessment.removed | assessment.rain
    return assessment.removed


def rain_columns(assessment: Assessment, rows: slice = slice(None)) -> dict[str, Floats]:
    """For export, each (time, height). `rain_marker` is 1 or 0, and NaN where the marker cannot judge."""
    if assessment.rain is None:
        return {}
    wet, vertical = assessment.rain[rows], assessment.profiles.values["vertical_speed"][rows]
    return {
        "rain_marker": np.where(wet | clear_air(assessment)[rows], wet, np.nan),
        "vertical_speed_filtered": np.where(assessment.kept[rows] & ~wet, vertical, np.nan),
    }


def lacks_inflow(device: Device) -> str | None:
    profiles = device.profiles
    has_both = "vertical_speed" in profiles.values and profiles.heading is not None
    return None if has_both else "An inflow angle needs vertical speed and direction."


def wet_records(assessment: Assessment, column: int) -> Mask | None:
    """By the rain marker, or else by the device's own rain sensor. None with neither."""
    if assessment.rain is not None:
        return assessment.rain[:, column]
    series = assessment.profiles.series
    sensors = [series[name] > 0 for name in ("rain", "precipitation") if name in series]
    return np.logical_or.reduce(sensors) if sensors else None


def inflow_at(assessment: Assessment, column: int, with_rain: bool = False) -> Inflow:
    """Over the kept records of a device that passes `lacks_inflow`."""
    profiles, chosen, wet = assessment.profiles, assessment.kept[:, column], wet_records(assessment, column)
    assert profiles.heading is not None
    if wet is not None and not with_rain:
        chosen = chosen & ~wet
    series = (profiles.speed, profiles.values["vertical_speed"], profiles.heading)
    return inflow_by_sector(*(values[:, column][chosen] for values in series))
