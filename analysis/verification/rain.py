"""Horizontal speed against the reference, in rain and in clear air.

After Black (Vaisala), "WindCube Data Filtering Guidelines", section 9.2.
"""

from dataclasses import dataclass, replace

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import speed_pairs
from windsieve.analysis.assessment.vertical import clear_air
from windsieve.analysis.comparison.matching import Match
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import Fit

FEWEST_PAIRS = 36  # six hours, as in the source


@dataclass(frozen=True, eq=False)
class RainSplit:
    """The same pairs twice, each keeping only its own weather. What the marker cannot judge is in neither."""

    clear: Pairs
    rain: Pairs

    @property
    def match(self) -> Match:
        return self.clear.match


def weather_fit(pairs: Pairs) -> Fit:
    """A count alone with under six hours of pairs."""
    return pairs.fit if pairs.fit.pairs >= FEWEST_PAIRS else Fit(pairs.fit.pairs)


def rain_splits(assessment: Assessment) -> list[RainSplit]:
    """One for each matched height, and none for a device with no rain marker.

    The precipitation filter is set aside, or it would leave no rain to fit.
    """
    if assessment.rain is None:
        return []
    weathers = clear_air(assessment), assessment.rain
    if assessment.runs("precipitation"):
        assessment = assessment.under(assessment.settings.set({"precipitation.enabled": False}))
    return [
        RainSplit(*(replace(p, kept=p.kept & weather[p.rows, p.match.column]) for weather in weathers))
        for p in speed_pairs(assessment)
    ]
