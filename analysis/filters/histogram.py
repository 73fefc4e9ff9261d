"""The histogram filter: a second, faster mode among an interval's unaveraged speeds."""

from windsieve.analysis.filters.base import Filter, needs
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import TOLERANCE, Mask
from windsieve.analysis.model.parameters import Number, Values
from windsieve.analysis.model.profiles import Profiles


def _flag(profiles: Profiles, p: Values) -> Mask:
    """Where an interval's unaveraged speeds hold a distinct, faster second group, (time, height).

        mode_gap >= gap (m/s)  and  mode_share >= share (%)  and  mode_separation >= separation

    The three quantities are found on import, by `ingest.modes.speed_modes`. They are NaN for an interval of
    fewer than 10 samples, which is never flagged.

    Fugro, "Below the clouds", filter 5, names the idea and gives no formula. This one is ours.
    """
    values = profiles.values
    return (
        (values["mode_gap"] >= p["gap"] - TOLERANCE)
        & (values["mode_share"] >= p["share"] - TOLERANCE)
        & (values["mode_separation"] >= p["separation"])
    )


def _explain(profiles: Profiles, _: Values, row: int, column: int) -> str:
    share, gap = (profiles.values[name][row, column] for name in ("mode_share", "mode_gap"))
    return f"{share:.0f} % of the samples formed a second mode {gap:.1f} m/s above the first"


HISTOGRAM = Filter(
    name="histogram",
    label="Histogram",
    parameters=(
        Number("gap", "Second mode above first", "m/s", 2, (0.5, 8, 0.1), (0, 100)),
        Number("share", "Share of samples", "%", 10, (0, 60, 1), (0, 100)),
        Number("separation", "Separation", "", 4, (2, 8, 0.1), (0, 100)),
    ),
    method="Splits an interval's unaveraged speeds into two groups, and removes the value where the faster "
    "group is far enough above the slower, large enough, and distinct. Separation is the gap over the "
    "groups' own spread; one plain peak gives about 2.7. The source gives no formula; this one is ours.",
    source=sources.FUGRO,
    flag=_flag,
    explain=_explain,
    lacks=needs(
        "Needs fast data: a ZX fast CSV or a WindCube .rtd file.", "mode_gap", "mode_share", "mode_separation"
    ),
    stricter=lambda p: {"gap": 0.8 * p["gap"], "share": 0.8 * p["share"]},
    cloud=True,
    ours=True,
)
