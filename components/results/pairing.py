"""Which pairs a figure rests on, in words."""

from collections.abc import Sequence

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.verification.grounds import grounds
from windsieve.components.results.verification import restrictions


def pairs_grounds(assessment: Assessment, pairs: Sequence[int] = (), criteria: str = "") -> str:
    return f"{grounds(assessment, pairs, criteria).sentence} Using {restrictions(assessment)}."
