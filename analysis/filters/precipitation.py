"""Rain, as a WindCube's vertical beam sees it."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.filters.base import Filter
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Array, Floats, Mask, exceeds
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.directions import sector_index
from windsieve.analysis.model.parameters import Number, Values
from windsieve.analysis.model.profiles import Profiles

SECTORS = 18
FEWEST_IN_SECTOR = 10


@dataclass(frozen=True, eq=False)
class VerticalSpeeds:
    """Median and unscaled median absolute deviation of vertical speed (positive down), sector x height."""

    sector: Array  # time x height; SECTORS where there is no direction
    median: Floats
    deviation: Floats

    def thresholds(self, factor: float) -> Floats:
        return self.median + factor * self.deviation

    def at_each_value(self, factor: float) -> Floats:
        return np.take_along_axis(self.thresholds(factor), self.sector, 0)


def vertical_speeds(profiles: Profiles) -> VerticalSpeeds:
    def compute() -> VerticalSpeeds:
        assert profiles.heading is not None
        vertical = profiles.values["vertical_speed"]
        sector = np.where(
            np.isfinite(profiles.heading), sector_index(np.nan_to_num(profiles.heading), SECTORS), SECTORS
        )
        median, deviation = np.full((2, SECTORS + 1, len(profiles.heights)), np.nan)
        for column, index in np.ndindex(len(profiles.heights), SECTORS):
            values = vertical[:, column][sector[:, column] == index]
            if len(values := values[np.isfinite(values)]) >= FEWEST_IN_SECTOR:
                median[index, column] = np.median(values)
                deviation[index, column] = np.median(np.abs(values - median[index, column]))
        return VerticalSpeeds(sector.astype(np.int8), median, deviation)

    return profiles.derived.get("vertical speeds", compute)


def rain(profiles: Profiles, p: Values) -> Mask:
    return exceeds(profiles.values["vertical_speed"], vertical_speeds(profiles).at_each_value(p["factor"]))


def _explain(profiles: Profiles, p: Values, row: int, column: int) -> str:
    found = vertical_speeds(profiles)
    threshold = found.thresholds(p["factor"])[found.sector[row, column], column]
    return (
        f"the vertical speed was {profiles.values['vertical_speed'][row, column]:.2f} m/s downward, over its "
        f"sector's rain threshold of {threshold:.2f} m/s"
    )


def _lacks(device: Device) -> str | None:
    # Other makes count vertical speed upward.
    if device.instrument != "windcube-v2":
        return "The method is for WindCube v2 and v2.1."
    has_both = "vertical_speed" in device.profiles.values and device.profiles.heading is not None
    return None if has_both else "Needs vertical speed and direction."


PRECIPITATION = Filter(
    name="precipitation",
    label="Precipitation",
    parameters=(
        Number("factor", "Above the median by", "× MAD", 5, (1, 15, 0.5), (0, 1000), published=True),
    ),
    method="Marks rain where the downward speed exceeds its 20° sector's median by a multiple of the median "
    "absolute deviation. Horizontal speeds stay accurate in rain, "
    "and are removed only if you switch this on.",
    source=sources.VAISALA,
    flag=rain,
    explain=_explain,
    lacks=_lacks,
)
