"""The figures for one cycle of scans, recorded or imagined."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import Output, html

from windsieve.analysis.model.scans import Cycle
from windsieve.analysis.spectra.removal import PAGE_DEFAULT, REMOVALS, retrievals
from windsieve.components.figures import spectra
from windsieve.components.results.spectra import (
    direction_sentence,
    removals_table,
    shown_removal,
    sky_sentence,
    speed_sentence,
)
from windsieve.components.widgets import Node, hint, plot_card, row, select, table, table_card
from windsieve.server.scene import Scene

_FIGURES = ("branches", "profile", "before", "after", "stack", "detection")
_ONE_SECOND = (
    "Each speed is of one scan, a second long. It includes that second's gust and a buoy's surge, which no "
    "removal takes out."
)


def choices(name: str, scene: Scene, heights: Sequence[float]) -> list[Node]:
    wanted = scene.resolved.height or 190
    nearest = f"{min(heights, key=lambda height: abs(height - wanted), default=0):g}"
    return [
        select(
            "Removal", REMOVALS, scene.query.get("removal", PAGE_DEFAULT), 215, False, id=f"{name}-removal"
        ),
        select(
            "Focus height",
            {f"{h:g}": f"{h:g} m" for h in sorted(heights, reverse=True)},
            scene.query.get("focus", nearest),
            90,
            False,
            id=f"{name}-focus",
        ),
    ]


def cards(name: str) -> list[Node]:
    return [
        row(
            plot_card("The two branches", f"{name}-branches", 330),
            plot_card("Profile", f"{name}-profile", 330),
        ),
        row(
            plot_card("Before removal, with the fit", f"{name}-before", 270),
            plot_card("After removal", f"{name}-after", 270),
        ),
        table_card("Speed by each removal (m/s)", f"{name}-removals", hint(_ONE_SECOND)),
        row(
            plot_card("Spectra along the wind", f"{name}-stack", 330),
            plot_card("Cloud detection", f"{name}-detection", 280, html.Div(id=f"{name}-verdict")),
        ),
    ]


def outputs(name: str) -> list[Output]:
    return [
        Output(f"{name}-answer", "children"),
        Output(f"{name}-verdict", "children"),
        Output(f"{name}-removals", "children"),
        *(Output(f"{name}-{f}", "figure") for f in _FIGURES),
    ]


def show_cycle(scene: Scene, cycle: Cycle, removal: str, focus: str, lead: str = "") -> tuple[Any, ...]:
    values, scans = scene.raw_settings.of("spectra"), cycle.scans
    found = retrievals(scans, removal, values)
    lacking = (
        " Motion-aware removal needs roll and pitch, which these spectra do not have."
        if removal == "motion-aware" and removal not in found
        else ""
    )
    removal = shown_removal(found, removal)
    scan = int(np.argmin(np.abs(scans.focus - float(focus or 0))))
    sky, direction = found[removal].sky, found[removal].direction[scan]
    return (
        lead + speed_sentence(cycle, found, removal, scan, values) + lacking,
        hint(f"{sky_sentence(sky, values)} {direction_sentence(scans, direction)}"),
        table(removals_table(cycle, found, values)),
        spectra.two_branches(found["two-peak"], scan),
        spectra.retrieved_profiles(found, cycle.truth, removal, values),
        spectra.scan_image(found["none"], scan),
        spectra.scan_image(found[removal], scan),
        spectra.stacked(found["automatic"]),
        spectra.detection(sky, values),
    )
