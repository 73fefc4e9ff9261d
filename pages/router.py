"""From an address to a page.

assets/1-app.js keeps the address and asks for pages through the `route` store. Dash's own router
cannot draw a page again after a change, nor leave it alone while a slider rewrites the address.
"""

import time
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import dash_mantine_components as dmc
from dash import Input, Output, callback, dcc, html, set_props

from windsieve.analysis.model.errors import InputError
from windsieve.components import together  # noqa: F401  (registers its actions)
from windsieve.components.shell import Page, frame, plain_frame
from windsieve.components.widgets import Node, button, data, empty_state, link
from windsieve.pages import (
    compare,
    editing,
    filters,
    motion,
    overview,
    report,
    resource,
    review,
    scanning,
    scenarios,
    spectra,
    uncertainty,
)
from windsieve.pages.campaigns import device, files, listing, mapping
from windsieve.pages.report import issued
from windsieve.server.actions import Done, Fields, action
from windsieve.server.context import message_for
from windsieve.server.scene import REAL_NAMES_ONLY, Scene, View

PAGES: list[Page] = [
    overview.PAGE,
    filters.PAGE,
    compare.PAGE,
    review.PAGE,
    uncertainty.PAGE,
    spectra.PAGE,
    motion.PAGE,
    scanning.PAGE,
    scenarios.PAGE,
    resource.PAGE,
    report.PAGE,
    issued.PAGE,
    files.PAGE,
    device.PAGE,
    mapping.PAGE,
]


@action
def save_form(scene: Scene, fields: Fields) -> Done:
    return editing.save_form(PAGES, scene, fields)


def root_layout() -> Node:
    theme = {"primaryColor": "blue", "primaryShade": 8, "fontFamily": "inherit", "defaultRadius": "sm"}
    waiting = html.Div("Opening Windsieve…", className="opening", **data(boot=""))
    return dmc.MantineProvider(
        [dcc.Store("route"), dcc.Store("failure"), html.Div(waiting, id="root")],
        theme=theme,
    )


def report_error(error: Exception) -> None:
    """No callback fails silently, and none leaves its old figures looking current."""
    set_props("failure", {"data": {"message": message_for(error), "at": time.time()}})


@callback(Output("root", "children"), Input("route", "data"), prevent_initial_call=True)
def draw(route: dict[str, Any]) -> Node:
    address = urlsplit(route["address"])
    path, query = address.path.rstrip("/") or "/", dict(parse_qsl(address.query))
    try:
        return _page(path, query)
    except Exception as error:
        neutral = bool(query.get("neutral"))
        view = View(
            campaign=query.get("campaign"), present=neutral or bool(query.get("present")), neutral=neutral
        )
        retry = view.address(path)
        actions = (
            [link("Open with the saved settings", retry)]
            if retry != route["address"] and len(query) > 1
            else []
        )
        if view.present:
            actions += [
                link("Go to the overview", view.address("/overview")),
                button("Leave (P)", command="present"),
            ]
        else:
            actions.append(link("Go to campaigns", "/"))
        content = empty_state("This page cannot be shown", message_for(error), *actions)
        return plain_frame(PAGES, "Windsieve", content, view if view.present else None)


def _page(path: str, query: dict[str, str]) -> Node:
    page = next((page for page in PAGES if page.path == path), None)
    if page and page.under == "files" and query.get("neutral"):
        raise InputError(REAL_NAMES_ONLY)
    if path == "/" and "campaign" not in query:
        return plain_frame(PAGES, "Campaigns", listing.layout())
    if page is None:
        raise InputError("There is no page at this address.")
    scene = Scene.from_address(query)
    tab = query.get("tab") or next(iter(page.tabs))
    if tab not in page.tabs:
        raise InputError("This page has no such tab.")
    if page.needs_device and not scene.campaign.devices:
        add = link("Add files", View(campaign=scene.folder.id).address("/"), "button primary")
        content = empty_state("No wind data yet", "This campaign has no 10-minute wind data to show.", add)
    else:
        content = page.tabs[tab][1](scene)
    return frame(PAGES, page, scene, tab, content)
