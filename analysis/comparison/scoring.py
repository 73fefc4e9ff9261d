"""How well a filter tells bad values from good, judged by a reference.

The three scores are those of Fugro, "Below the clouds", slide "Filter performance".
"""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import share
from windsieve.analysis.model.parameters import Group, Number

SCORING = Group(
    "scoring",
    "Scoring",
    (
        Number(
            "bad_deviation", "Bad means off by more than", "m/s", 2, (0.5, 5, 0.1), (0, 100), published=True
        ),
    ),
    method="Sensitivity is the share of bad values removed, specificity the share of good values kept, and "
    "precision the share of removed values that are bad, all over concurrent measured pairs. Strict filters "
    "flatter slope and R², so read them beside availability.",
    source=sources.FUGRO,
)


@dataclass(frozen=True)
class Confusion:
    """Counts of pairs, by whether each is bad and whether it was removed. The scores run from 0 to 1."""

    caught: int  # bad and removed
    missed: int
    wrongly_removed: int
    rightly_kept: int

    @property
    def sensitivity(self) -> float:
        """Bad and removed, over all bad. NaN if none is bad."""
        return share(self.caught, self.caught + self.missed)

    @property
    def specificity(self) -> float:
        """Good and kept, over all good. NaN if none is good."""
        return share(self.rightly_kept, self.rightly_kept + self.wrongly_removed)

    @property
    def precision(self) -> float:
        """Bad and removed, over all removed. NaN if none is removed."""
        return share(self.caught, self.caught + self.wrongly_removed)


def confusion(pairs: Pairs, deviation: float) -> Confusion:
    """The four counts, where bad means |device - reference| > `deviation` (m/s).

    Every concurrent pair counts, even one outside the range of reference speed that the fits use.
    """
    bad, kept = pairs.bad(deviation), pairs.kept
    return Confusion(
        *(int(np.count_nonzero(m)) for m in (bad & ~kept, bad & kept, ~bad & ~kept, ~bad & kept))
    )
