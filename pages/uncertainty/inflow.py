"""The inflow angle by sector."""

from typing import Any

from dash import Output

from windsieve.analysis.assessment.vertical import inflow_at, lacks_inflow
from windsieve.analysis.model import sources
from windsieve.components.figures.rain import inflow_angles
from windsieve.components.live import live
from windsieve.components.results import rain
from windsieve.components.suitability import unsuited
from windsieve.components.widgets import Node, answer, hint, method, plot_card, table, table_card
from windsieve.server.scene import Scene


def layout(scene: Scene) -> Node:
    return unsuited(scene, lacks_inflow, "/uncertainty", "inflow") or [
        answer("inflow-answer"),
        plot_card(
            "Inflow angle by direction",
            "inflow-figure",
            300,
            hint("", "inflow-remark"),
            method(rain.INFLOW_METHOD, f"{sources.VAISALA}, section 8.1.2"),
        ),
        table_card("By sector", "inflow-table"),
    ]


@live(
    *(Output(f"inflow-{name}", "children") for name in ("answer", "remark", "table")),
    Output("inflow-figure", "figure"),
)
def show_inflow(scene: Scene) -> tuple[Any, ...]:
    assessment, column = scene.assessment, scene.column
    found = inflow_at(assessment, column)
    return (
        rain.inflow_sentence(found, scene.height),
        rain.inflow_remark(assessment, column),
        table(rain.inflow_table(found), "No records."),
        inflow_angles(found, inflow_at(assessment, column, with_rain=True), column),
    )
