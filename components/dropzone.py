"""A place to drop files. assets/upload.js gives it its inputs and progress bar."""

from dash import html

from windsieve.components.widgets import Node, data, hint


def dropzone(title: str, text: str, target: dict[str, str], *fields: Node, folders: bool = True) -> Node:
    """`target` is the campaign to import into (empty for a new one), or an action that takes the upload."""
    controls = html.Div(className="drop-controls", **data(upload=target | {"folders": folders}))
    return html.Section([html.H2(title), hint(text), *fields, controls], className="dropzone")
