"""The bin table and uncertainty budget of IEA Wind RP 15."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Floats, Ints, Mask, binned, ratio
from windsieve.analysis.model.parameters import Group, Number, Values

CENTRES = np.arange(4, 16.25, 0.5)
FEWEST_RECORDS = 6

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


@dataclass(frozen=True, eq=False)
class BinTable:
    """One entry a 0.5 m/s bin of reference speed, centred on CENTRES.

    Means and the sample standard deviation are in m/s, and terms in per cent of the reference mean. An empty
    bin's figures are NaN, as are the standard deviation, precision and total of a bin of one record.
    """

    count: Ints
    reference_mean: Floats
    device_mean: Floats
    device_std: Floats
    terms: Values  # reference, mounting and site

    @property
    def complete(self) -> Mask:
        """The bins with the six records that RP 15 asks for. The others still get their figures."""
        return self.count >= FEWEST_RECORDS

    @property
    def deviation(self) -> Floats:
        """100 (device mean - reference mean) / reference mean, in per cent."""
        return 100 * ratio(self.device_mean - self.reference_mean, self.reference_mean)

    @property
    def precision(self) -> Floats:
        """The standard error of the device's mean in per cent: 100 std / (sqrt(count) x reference mean)."""
        return 100 * ratio(self.device_std, np.sqrt(self.count) * self.reference_mean)

    @property
    def total(self) -> Floats:
        """sqrt(deviation^2 + precision^2 + reference^2 + mounting^2 + site^2), in per cent."""
        return np.sqrt(self.deviation**2 + self.precision**2 + sum(term**2 for term in self.terms.values()))


def bin_table(pairs: Pairs, terms: Values) -> BinTable:
    """The bin table of IEA Wind RP 15, from the pairs that are kept and in range.

    Parameters
    ----------
    pairs : Pairs
        Speeds in m/s. Those whose reference is under 3.75 m/s, or 16.25 m/s or more, are left out.
    terms : Values
        The `reference`, `mounting` and `site` uncertainties, in per cent.

    Returns
    -------
    BinTable
        All 25 bins, empty or not. A bin includes its lower edge.
    """
    x, y = pairs.x[pairs.used], pairs.y[pairs.used]
    index = np.floor((x - 3.75) / 0.5 + 1e-9).astype(np.int64)
    inside = (index >= 0) & (index < len(CENTRES))
    count, device_mean, device_std = binned(index[inside], y[inside], len(CENTRES))
    return BinTable(count, binned(index[inside], x[inside], len(CENTRES))[1], device_mean, device_std, terms)
