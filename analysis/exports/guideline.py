"""The fits in rain and clear air, and precision from two units, as plain data for `check --json`."""

from dataclasses import asdict
from typing import Any

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.uncertainty.precision import unit_precision
from windsieve.analysis.verification.rain import rain_splits, weather_fit
from windsieve.analysis.verification.side_by_side import scatter_by_height, why_unlike


def guideline_fields(assessment: Assessment) -> dict[str, Any]:
    """For a device with a reference. A list is empty where its method does not suit the devices."""
    twins = {} if why_unlike(assessment) else scatter_by_height(assessment)
    return {
        "rain": [
            {
                "height": split.match.height,
                "clear": asdict(weather_fit(split.clear)),
                "rain": asdict(weather_fit(split.rain)),
            }
            for split in rain_splits(assessment)
        ],
        "side_by_side": [
            {
                "height": match.height,
                "pairs": found.pairs,
                "scatter": found.scatter,
                "unit_precision": unit_precision(found.scatter),
            }
            for match, found in twins.items()
        ],
    }
