"""The list of campaigns, and starting a new one."""

from dash import html

from windsieve.analysis.model.wording import count, listed
from windsieve.analysis.workspace.workspace import Listing
from windsieve.components.dropzone import dropzone
from windsieve.components.widgets import Node, action_button, badge, hint, link, note, text_input, toolbar
from windsieve.server.actions import Done, Fields, action
from windsieve.server.context import workspace
from windsieve.server.scene import Scene, View

FORMATS = (
    "Files, a folder or a zip: WindCube, ZX, SEAWATCH, EOLOS, mast loggers, Task 43, Windographer, "
    "or any CSV or Excel table. A Windsieve bundle opens as a campaign of its own."
)


def delete_button(campaign: str, name: str, demo: bool = False) -> Node:
    if demo:
        return action_button(
            "Reset",
            "delete_campaign",
            "Reset the demo? Its settings and decisions will be lost.",
            campaign=campaign,
        )
    question = f"Delete '{name}', with its stored files, settings and review log? This cannot be undone."
    return action_button("Delete", "delete_campaign", question, "danger", campaign=campaign)


def _card(listing: Listing) -> Node:
    description, view = listing.description, View(campaign=listing.id)
    if description is None:
        return html.Section(
            [html.H2(listing.id), note(listing.problem, tone="error"), delete_button(listing.id, listing.id)],
            className="card campaign",
        )
    devices = [
        device
        for device in description.devices
        if description.demo or device.dual or description.files_of(device.id)
    ]
    about = (
        "Six simulated months offshore"
        if description.demo
        else f"{count(len(description.files), 'file')}, started {description.created[:10]}"
    )
    return html.Section(
        [
            html.H2(
                [
                    description.name,
                    any(device.simulated for device in devices) and badge("Simulated", "simulated"),
                ]
            ),
            html.P(listed([device.name for device in devices]) or "No 10-minute wind data"),
            hint(about),
            toolbar(
                link("Open", view.address("/overview"), "button primary"),
                link("Files and devices", view.address("/")),
            ),
        ],
        className="card campaign",
    )


def layout() -> Node:
    name = text_input("Name (optional)", "name", width=280)
    return [
        dropzone("Drop files to start a campaign", FORMATS, {"campaign": ""}, name),
        html.Div([_card(listing) for listing in workspace().campaigns()], className="campaigns"),
    ]


@action
def delete_campaign(_: Scene, fields: Fields) -> Done:
    workspace().delete(fields.text("campaign"))
    return Done("Deleted.", "/")
