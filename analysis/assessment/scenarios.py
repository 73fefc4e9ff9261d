"""Where two sets of settings keep different values."""

from typing import NamedTuple

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.model.arrays import runs


class Difference(NamedTuple):
    start: int  # slot
    end: int
    only_first: int  # values that the first keeps and the second does not
    only_second: int
    mean_speed: float


def differences(
    first: Assessment, second: Assessment, column: int, most: int
) -> tuple[int, list[Difference]]:
    """How many unbroken periods differ at one height, and the longest of them."""
    one, two, profiles = first.kept[:, column], second.kept[:, column], first.profiles
    starts, ends = runs(one != two)
    found = []
    for index in np.argsort(starts - ends, kind="stable")[:most]:
        rows = slice(starts[index], ends[index])
        counts = int(one[rows].sum()), int(two[rows].sum())
        found.append(
            Difference(
                profiles.first + rows.start,
                profiles.first + rows.stop,
                *counts,
                float(profiles.speed[rows, column].mean()),
            )
        )
    return len(starts), found
