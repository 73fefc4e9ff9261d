"""The bin table and uncertainty budget of IEA Wind RP 15."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.arrays import Floats, Ints, Mask, binned, ratio
from windsieve.analysis.parameters import Values
from windsieve.analysis.verification.pairs import Pairs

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
