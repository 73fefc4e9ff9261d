"""One lidar's precision, from two alike that stand side by side.

After Black (Vaisala), "WindCube Data Filtering Guidelines", sections 7.3 and 9.1.
"""

import numpy as np

from windsieve.analysis.model.arrays import TOLERANCE, Floats, Ints

# The groups of the source's Table 6. Each includes its lower edge, and the last has no upper one.
AVAILABILITY_GROUPS = (0, 20, 40, 60, 80, 95)
CNR_GROUPS = (-23, -22, -17, -12, -7)
NO_GROUP = -1
FEWEST_PAIRS = 3  # as in section 9.1


def residual_scatter(first: Floats, second: Floats) -> float:
    """The sample standard deviation of two units' differences, so that a steady offset does not count.

    Both are (pair,), in m/s, with no NaN. NaN with fewer than three pairs. Black, section 7.3.
    """
    return float(np.std(first - second, ddof=1)) if len(first) >= FEWEST_PAIRS else np.nan


def unit_precision(scatter: float) -> float:
    """One unit's share of `residual_scatter`, in m/s. NaN gives NaN.

        precision = scatter / sqrt(2)

    It holds where the units are equally precise, err independently and see the same wind. Black, section 7.3.
    """
    return float(scatter / np.sqrt(2))


def signal_groups(availability: Floats, cnr: Floats) -> Ints:
    """The group of each record, from its availability (%) and CNR (dB), in arrays of one shape.

    The number is the availability's group x 5 + the CNR's. NO_GROUP where either is NaN, or where CNR is
    below -23 dB.
    """
    across = np.searchsorted(AVAILABILITY_GROUPS, availability + TOLERANCE, "right") - 1
    up = np.searchsorted(CNR_GROUPS, cnr + TOLERANCE, "right") - 1
    known = np.isfinite(availability + cnr) & (across >= 0) & (up >= 0)
    return np.where(known, across * len(CNR_GROUPS) + up, NO_GROUP)
