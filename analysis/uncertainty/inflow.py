"""The angle of the flow to the horizontal, by direction.

After Black (Vaisala), "WindCube Data Filtering Guidelines", section 8.1.2.
"""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, exceeds
from windsieve.analysis.model.directions import sector_index

SECTORS = 18
LEAST_SPEED = 4.0  # m/s
FEWEST_RECORDS = 10


@dataclass(frozen=True, eq=False)
class Inflow:
    """Each is (sector,). Angles are in degrees and vertical speed in m/s, both positive up."""

    centres: Floats
    records: Ints
    vertical_speed: Floats  # the median
    mean: Floats
    low: Floats  # the 10th percentile
    median: Floats
    high: Floats  # the 90th percentile


def inflow_by_sector(speed: Floats, vertical: Floats, direction: Floats) -> Inflow:
    """The distribution of the inflow angle in each 20-degree sector, the first centred on north.

        angle = atan(w / U)

    Parameters
    ----------
    speed, vertical : (record,), m/s
        The horizontal speed U, and the vertical speed w, positive up. Leave out rain first: a lidar takes
        falling drops for sinking air.
    direction : (record,), degrees

    Returns
    -------
    Inflow
        Over the records with no NaN and U above 4 m/s, below which the angle is mostly a small divisor.
        A sector with fewer than 10 has a count and NaN.

    References
    ----------
    Black, sections 8.1.2 and 8.1.3, which give no formula. The least speed and the count are ours.
    """
    valid = np.isfinite(vertical + direction) & exceeds(speed, LEAST_SPEED)
    vertical, sector = vertical[valid], sector_index(direction[valid], SECTORS)
    angle = np.degrees(np.arctan2(vertical, speed[valid]))
    records = np.bincount(sector, minlength=SECTORS)
    figures = np.full((5, SECTORS), np.nan)
    for index in np.flatnonzero(records >= FEWEST_RECORDS):
        inside = sector == index
        spread = np.percentile(angle[inside], [10, 50, 90])
        figures[:, index] = np.median(vertical[inside]), angle[inside].mean(), *spread
    return Inflow(np.arange(SECTORS) * 360 / SECTORS, records, *figures)
