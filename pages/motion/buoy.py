"""How the buoy moved."""

from typing import Any

from dash import Output

from windsieve.analysis.motion.correction import lacks_motion
from windsieve.components.figures import motion as figures
from windsieve.components.live import live
from windsieve.components.results import motion
from windsieve.components.suitability import unsuited
from windsieve.components.widgets import Node, answer, hint, link, plot_card, row, table, table_card
from windsieve.server.scene import Scene

_ESTIMATES = (
    "The second estimate is ours. It scans once a second through the motion as it was recorded, "
    "and so assumes neither one period nor equal roll and pitch."
)


def without_motion(scene: Scene, tab: str) -> Node:
    return unsuited(
        scene,
        lacks_motion,
        "/motion",
        tab,
        link("Open the calculator", scene.resolved.address("/motion", tab="calculator")),
    )


def layout(scene: Scene) -> Node:
    return without_motion(scene, "buoy") or [
        answer("buoy-answer"),
        row(
            plot_card(
                "Amplitude",
                "buoy-amplitude",
                figure=figures.roll_against_pitch(scene.profiles, "amplitude", "°"),
            ),
            plot_card(
                "Period", "buoy-period", figure=figures.roll_against_pitch(scene.profiles, "period", "s")
            ),
        ),
        plot_card(
            "Two estimates of the added turbulence",
            "buoy-estimates",
            300,
            hint(_ESTIMATES),
            figure=figures.two_estimates(scene.profiles),
        ),
        table_card("Commonest cases, at this height", "buoy-cases"),
    ]


@live(Output("buoy-answer", "children"), Output("buoy-cases", "children"))
def show_cases(scene: Scene) -> tuple[Any, ...]:
    return motion.motion_sentence(scene.assessment), table(
        motion.cases_table(scene.assessment, scene.column), "No kept record has motion data."
    )
