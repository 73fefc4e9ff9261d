"""Turbulence before and after the correction."""

from typing import Any

import numpy as np
from dash import Input, Output, html

from windsieve.analysis.assessment.pairs import pair
from windsieve.analysis.motion.correction import MOTION, motion_of
from windsieve.components.controls import group_controls
from windsieve.components.figures import motion as figures
from windsieve.components.figures import resource
from windsieve.components.figures.theme import Figure, message
from windsieve.components.live import live
from windsieve.components.results import motion
from windsieve.components.widgets import (
    Node,
    answer,
    hint,
    method,
    note,
    plot_card,
    row,
    segments,
    table,
    table_card,
)
from windsieve.pages.motion.buoy import without_motion
from windsieve.server.scene import Scene

_TITLES = {"ti": "TI", "speed_std": "σ (m/s)"}
_FEW = 60  # intervals of motion


def layout(scene: Scene) -> Node:
    if missing := without_motion(scene, "correction"):
        return missing
    controls = group_controls(MOTION)[: None if "spatial_variation" in scene.profiles.values else 2]
    return [
        answer("correction-answer"),
        note(motion.PULSED_LIMIT) if scene.device.instrument != "continuous" else None,
        html.Div(
            [
                html.Div(controls, className="control-grid"),
                hint(motion.LIMITS),
                method(MOTION.method, MOTION.source),
            ],
            className="card",
        ),
        plot_card(
            "Turbulence, measured and corrected", "correction-classes", 260, html.Div(id="correction-note")
        ),
        table_card(
            "Against the reference, under each law",
            "correction-laws",
            hint("All laws are judged on the records that every one of them can solve."),
        ),
        row(
            plot_card(
                "Before",
                "correction-before",
                300,
                tools=segments(
                    "correction-quantity", {"ti": "TI", "speed_std": "σ"}, scene.query.get("quantity")
                ),
            ),
            plot_card("After", "correction-after", 300),
        ),
    ]


def _scatters(scene: Scene, quantity: str) -> list[Figure]:
    before, after = (
        pair(scene.assessment, scene.match, name) if scene.match else None
        for name in (quantity, f"{quantity}_corrected")
    )
    if not before or not after or not before.used.size:
        return [message("Needs a reference with turbulence at this height.")] * 2
    # One far outlier at low speed would squeeze the rest into a corner.
    limits = (
        0.0,
        1.15 * float(np.percentile(np.r_[before.x[before.used], before.y[before.used]], 99.9)) or 1.0,
    )
    variation = scene.profiles.values.get("spatial_variation")
    return [
        figures.turbulence_scatter(
            pairs, limits, _TITLES[quantity], None if variation is None else variation[:, scene.column]
        )
        for pairs in (before, after)
    ]


@live(
    *(Output(f"correction-{name}", "children") for name in ("answer", "laws", "note")),
    *(Output(f"correction-{name}", "figure") for name in ("classes", "before", "after")),
    Input("correction-quantity", "value"),
)
def show_correction(scene: Scene, quantity: str) -> tuple[Any, ...]:
    assessment, column = scene.assessment, scene.column
    both, measured, corrected = motion.ti_series(assessment, column)
    series = {"Measured": measured, "Corrected": corrected}
    if np.isfinite(motion_of(scene.profiles).amplitude).sum() < _FEW:
        kept = {name: np.where(assessment.kept[:, column], ti, np.nan) for name, ti in series.items()}
        classes, text = (
            figures.turbulence_in_time(scene.profiles, kept),
            "Too few intervals have motion data to bin by speed, so each is shown.",
        )
    else:
        classes = resource.turbulence(
            scene.profiles.speed[:, column][both], {name: ti[both] for name, ti in series.items()}
        )
        text = "Representative TI (mean plus 1.28 standard deviations) against the IEC classes."
    laws = table(
        motion.laws_table(assessment, column),
        "Needs a reference with turbulence at this height. The correction itself does not.",
    )
    return (
        motion.correction_sentence(assessment, column),
        laws,
        hint(text),
        classes,
        *_scatters(scene, quantity),
    )
