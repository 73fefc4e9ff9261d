"""A device against acceptance criteria. A result "meets" them; it certifies nothing."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import pair, speed_pairs
from windsieve.analysis.comparison.criteria import Criteria, Grade
from windsieve.analysis.comparison.matching import Match
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import FEWEST_PAIRS, Fit, fit
from windsieve.analysis.model.arrays import Ints, Mask, exceeds

COVERAGE_EDGES = np.array([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16])
CHECKS = {
    "slope_above_2": "Slope, > 2 m/s",
    "r2_above_2": "R², > 2 m/s",
    "slope_4_to_16": "Slope, 4–16",
    "r2_4_to_16": "R², 4–16",
    "direction_slope": "Dir. slope",
    "direction_offset": "Dir. offset (°)",
    "direction_difference": "Dir. mean diff. (°)",
    "direction_r2": "Dir. R²",
}
_WORST_FIRST: tuple[Grade, ...] = ("not met", "too few data", "minimum", "best practice")


@dataclass(frozen=True, eq=False)
class HeightCard:
    match: Match
    pairs: int
    checks: dict[str, tuple[float, Grade]]  # direction is absent where a device has none
    coverage: Ints  # kept pairs between COVERAGE_EDGES
    covered: bool

    @property
    def accuracy(self) -> Grade:
        return min((grade for _, grade in self.checks.values()), key=_WORST_FIRST.index)


def _kept_fit(pairs: Pairs, chosen: Mask) -> Fit:
    return fit(pairs.x[pairs.kept & chosen], pairs.y[pairs.kept & chosen])


def height_cards(assessment: Assessment, criteria: Criteria, column: int | None = None) -> list[HeightCard]:
    """The criteria fix their own speed ranges; the period and the free sectors are the user's."""
    cards = []
    for speed in speed_pairs(assessment):
        if column not in (None, speed.match.column):
            continue
        above = _kept_fit(speed, exceeds(speed.x, 2))
        middle = _kept_fit(speed, (speed.x >= 4) & (speed.x <= 16))
        values = [
            (above.slope_origin, criteria.speed_slope),
            (above.r2_origin, criteria.speed_r2),
            (middle.slope_origin, criteria.speed_slope),
            (middle.r2_origin, criteria.speed_r2),
        ]
        checks = [(value, criterion.grade(value)) for value, criterion in values]
        if (direction := pair(assessment, speed.match, "direction")) and direction.rows.size:
            turn = _kept_fit(direction, exceeds(direction.reference_speed, 2))
            difference = turn.mean_difference if turn.pairs >= FEWEST_PAIRS else np.nan
            checks += [
                (turn.slope, criteria.direction_slope.grade(turn.slope)),
                (turn.offset, criteria.direction_offset.grade(abs(turn.offset))),
                (difference, criteria.direction_offset.grade(abs(difference))),
                (turn.r2, criteria.direction_r2.grade(turn.r2)),
            ]
        coverage = np.histogram(speed.x[speed.kept], COVERAGE_EDGES)[0]
        covered = bool((coverage >= criteria.points_per_bin).all())
        cards.append(
            HeightCard(speed.match, above.pairs, dict(zip(CHECKS, checks, strict=False)), coverage, covered)
        )
    return cards
