"""What every tab shares: the hub height, the devices that may fill, and the estimate that follows."""

from dash import html

from windsieve.analysis.resource.estimate import Estimate, Resource
from windsieve.components.controls import setting
from windsieve.components.widgets import Node, aria, data, hint
from windsieve.server.scene import Scene


def choices(scene: Scene) -> Node:
    others = [{"id": other.device.id, "name": other.device.name} for other in scene.assessment.others]
    label = "Other devices that may fill gaps"
    donors = (
        [hint(label), html.Div(className="donors", role="group", **aria(label), **data(donors=others))]
        if others
        else hint(
            "To fill whole outages, add a neighbouring device or an hourly reanalysis to this campaign."
        )
    )
    return html.Div([setting("hub.height"), html.Div(donors)], className="card choices")


def estimated(scene: Scene) -> tuple[Resource, Estimate]:
    """At the hub height if one is set, and else at the chosen height."""
    resource = Resource(scene.assessment)
    return resource, resource.lead(scene.column)
