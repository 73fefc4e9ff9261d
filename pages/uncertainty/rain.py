"""The rain marker."""

from typing import Any

from dash import Output

from windsieve.analysis.filters.precipitation import PRECIPITATION
from windsieve.analysis.model.arrays import share
from windsieve.analysis.model.wording import count
from windsieve.components.controls import setting
from windsieve.components.figures.uncertainty import rain_thresholds
from windsieve.components.live import live
from windsieve.components.results.table import percent
from windsieve.components.suitability import unsuited
from windsieve.components.widgets import Node, answer, hint, plot_card, toolbar
from windsieve.server.scene import Scene


def layout(scene: Scene) -> Node:
    return unsuited(scene, PRECIPITATION.lacks, "/uncertainty", "rain") or [
        answer("rain-answer"),
        toolbar(setting("precipitation.factor", switches_on=False)),
        plot_card(
            "Vertical speed by direction",
            "rain-figure",
            380,
            hint(f"{PRECIPITATION.method} Source: {PRECIPITATION.source}."),
        ),
    ]


@live(Output("rain-answer", "children"), Output("rain-figure", "figure"))
def show_rain(scene: Scene) -> tuple[Any, ...]:
    assessment = scene.assessment
    assert assessment.rain is not None
    wet = int(assessment.rain[:, scene.column].sum())
    fate = (
        "They are removed"
        if assessment.runs("precipitation")
        else "Their horizontal speeds are not removed for it"
    )
    sentence = (
        f"At {scene.height:g} m, rain is marked in {count(wet, 'interval')} "
        f"({percent(share(wet, assessment.effect(scene.column).measured))}). {fate}."
    )
    return sentence, rain_thresholds(assessment, scene.column)
