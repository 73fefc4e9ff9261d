"""`/spectra`: was it the wind, or a cloud?"""

from dash import html

from windsieve.analysis.simulate.what_if import DIALS
from windsieve.analysis.spectra.removal import SPECTRA
from windsieve.components.controls import dials, group_controls
from windsieve.components.panel import side_panel
from windsieve.components.shell import Page
from windsieve.components.widgets import Node, method
from windsieve.pages.spectra import recorded, what_if
from windsieve.server.scene import Scene

_AWARE = (
    "Tilt moves the cloud's peak between the 800 m scan and the measuring scan, so the published subtraction "
    "misses it. This fits the cloud's wind along the true beam directions, moves the cloud spectrum to where "
    "that wind puts it on each later beam, subtracts, and fits along the true directions. It is ours and "
    "experimental: it needs accurate attitude, ignores heave and surge, and has not met real cloud spectra."
)


def _panel(scene: Scene) -> Node:
    controls = group_controls(SPECTRA)
    methods = [method(SPECTRA.method, SPECTRA.source), method(_AWARE, title="Motion-aware removal")]
    if scene.query.get("tab") == "what-if":
        return side_panel(
            "The sky", *dials("sky", DIALS, scene.query), html.H3("Removal"), *controls[:-1], *methods
        )
    has_files = any(entry.from_file for entry in scene.campaign.spectra.values())
    return side_panel("Removal", *(controls if has_files else controls[:-1]), *methods)


PAGE = Page(
    "/spectra",
    "Spectra",
    {"recorded": ("At a time", recorded.layout), "what-if": ("What if", what_if.layout)},
    analysis=False,
    own_panel=_panel,
    needs_device=False,
)
