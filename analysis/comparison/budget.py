"""The bin table and uncertainty budget of IEA Wind RP 15."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Floats, Ints, Mask, binned, ratio
from windsieve.analysis.model.parameters import Group, Number, Values

CENTRES = np.arange(4, 16.25, 0.5)
FEWEST_RECORDS = 6


@dataclass(frozen=True, eq=False)
class BinTable:
    """One entry a 0.5 m/s bin of reference speed. Terms are in per cent of the reference mean."""

    count: Ints
    reference_mean: Floats
    device_mean: Floats
    device_std: Floats
    terms: Values  # reference, mounting and site

    @property
    def complete(self) -> Mask:
        return self.count >= FEWEST_RECORDS

    @property
    def deviation(self) -> Floats:
        return 100 * ratio(self.device_mean - self.reference_mean, self.reference_mean)

    @property
    def precision(self) -> Floats:
        return 100 * ratio(self.device_std, np.sqrt(self.count) * self.reference_mean)

    @property
    def total(self) -> Floats:
        return np.sqrt(self.deviation**2 + self.precision**2 + sum(term**2 for term in self.terms.values()))


def bin_table(pairs: Pairs, terms: Values) -> BinTable:
    x, y = pairs.x[pairs.used], pairs.y[pairs.used]
    index = np.floor((x - 3.75) / 0.5 + 1e-9).astype(np.int64)
    inside = (index >= 0) & (index < len(CENTRES))
    count, device_mean, device_std = binned(index[inside], y[inside], len(CENTRES))
    return BinTable(count, binned(index[inside], x[inside], len(CENTRES))[1], device_mean, device_std, terms)


BUDGET = Group(
    "budget",
    "Uncertainty budget",
    (
        Number("reference", "Reference sensor", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("mounting", "Mounting", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("site", "Site", "%", 0.5, (0, 5, 0.1), (0, 100)),
    ),
    method="Each bin's uncertainty is the root sum of squares of the mean deviation, "
    "the standard error of the device's mean, and the three terms that you enter. "
    "Their defaults are those of the source's worked example: replace them with your own.",
    source=sources.RP15,
)
