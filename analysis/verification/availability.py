"""A device's availability against the acceptance criteria."""

import itertools
from dataclasses import dataclass

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import period_rows
from windsieve.analysis.comparison.criteria import Criteria
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import TOLERANCE, Floats, Mask


@dataclass(frozen=True, eq=False)
class AvailabilityCard:
    """In per cent of all slots in the period: one row a month, and a last row for the whole."""

    months: list[str]
    system: Floats  # any height measured
    processed: Floats  # kept, for each height
    system_met: Mask
    processed_met: Mask
    own_dates: str = ""  # where the verification's settings give it another period than the summary's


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
        ""
        if (first, count) == (profiles.first, len(profiles))
        else f"from {timegrid.spoken(first)} until {timegrid.spoken(first + count)} UTC",
    )
