"""Precision from two units side by side."""

from typing import Any

from dash import Output, html

from windsieve.analysis.model import sources
from windsieve.analysis.verification.side_by_side import has_signal, scatter_by_height, scatter_by_signal
from windsieve.components.live import live
from windsieve.components.reference import no_reference
from windsieve.components.results import side_by_side
from windsieve.components.results.pairing import pairs_grounds
from windsieve.components.suitability import unsuited
from windsieve.components.widgets import Node, answer, hint, method, table, table_card
from windsieve.server.scene import Scene


def layout(scene: Scene) -> Node:
    if missing := unsuited(scene, lambda _: None, "/uncertainty", "precision"):
        return missing
    if scene.assessment.reference is None:
        return no_reference(scene)
    return [
        answer("precision-answer"),
        hint("", "precision-grounds"),
        table_card(
            "By height", "precision-heights", method(side_by_side.METHOD, f"{sources.VAISALA}, section 7.3")
        ),
        html.Div(
            table_card("By availability and CNR", "precision-signal", hint(side_by_side.SIGNAL_METHOD)),
            hidden=not has_signal(scene.assessment),
        ),
    ]


@live(*(Output(f"precision-{name}", "children") for name in ("answer", "grounds", "heights", "signal")))
def show_precision(scene: Scene) -> tuple[Any, ...]:
    assessment = scene.assessment
    found = scatter_by_height(assessment)
    return (
        side_by_side.precision_sentence(assessment, found),
        pairs_grounds(assessment),
        table(side_by_side.heights_table(assessment, found), "No common height has a kept pair."),
        table(
            side_by_side.signal_table(assessment, scatter_by_signal(assessment)), "No group has three pairs."
        ),
    )
