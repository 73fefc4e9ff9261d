"""The card that shows one interval's profile and why a value is in or out."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, Output, html

from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.model import timegrid
from windsieve.analysis.review.reasons import why
from windsieve.analysis.review.telling import telling_profile
from windsieve.components.figures.profile import interval_profile
from windsieve.components.figures.scatter import clicked_row
from windsieve.components.figures.theme import message
from windsieve.components.figures.timeline import MAP_COLUMNS, Buckets
from windsieve.components.later import Part, awaiting, later
from windsieve.components.live import address_key, live
from windsieve.components.widgets import Node, hint, plot_card
from windsieve.server.scene import Scene

_UNASKED: dict[str, Part] = {}


def profile_card(name: str, height: int = 280) -> Node:
    card = plot_card(
        html.Span("Profile", id=f"{name}-time"),
        f"{name}-profile",
        height,
        html.Div(id=f"{name}-why", className="why"),
    )
    return awaiting(_UNASKED[name], card) if name in _UNASKED else card


def live_profile(name: str, *inputs: Input) -> Callable[[Callable[..., Any]], Any]:
    """The live part of a profile card, whose first input chooses the profile.

    Until a click has chosen one, the function gets None for it, and runs only once the sliders rest.
    """
    outputs = [
        Output(f"{name}-time", "children"),
        Output(f"{name}-profile", "figure"),
        Output(f"{name}-why", "children"),
    ]
    choice, *others = inputs
    typed = choice.component_property == "value"

    def register(function: Callable[..., Any]) -> Any:
        def unasked(scene: Scene) -> dict[str, Any]:
            values = (scene.query.get(address_key(other), "") for other in others)
            return dict(
                zip((str(o.component_id) for o in outputs), function(scene, None, *values), strict=True)
            )

        if not typed:
            unasked.__name__ = f"{name}_profile"
            _UNASKED[name] = later(unasked)
        return live(*outputs, *inputs, on_choice=True)(function)

    return register


def show_profile(
    scene: Scene, row: int | None, column: int, prompt: str = "", aside: str = ""
) -> tuple[Any, ...]:
    """`prompt` stands in where there is no row, and `aside` says why this one is shown."""
    if row is None:
        return "Profile", message(prompt), None
    verdict, *reasons = why(scene.assessment, row, column, notes=not scene.view.present)
    words = [html.P([html.Strong(f"{scene.profiles.heights[column]:g} m: "), verdict]), *map(html.P, reasons)]
    return (
        f"Profile at {timegrid.spoken(scene.profiles.first + row)} UTC",
        interval_profile(scene.assessment, row),
        [*words, aside and hint(aside)],
    )


def show_telling(scene: Scene, otherwise: str) -> tuple[Any, ...]:
    row, which = telling_profile(scene.assessment, scene.column)
    return show_profile(
        scene, row, scene.column, "Nothing was measured at this height.", f"{which} {otherwise}"
    )


def show_pair(scene: Scene, pairs: Pairs | None, click: dict[str, Any] | None) -> tuple[Any, ...]:
    row = clicked_row(pairs, click)
    if row is None:
        return show_telling(scene, "")
    aside = "" if click else "This is the pair furthest from the reference. Click a point to see another."
    return show_profile(scene, row, scene.column, aside=aside)


def plotted_slot(time: str | float) -> int:
    """The slot nearest to a time as Plotly reports it."""
    milliseconds = pd.Timestamp(time).value / 1e6 if isinstance(time, str) else time
    return round(milliseconds / timegrid.SLOT_MS)


def clicked_cell(scene: Scene, click: dict[str, Any], period: list[str] | None) -> tuple[int, int]:
    """Row and column for a click on a map.

    A cell may span many intervals; a removed one is the likeliest target.
    """
    point = click["points"][0]
    column = scene.profiles.nearest(float(point["y"]))
    rows = Buckets.of(scene.profiles, scene.rows(period), MAP_COLUMNS).around(plotted_slot(point["x"]))
    interest = 2 * scene.assessment.removed[rows, column] + scene.profiles.measured[rows, column]
    return rows.start + int(np.argmax(interest)), column
