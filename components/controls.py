"""Controls made from a parameter's declaration.

assets/controls.js fills each placeholder with native inputs. A Dash slider tied to a number box
needs a round of callbacks for every step of a drag; these cost none until the figures are asked for.
"""

from collections.abc import Mapping

from dash import dcc, html

from windsieve.analysis.assessment.settings import PARAMETERS
from windsieve.analysis.model.parameters import Choice, Group, Number, Parameter, Text
from windsieve.components.widgets import Node, data


def _specification(parameter: Parameter) -> dict[str, object]:
    common: dict[str, object] = {"label": parameter.label, "default": parameter.default}
    if isinstance(parameter, Number):
        scale = {"slider": parameter.slider, "limits": parameter.limits}
        if parameter.zero:
            common["label"] = f"{parameter.label} (0: {parameter.zero})"
        return common | scale | {"kind": "number", "unit": parameter.unit, "published": parameter.published}
    if isinstance(parameter, Text):
        return common | {"kind": "text", "example": parameter.example}
    if isinstance(parameter, Choice):
        return common | {"kind": "choice", "options": parameter.options}
    return common | {"kind": "switch"}


def setting(key: str, group_label: str = "", disabled: bool = False, switches_on: bool = True) -> Node:
    """A control for one of the device's settings."""
    specification = _specification(PARAMETERS[key]) | {
        "key": key,
        "group": group_label,
        "disabled": disabled,
        "switchesOn": switches_on,
    }
    return html.Div(className="control", **data(control=specification))


def group_controls(group: Group) -> list[Node]:
    return [setting(f"{group.name}.{parameter.name}", group.label) for parameter in group.parameters]


def dial(store: str, parameter: Parameter) -> Node:
    """A control for a calculator on the page. Its value goes into the dcc.Store `store`, under its name."""
    return html.Div(
        className="control",
        **data(control=_specification(parameter) | {"key": parameter.name, "store": store}),
    )


def dials(store: str, parameters: tuple[Parameter, ...], query: Mapping[str, str]) -> list[Node]:
    """The store and its controls, starting from what the address gives."""
    initial = {p.name: p.parse(query.get(p.name, p.default)) for p in parameters}
    holder = html.Div(dcc.Store(store, data=initial), hidden=True, **data(store=store, values=initial))
    return [holder, *(dial(store, parameter) for parameter in parameters)]
