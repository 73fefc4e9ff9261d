"""The card that shows one interval's profile and why a value is in or out."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, Output, dcc, html

from windsieve.analysis.model import timegrid
from windsieve.analysis.review.reasons import why
from windsieve.components.figures.profile import interval_profile
from windsieve.components.figures.theme import message
from windsieve.components.figures.timeline import MAP_COLUMNS, Buckets
from windsieve.components.live import live
from windsieve.components.widgets import Node, plot_card
from windsieve.server.scene import Scene


def profile_card(name: str, height: int = 280) -> Node:
    return plot_card(
        html.Span("Profile", id=f"{name}-time"),
        f"{name}-profile",
        height,
        html.Div(id=f"{name}-why", className="why"),
        dcc.Store(f"{name}-gate"),
    )


def live_profile(name: str, *inputs: Input) -> Callable[[Callable[..., Any]], Any]:
    """The callback of a profile card. It rests until its first input has chosen something."""
    return live(
        Output(f"{name}-time", "children"),
        Output(f"{name}-profile", "figure"),
        Output(f"{name}-why", "children"),
        *inputs,
        gate=f"{name}-gate",
    )


def show_profile(scene: Scene, row: int | None, column: int, prompt: str = "") -> tuple[Any, ...]:
    if row is None:
        return "Profile", message(prompt), None
    verdict, *reasons = why(scene.assessment, row, column, notes=not scene.view.present)
    words = [html.P([html.Strong(f"{scene.profiles.heights[column]:g} m: "), verdict]), *map(html.P, reasons)]
    return (
        f"Profile at {timegrid.spoken(scene.profiles.first + row)} UTC",
        interval_profile(scene.assessment, row),
        words,
    )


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
