"""What `windsieve check` prints on turbulence and rain."""

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import default_column
from windsieve.analysis.comparison.turbulence_criteria import TiCriteria
from windsieve.analysis.verification.rain import rain_splits
from windsieve.analysis.verification.turbulence import KINDS, at_nearest_height, verify_heights
from windsieve.commands.output import print_table
from windsieve.components.results import rain, turbulence


def print_turbulence(assessment: Assessment, criteria: TiCriteria) -> None:
    if every := verify_heights(assessment, criteria):
        print_table("TI verification", turbulence.heights_table(every))
    for found in at_nearest_height(every, default_column(assessment)):
        print_table(f"{KINDS[found.kind]} TI by speed, at {found.match.label}", turbulence.bins_table(found))
        remarks = turbulence.grounds_sentence(assessment, found), *turbulence.cautions(assessment, found)
        for line in (turbulence.finding(found), *remarks):
            print(f"  {line}")


def print_rain(assessment: Assessment) -> None:
    if splits := [split for split in rain_splits(assessment) if split.rain.used.size]:
        print_table("Speed in rain and in clear air, with 95 % intervals", rain.splits_table(splits))
