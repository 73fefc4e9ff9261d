"""Pinned views of the turbulence, rain, inflow and side-by-side tabs."""

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import match_at
from windsieve.analysis.assessment.vertical import inflow_at, lacks_inflow
from windsieve.analysis.comparison.turbulence_criteria import USES, TiCriteria
from windsieve.analysis.verification.side_by_side import scatter_by_height
from windsieve.analysis.verification.turbulence import KINDS, verify_ti
from windsieve.components.figures.rain import inflow_angles, rain_thresholds
from windsieve.components.figures.theme import Figure
from windsieve.components.figures.turbulence import ti_by_speed, ti_error
from windsieve.components.results import rain, side_by_side, turbulence


def pinned_tab(
    query: dict[str, str], a: Assessment, column: int, criteria: TiCriteria
) -> tuple[str, tuple[Figure, ...]] | None:
    """The tab's finding and figures. None for any other tab, or one with nothing to show."""
    tab, kind, use = query.get("tab"), query.get("kind", ""), query.get("use", "")
    if tab == "turbulence" and (match := match_at(a, column)):
        found = verify_ti(a, match, criteria, kind if kind in KINDS else "ti")
        if found is None:
            return None
        bias = ti_error(found, "mrbe", use if use in USES else "site_suitability")
        return f"{turbulence.finding(found)} {turbulence.grounds_sentence(a, found)}", (
            ti_by_speed(found),
            bias,
        )
    if tab == "rain" and a.rain is not None:
        return rain.rain_sentence(a, column), (rain_thresholds(a, column),)
    if tab == "inflow" and not lacks_inflow(a.device):
        inflow = inflow_at(a, column)
        figure = inflow_angles(inflow, inflow_at(a, column, with_rain=True), column)
        return rain.inflow_sentence(inflow, a.profiles.heights[column]), (figure,)
    if tab == "precision" and a.reference:
        return side_by_side.precision_sentence(a, scatter_by_height(a)), ()
    return None
