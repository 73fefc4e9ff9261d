"""What the pages that offer files share."""

from dash import html

from windsieve.analysis.exports.wide import Position, position
from windsieve.components.widgets import Node, button, hint, text_input, toolbar
from windsieve.server.actions import Fields
from windsieve.server.scene import Scene


def offers(*files: tuple[str, str, str]) -> Node:
    return html.Div(
        [part for label, name, text in files for part in (button(label, download=name), hint(text))],
        className="export",
    )


def place_inputs(scene: Scene) -> Node:
    place = None if scene.view.neutral else position(scene.device)
    return toolbar(
        *(
            text_input(f"{name.capitalize()} (°)", name, place and place[i], 130)
            for i, name in enumerate(("latitude", "longitude"))
        )
    )


def file_name(scene: Scene, ending: str) -> str:
    name = scene.device.name
    return f"{name} simulated {ending}" if scene.device.simulated else f"{name} {ending}"


def place_given(scene: Scene, fields: Fields) -> Position | None:
    given = [fields.optional_number(name, f"The {name}") for name in ("latitude", "longitude")]
    return None if scene.view.neutral and given == [None, None] else position(scene.device, *given)
