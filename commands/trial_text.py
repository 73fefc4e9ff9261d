"""The part of `windsieve check` that follows a running trial."""

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import default_column, match_at, pair
from windsieve.analysis.comparison.criteria import Criteria
from windsieve.analysis.verification.progress import week_by_week
from windsieve.analysis.verification.scorecard import HeightCard
from windsieve.commands.output import print_table
from windsieve.components.results import trial


def print_trial(assessment: Assessment, cards: list[HeightCard], criteria: Criteria) -> None:
    """The weeks are those of one height. The JSON has them all."""
    if (short := trial.short_table(cards)).rows:
        print_table("Bins that are still short", short)
    match = match_at(assessment, default_column(assessment))
    pairs = pair(assessment, match) if match else None
    if pairs and len(weeks := week_by_week(assessment, pairs, criteria)) > 1:
        print_table(f"Week by week at {pairs.match.label}. {trial.WEEKS_NOTE}", trial.weeks_table(weeks))
