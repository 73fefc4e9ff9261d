"""Filters on how much signal a lidar had.

    availability  flags a 10-minute availability under the minimum (%), so 80 passes at 80
    cnr           flags a mean carrier-to-noise ratio at or under the minimum (dB), so -20 fails at -20

A value whose availability or CNR is missing is not flagged. The thresholds are from Black (Vaisala),
"WindCube Data Filtering Guidelines", sections 5.1 and 5.2.
"""

from windsieve.analysis.filters.base import Filter, needs
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import TOLERANCE, below
from windsieve.analysis.model.parameters import Number

AVAILABILITY = Filter(
    name="availability",
    label="Availability",
    parameters=(Number("minimum", "At least", "%", 80, (0, 100, 1), (0, 100), published=True),),
    method="Keeps a value if at least this share of its 10 minutes gave valid samples.",
    source=sources.VAISALA,
    flag=lambda profiles, p: below(profiles.values["availability"], p["minimum"]),
    explain=lambda profiles, p, row, column: (
        f"availability was {profiles.values['availability'][row, column]:.4g} %, under {p['minimum']:g} %"
    ),
    stricter=lambda p: {"minimum": min(p["minimum"] + 5, 100)},
    lacks=needs("This device reports neither availability nor packets.", "availability"),
)

CNR = Filter(
    name="cnr",
    label="CNR",
    parameters=(Number("minimum", "Above", "dB", -20, (-30, 0, 0.5), (-100, 50), published=True),),
    method=(
        "Keeps a value if its mean carrier-to-noise ratio is above the threshold. A weak signal adds noise."
    ),
    source=sources.VAISALA,
    flag=lambda profiles, p: profiles.values["cnr"] <= p["minimum"] + TOLERANCE,
    explain=lambda profiles, p, row, column: (
        f"CNR was {profiles.values['cnr'][row, column]:.4g} dB, not above {p['minimum']:g} dB"
    ),
    stricter=lambda p: {"minimum": min(p["minimum"] + 1, 50)},
    lacks=needs("This device reports no CNR.", "cnr"),
)
