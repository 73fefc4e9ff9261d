"""Parts of a page that are worked out once the sliders rest.

A page's live parts are answered together, so a slow one would hold up every repaint. These
go by assets/later.mjs instead, which marks a part as out of date from the moment that the view changes.
"""

import json
from collections.abc import Callable
from typing import Any

from dash import html
from plotly.io.json import to_json_plotly

from windsieve.components.figures.theme import enlarged
from windsieve.components.widgets import Node, data
from windsieve.server.actions import Done, Fields, action
from windsieve.server.scene import Scene

Part = Callable[[Scene], dict[str, Any]]  # a figure or children, by element id
PARTS: dict[str, Part] = {}


def later(part: Part) -> Part:
    """The scene's `query` is the page's address, which holds its own selects' values."""
    assert part.__name__ not in PARTS
    PARTS[part.__name__] = part
    return part


def awaiting(part: Part, *children: Node, **defaults: str) -> Node:
    """The elements that `part` fills. `defaults` stand for what the address does not say."""
    return html.Div(list(children), className="later", **data(later=part.__name__, defaults=defaults))


@action
def work_out(scene: Scene, fields: Fields) -> Done:
    scene.query = {key: str(value) for key, value in fields.items()}

    def properties(result: Any) -> dict[str, Any]:
        if isinstance(result, dict) and "layout" in result:
            return {"figure": enlarged(result) if scene.view.present else result}
        return {"children": result}

    results = PARTS[fields.choice("part", PARTS)](scene)
    return Done(data=json.loads(to_json_plotly({id: properties(result) for id, result in results.items()})))
