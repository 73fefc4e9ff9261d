"""Settings that are not a filter's."""

from windsieve.analysis import sources
from windsieve.analysis.directions import parse_sectors
from windsieve.analysis.parameters import Group, Number, Switch, Text
from windsieve.analysis.timegrid import to_slot

MONTHLY_TARGET = Group(
    "monthly_target",
    "Monthly target",
    (Number("availability", "Availability to reach", "%", 80, (50, 100, 1), (0, 100), published=True),),
    method="In each month and height that falls short, re-admits values that only the availability and CNR filters "
    "removed, a whole bin of the uncertainty table at a time, least added uncertainty first.",
    source=sources.VAISALA,
    switched=True,
)

SCORING = Group(
    "scoring",
    "Scoring",
    (
        Number(
            "bad_deviation", "Bad means off by more than", "m/s", 2, (0.5, 5, 0.1), (0, 100), published=True
        ),
    ),
    method="Sensitivity is the share of bad values removed, specificity the share of good values kept, and "
    "precision the share of removed values that are bad, all over concurrent measured pairs. Strict filters "
    "flatter slope and R², so read them beside availability.",
    source=sources.FUGRO,
)

VERIFICATION = Group(
    "verification",
    "Comparison",
    (
        Text("start", "From (UTC)", "2020-05-01", to_slot),
        Text("end", "Until, not including", "2020-06-01", to_slot),
        Text("sectors", "Only wind from (°)", "200-20", parse_sectors),
        Number("min_speed", "Reference above", "m/s", 2, (0, 10, 0.5), (0, 200), published=True),
        Number("max_speed", "Reference up to", "m/s", 75, (5, 75, 1), (0, 200)),
        Switch("interpolate", "Interpolate the reference"),
    ),
)

BUDGET = Group(
    "budget",
    "Uncertainty budget",
    (
        Number("reference", "Reference sensor", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("mounting", "Mounting", "%", 0.5, (0, 5, 0.1), (0, 100)),
        Number("site", "Site", "%", 0.5, (0, 5, 0.1), (0, 100)),
    ),
    method="Each bin's uncertainty is the root sum of squares of the mean deviation, the standard error of the "
    "device's mean, and the three terms that you enter. Their defaults are those of the source's worked example: "
    "replace them with your own.",
    source=sources.RP15,
)

UNCERTAINTY = Group(
    "uncertainty",
    "Uncertainty",
    (Number("base", "Base uncertainty", "% of speed", 0, (0, 5, 0.1), (0, 100)),),
    method="The base is your uncertainty from classification and verification. The table's additional term is "
    "added to it in quadrature.",
    source=sources.VAISALA,
)

RECONSTRUCTION = Group(
    "reconstruction",
    "Reconstruction",
    (
        Number("cnr_cutoff", "Beam CNR at least", "dB", -23, (-30, -10, 0.5), (-100, 50), published=True),
        Number("radial_uncertainty", "Line-of-sight uncertainty", "m/s", 0.2, (0.05, 1, 0.01), (0, 10)),
    ),
    method="Scalar averages the speeds from every four consecutive valid beams; vector averages each beam first; "
    "hybrid is two thirds scalar and one third vector. The guideline publishes no line-of-sight uncertainty: "
    "enter your own.",
    source=sources.VAISALA,
)

OPTIONS = (MONTHLY_TARGET, SCORING, VERIFICATION, BUDGET, UNCERTAINTY, RECONSTRUCTION)
