"""Parts of a page that follow its view and thresholds.

They are declared like Dash callbacks, but assets/live.mjs asks for them itself. Dash would weigh every
page's callbacks at each move of a slider, which takes longer than the filtering.
"""

import json
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from dash import Input, Output, clientside_callback
from flask import Blueprint, Response, abort, request
from plotly.io.json import to_json_plotly

from windsieve.components.figures.theme import enlarged
from windsieve.components.jobs import StillWorkingError
from windsieve.components.widgets import Node
from windsieve.server.context import message_for
from windsieve.server.scene import Scene, View

F = TypeVar("F", bound=Callable[..., Any])
PERIOD = Input("period", "data")
routes = Blueprint("live", __name__)


class Live(NamedTuple):
    function: Callable[..., Any]
    outputs: list[Output]
    inputs: list[Input]
    on_choice: bool

    def results(self, scene: Scene, values: list[Any]) -> dict[str, dict[str, Any]]:
        """Properties, by element id."""
        results = self.function(scene, *values)
        filled: dict[str, dict[str, Any]] = {}
        for output, result in zip(self.outputs, results if len(self.outputs) > 1 else [results], strict=True):
            filled.setdefault(str(output.component_id), {})[output.component_property] = result
        return filled


LIVE: dict[str, Live] = {}  # by the id of the first output
_watched: set[str] = set()


def address_key(choice: Input) -> str:
    return str(choice.component_id).rsplit("-")[-1]


def _watch(choice: Input) -> None:
    """A page's own select, such as `sweep-key`, also goes into the address as `key`, for its layout."""
    if str(choice) not in _watched:
        _watched.add(str(choice))
        key = json.dumps(address_key(choice))
        remember = f"windsieve.remember({key}, value);" if choice.component_property == "value" else ""
        script = f"function (value) {{ windsieve.follow(); {remember} }}"
        clientside_callback(script, choice, prevent_initial_call=True)


def live(*dependencies: Output | Input, on_choice: bool = False) -> Callable[[F], F]:
    """Like `callback`, but the function gets the Scene first, and runs again whenever that changes.

    With `on_choice`, it waits until its first input has a value, and is left out of a printed page.
    """
    outputs = [one for one in dependencies if isinstance(one, Output)]
    inputs = [one for one in dependencies if isinstance(one, Input)]
    for choice in inputs:
        _watch(choice)

    def register(function: F) -> F:
        name = str(outputs[0].component_id)
        assert name not in LIVE
        LIVE[name] = Live(function, outputs, inputs, on_choice)
        return function

    return register


def _ids(node: Node) -> Iterator[str]:
    if isinstance(node, list | tuple):
        for child in node:
            yield from _ids(child)
    elif hasattr(node, "to_plotly_json"):
        yield str(getattr(node, "id", ""))
        yield from _ids(getattr(node, "children", None))


def listed(layout: Node) -> list[dict[str, Any]]:
    """For assets/live.mjs: the parts whose outputs and inputs are all in this layout."""
    ids = set(_ids(layout))
    return [
        {
            "name": name,
            "inputs": [[one.component_id, one.component_property] for one in part.inputs],
            "onChoice": part.on_choice,
        }
        for name, part in LIVE.items()
        if all(one.component_id in ids for one in (*part.outputs, *part.inputs))
    ]


def _answer(part: Live, scene: Scene, values: list[Any]) -> dict[str, Any]:
    try:
        filled = part.results(scene, values)
    except StillWorkingError as job:
        return {"job": {"done": job.done, "total": job.total}}
    except Exception as error:
        return {"failure": {"message": message_for(error)}}
    for properties in filled.values():
        if scene.view.present and "figure" in properties:
            properties["figure"] = enlarged(properties["figure"])
    return {"filled": filled}


@routes.post("/api/live")
def answer_parts() -> Response:
    """`parts` gives the values of each part's inputs, by its name. All look at one Scene."""
    body = request.get_json()
    asked = body.get("parts") if isinstance(body, dict) else None
    if not isinstance(asked, dict) or not all(
        name in LIVE and isinstance(values, list) and len(values) == len(LIVE[name].inputs)
        for name, values in asked.items()
    ):
        abort(400)
    scene = Scene(View.of(body.get("view")), body.get("settings"))
    answers = {name: _answer(LIVE[name], scene, values) for name, values in asked.items()}
    return Response(to_json_plotly(answers), mimetype="application/json")
