"""Which filter removed what."""

from typing import Any

from dash import Input, Output, State, clientside_callback, dcc, html

from windsieve.analysis.filters.shear import CLOSE_SPACING
from windsieve.analysis.resource.estimate import Resource
from windsieve.components.figures import bench, timeline
from windsieve.components.inspection import (
    clicked_cell,
    live_profile,
    profile_card,
    show_profile,
    show_telling,
)
from windsieve.components.later import awaiting, later
from windsieve.components.live import PERIOD, live
from windsieve.components.results import filtering
from windsieve.components.results import resource as results
from windsieve.components.shell import zoomable
from windsieve.components.widgets import Node, answer, button, method, note, plot_card, row, table, table_card
from windsieve.server.actions import Done, Fields, action
from windsieve.server.scene import Scene


def layout(_: Scene) -> Node:
    return [
        answer("effect-answer"),
        awaiting(show_split_in_words, answer("effect-estimate")),
        html.Div(id="effect-advice"),
        plot_card(
            "What removed what: darker is more",
            "effect-map",
            270,
            tools=button("Whole period", "when-zoomed", command="unzoom"),
        ),
        row(profile_card("effect"), plot_card("Removed by each filter", "effect-removals", 320)),
        table_card("By height", "effect-table"),
        awaiting(show_split, table_card("The shift, split", "effect-split", method(results.SPLIT_METHOD))),
        dcc.Store("effect-cell"),
    ]


def _advice(scene: Scene) -> Node:
    """The warning itself is under the headline strip, as on every page."""
    remedy = button(
        f"Use {CLOSE_SPACING:g} m minimum spacing", set={"shear_gradient.min_spacing": CLOSE_SPACING}
    )
    text = "A minimum spacing stops close heights from tripping the shear gradient filter."
    return scene.assessment.close_heights and note(text, remedy, tone="info")


@live(
    Output("effect-answer", "children"),
    Output("effect-advice", "children"),
    Output("effect-map", "figure"),
    Output("effect-removals", "figure"),
    Output("effect-table", "children"),
    PERIOD,
)
def show_effect(scene: Scene, period: list[str] | None) -> tuple[Any, ...]:
    assessment = scene.assessment
    return (
        filtering.effect_sentence(assessment, scene.column),
        _advice(scene),
        timeline.removal_map(assessment, scene.rows(period)),
        bench.removals_by_height(assessment),
        table(filtering.effect_table(assessment)),
    )


@later
def show_split_in_words(scene: Scene) -> dict[str, str]:
    return {"effect-estimate": results.estimate_and_split(Resource(scene.assessment).at(scene.column))}


@later
def show_split(scene: Scene) -> dict[str, Node]:
    return {"effect-split": table(results.split_table(Resource(scene.assessment)))}


@action
def choose_cell(scene: Scene, fields: Fields) -> Done:
    return Done(data=clicked_cell(scene, fields["click"], fields.get("period")))


# Fixed at the click, so that moving a slider afterwards keeps showing the same profile.
clientside_callback(
    """function (click, period, before) {
        const failed = (error) => (windsieve.failed(error), before);
        return windsieve.send("choose_cell", {click, period}).then(({data}) => data, failed);
    }""",
    Output("effect-cell", "data"),
    Input("effect-map", "clickData"),
    State("period", "data"),
    State("effect-cell", "data"),
    prevent_initial_call=True,
)


@live_profile("effect", Input("effect-cell", "data"))
def show_cell(scene: Scene, cell: tuple[int, int] | None) -> tuple[Any, ...]:
    return show_profile(scene, *cell) if cell else show_telling(scene, "Click the map to see another.")


zoomable("effect-map")
