"""The scatter and fits at one height, and tables for every height and sector."""

from typing import Any

from dash import Input, Output, html

from windsieve.analysis.assessment.pairs import has_both, pair
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.findings.faults import comparable
from windsieve.analysis.review.lasso import Points, points_of
from windsieve.components.figures import scatter
from windsieve.components.figures.names import Names
from windsieve.components.figures.theme import message
from windsieve.components.grounds import grounded
from windsieve.components.inspection import live_profile, profile_card, show_pair
from windsieve.components.live import live
from windsieve.components.reference import no_match
from windsieve.components.results import verification
from windsieve.components.results.filtering import filters_in_words
from windsieve.components.widgets import (
    Node,
    answer,
    hint,
    method,
    plot_card,
    row,
    segments,
    table,
    table_card,
)
from windsieve.pages.review.lasso import lasso, lassoable
from windsieve.server.scene import Scene

QUANTITY = Input("compare-quantity", "value")
_METHOD = (
    "Least squares of the device on the reference, over intervals that both keep. "
    "Directions are first unwrapped to within 180° of the reference. "
    "The ± figures are 95 % intervals that allow for errors drifting over hours or days. "
    "A drift slower than the whole period cannot be told from a bias. "
    "Where points crowd they are shaded by density, and markers are thinned; the counts are exact."
)


def quantity_choice(scene: Scene) -> Node:
    offered = {
        name: label
        for name, label in comparable(scene.assessment).items()
        if has_both(scene.assessment, name)
    }
    short = {name: label.replace("Standard deviation", "Std") for name, label in offered.items()}
    return segments("compare-quantity", short, scene.query.get("quantity"))


def layout(scene: Scene) -> Node:
    return [
        answer("compare-answer"),
        row(
            plot_card("", "compare-scatter", 420, lasso("compare-scatter"), tools=quantity_choice(scene)),
            table_card("Fits", "compare-fits", html.Div(id="compare-note"), method(_METHOD)),
            kind="wide-left",
        ),
        profile_card("compare"),
    ]


def pairs_of(scene: Scene, quantity: str) -> Pairs | None:
    if scene.match is None or quantity not in comparable(scene.assessment):
        return None
    return pair(scene.assessment, scene.match, quantity)


def _answer(scene: Scene, pairs: Pairs, quantity: str) -> Node:
    sentence = verification.regression_sentence(scene.assessment, pairs, quantity)
    return grounded(sentence, scene.assessment, pairs.fit.pairs)


@live(
    *(Output(f"compare-{name}", "children") for name in ("answer", "fits", "note")),
    Output("compare-scatter", "figure"),
    QUANTITY,
)
def show_regression(scene: Scene, quantity: str) -> tuple[Any, ...]:
    pairs, reference = pairs_of(scene, quantity), scene.assessment.reference
    if pairs is None or reference is None:
        return no_match(scene), None, None, message("No reference at this height.")
    return (
        _answer(scene, pairs, quantity),
        table(verification.fit_table(pairs, quantity)),
        hint(
            f"Using {verification.restrictions(scene.assessment)}. The reference's own filters: "
            f"{filters_in_words(reference)}."
        ),
        scatter.regression(pairs, quantity, Names.of(scene.assessment)),
    )


@lassoable("compare-scatter", QUANTITY)
def regression_points(scene: Scene, quantity: str) -> Points | None:
    pairs = pairs_of(scene, quantity)
    return points_of(pairs, pairs.in_range) if pairs else None


@live_profile("compare", Input("compare-scatter", "clickData"), QUANTITY)
def show_point(scene: Scene, click: dict[str, Any] | None, quantity: str) -> tuple[Any, ...]:
    return show_pair(scene, pairs_of(scene, quantity) or pairs_of(scene, "speed"), click)


def tables_layout(scene: Scene) -> Node:
    return [
        answer("tables-answer"),
        table_card("Every common height", "tables-heights", method(_METHOD), tools=quantity_choice(scene)),
        table_card("By sector, at the chosen height", "tables-sectors"),
    ]


@live(*(Output(f"tables-{name}", "children") for name in ("answer", "heights", "sectors")), QUANTITY)
def show_tables(scene: Scene, quantity: str) -> tuple[Any, ...]:
    heights, pairs = (
        table(verification.regression_table(scene.assessment, quantity), "No common height."),
        pairs_of(scene, quantity),
    )
    if pairs is None:
        return no_match(scene), heights, None
    sectors = table(verification.sector_table(scene.assessment, pairs, quantity), "No pair has a direction.")
    return _answer(scene, pairs, quantity), heights, sectors
