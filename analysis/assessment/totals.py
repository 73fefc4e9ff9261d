"""The uncertainty of an assessment's kept values."""

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.uncertainty.records import Totals, group_totals


def totals(assessment: Assessment, by: str, column: int, within: Mask | None = None) -> Totals:
    """See `group_totals`. `within` replaces the kept mask."""
    mask = assessment.kept if within is None else within
    return group_totals(assessment.profiles, mask, by, column, assessment.settings["uncertainty.base"])
