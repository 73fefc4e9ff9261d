"""A device against acceptance criteria. A result "meets" them; it certifies nothing."""

import itertools
from dataclasses import dataclass

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import pair, period_rows, speed_pairs
from windsieve.analysis.comparison.criteria import Criteria, Grade
from windsieve.analysis.comparison.matching import Match
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import Fit, fit
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import TOLERANCE, Floats, Ints, Mask, exceeds

COVERAGE_EDGES = np.array([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16])
CHECKS = {
    "slope_above_2": "Slope, > 2 m/s",
    "r2_above_2": "R², > 2 m/s",
    "slope_4_to_16": "Slope, 4–16",
    "r2_4_to_16": "R², 4–16",
    "direction_slope": "Dir. slope",
    "direction_offset": "Dir. offset (°)",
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


@dataclass(frozen=True, eq=False)
class AvailabilityCard:
    """In per cent of all slots in the period: one row a month, and a last row for the whole."""

    months: list[str]
    system: Floats  # any height measured
    processed: Floats  # kept, for each height
    system_met: Mask
    processed_met: Mask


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
            checks += [
                (turn.slope, criteria.direction_slope.grade(turn.slope)),
                (turn.offset, criteria.direction_offset.grade(abs(turn.offset))),
                (turn.r2, criteria.direction_r2.grade(turn.r2)),
            ]
        coverage = np.histogram(speed.x[speed.kept], COVERAGE_EDGES)[0]
        covered = bool((coverage >= criteria.points_per_bin).all())
        cards.append(
            HeightCard(speed.match, above.pairs, dict(zip(CHECKS, checks, strict=False)), coverage, covered)
        )
    return cards


def availability_card(assessment: Assessment, criteria: Criteria) -> AvailabilityCard | None:
    """None where the chosen period misses the data.

    A period that the user set counts in full, so an outage at either end is not overlooked.
    """
    profiles, rows = assessment.profiles, period_rows(assessment)
    if rows.stop <= rows.start:
        return None
    start, end = (assessment.settings[f"verification.{key}"] for key in ("start", "end"))
    first = timegrid.to_slot(start) if start else profiles.first
    count = (timegrid.to_slot(end) if end else profiles.end) - first
    months, edges = timegrid.months(first, count)
    within = np.clip(edges + first - profiles.first, 0, len(profiles))
    slots = np.append(np.diff(edges), count)

    def percent(mask: Mask) -> Floats:
        counts = np.array([mask[a:b].sum(0) for a, b in itertools.pairwise(within)])
        return 100 * np.vstack([counts, counts.sum(0)]) / slots[:, None]

    def floors(monthly: float, overall: float) -> Floats:
        return np.append(np.full(len(months), monthly), overall) - TOLERANCE

    system, processed = percent(profiles.occupied[:, None])[:, 0], percent(assessment.kept)
    return AvailabilityCard(
        months,
        system,
        processed,
        system >= floors(criteria.system_monthly, criteria.system_overall),
        processed >= floors(criteria.processed_monthly, criteria.processed_overall)[:, None],
    )
