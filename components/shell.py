"""The frame around every page: navigation, header, and the state that the scripts start from."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dash import ALL, Input, clientside_callback, dcc, html

from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.timegrid import to_slot
from windsieve.components.figures.names import shortened
from windsieve.components.live import listed
from windsieve.components.panel import panel, strip
from windsieve.components.period import period_select
from windsieve.components.widgets import Node, aria, badge, button, data, hint, inert, note, select
from windsieve.server.context import workspace
from windsieve.server.scene import Scene, View

Layout = Callable[[Scene], Node]


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    tabs: dict[str, tuple[str, Layout]] = field(default_factory=dict)  # name -> label and layout
    analysis: bool = True  # has the threshold panel and the headline strip
    own_panel: Layout | None = None  # in their place, for raw data, which those thresholds do not touch
    on_trial: bool = False  # its thresholds are never saved unasked
    needs_device: bool = True
    dated: bool = False  # has its own panel, and yet follows the header's period
    under: str = ""  # the navigation entry that it belongs to, if it has none of its own


# The order of the work.
_STAGES = {
    "Load": ("campaigns", "files", "/overview"),
    "Clean": ("/filters", "/review", "/scenarios"),
    "Examine": ("/compare", "/uncertainty", "/spectra", "/motion", "/scanning"),
    "Deliver": ("/resource", "/report"),
}


def _navigation(pages: list[Page], current: str, view: View) -> Node:
    entries = [] if view.present else [("campaigns", "Campaigns", "/")]
    if view.campaign and not view.present:
        entries.append(("files", "Files and devices", View(campaign=view.campaign).address("/")))
    links = {
        name: html.A(label, href=address, className=f"nav-{name}", **_current(name == current))
        for name, label, address in entries
    }
    links |= {
        p.path: html.A(
            p.title,
            href=view.address(p.path),
            className=f"nav-{p.path[1:]}",
            **_current(p.path == current),
            **_follow(p),
        )
        for p in pages
        if not p.under
    }
    groups = [
        html.Div(
            [html.Span(stage, className="stage"), *(links[name] for name in names if name in links)],
            role="group",
            **aria(stage),
        )
        for stage, names in _STAGES.items()
    ]
    theme = html.Button("Light or dark", className="nav-theme", **data(command="theme"))
    return inert(
        html.Nav([html.Div("Windsieve", className="brand"), *groups, theme], className="nav", **aria("Pages"))
    )


def _follow(page: Page) -> dict[str, Any]:
    """The link keeps up with the height and period, and with thresholds on trial where they apply."""
    return data(follow="campaign" if page.own_panel else "device")


def _current(is_current: bool) -> dict[str, Any]:
    return {"aria-current": "page"} if is_current else {}


def _header(page: Page, scene: Scene) -> Node:
    campaign, view = scene.campaign, scene.resolved
    if view.present:
        parts: list[Node] = [
            html.Button("Pages", className="button", **data(command="navigation")),
            html.Strong(campaign.name, className="site"),
        ]
    else:
        campaigns = {listing.id: listing.name for listing in workspace().campaigns()}
        parts = [select("Campaign", campaigns, view.campaign, 190, id={"choose": "campaign"})]
    if campaign.devices and not page.own_panel and (page.analysis or page.needs_device):
        names = [device.name for device in campaign.devices]
        labels = shortened(names)
        devices = {device.id: label for device, label in zip(campaign.devices, labels, strict=True)}
        parts.append(select("Device", devices, view.device, 170, id={"choose": "device"}))
        if others := {key: name for key, name in devices.items() if key != view.device}:
            choices = others if view.reference else {"": "None"} | others
            parts.append(select("Reference", choices, view.reference, 160, id={"choose": "reference"}))
        if page.analysis:
            heights = {f"{height:g}": f"{height:g} m" for height in scene.profiles.heights[::-1]}
            parts.append(
                select(
                    "Height", heights, f"{scene.height:g}", 92, id={"choose": "height"}, maxDropdownHeight=400
                )
            )
        if page.under != "files":
            parts.append(period_select(scene))
    elif campaign.devices and page.own_panel and page.dated:
        parts.append(period_select(scene))
    parts.append(campaign.simulated and badge("Simulated", "simulated"))
    tools = [button("Pin view", command="pin")] if not page.under else []
    if view.present:
        tools += [
            button("Real names" if view.neutral else "Neutral names", command="neutral"),
            button("Leave (P)", command="present"),
        ]
    else:
        tools.append(button("Present (P)", command="present"))
    return html.Header([*parts, html.Div(tools, className="header-tools")], className="header")


def _tabs(page: Page, view: View, tab: str) -> Node:
    links = [
        html.A(label, href=view.address(page.path, tab=name), **_current(name == tab), **_follow(page))
        for name, (label, _) in page.tabs.items()
    ]
    return html.Div(
        [html.H1(page.title), len(links) > 1 and html.Nav(links, className="tabs", **aria(page.title))],
        className="title",
    )


def _period(scene: Scene) -> list[str] | None:
    ends = [scene.query.get(key, "") for key in ("from", "to")]
    if any(ends) and to_slot(ends[0]) > to_slot(ends[1]):
        raise InputError("The period in this address ends before it starts.")
    return ends if any(ends) else None


def _trial_note() -> Node:
    text = "You are trying thresholds out. The agreed settings stay as they are."
    actions = (
        button("Back to agreed", command="revert"),
        button("Make these the agreed settings", command="agree"),
    )
    return html.Div(note(text, *actions, tone="info"), className="trial-note")


def frame(pages: list[Page], page: Page, scene: Scene, tab: str, content: Node) -> Node:
    view, campaign = scene.resolved, scene.campaign
    campaign_wide = page.own_panel is not None or not campaign.devices
    settings = dict(scene.raw_settings if campaign_wide else scene.settings)
    period, analysis = _period(scene), page.analysis and not campaign_wide
    state = {
        "view": dict(view),
        "settings": settings,
        "agreed": dict(campaign.raw_settings if campaign_wide else campaign.settings_for(scene.device)),
        "defaults": dict(Settings()),
        "campaignWide": campaign_wide,
        "alwaysTrial": view.present or page.on_trial,
        "period": period,
        "title": page.title,
        "simulated": campaign.simulated,
        "inAddress": page.under != "files",
        "pins": [dict(pin) for pin in campaign.pins],
    }
    problems = [] if view.present else [note(text, tone="error") for text in campaign.problems]
    if scene.span and page.own_panel and not page.dated:
        problems.append(hint("This page steps through whole recordings, whatever the period."))
    side = page.own_panel(scene) if page.own_panel else panel(scene.assessment) if analysis else None
    top = [
        strip() if analysis else None,
        html.Div(className="pin-caption"),
        _trial_note(),
        _tabs(page, view, tab),
    ]
    body = [html.Div(className="job"), html.Div(content, className="content")]
    parts = [
        _navigation(pages, page.under or page.path, view),
        _header(page, scene),
        html.Main([*top, *problems, *body], className="main"),
        side,
        dcc.Store("period", data=period),
    ]
    return _page(
        parts, state, ("with-panel " if side is not None else "") + ("presenting" if view.present else "")
    )


def plain_frame(pages: list[Page], title: str, content: Node, view: View | None = None) -> Node:
    """For a page with no campaign behind it."""
    view = view or View()
    main = html.Main(
        [html.Div(html.H1(title), className="title"), html.Div(content, className="content")],
        className="main",
    )
    state = {"view": dict(view), "title": title, "pins": []}
    return _page([_navigation(pages, "campaigns", view), main], state, "plain")


def _page(parts: list[Node], state: dict[str, Any], kind: str) -> Node:
    # A fresh key, so that React never reuses an element that the scripts filled for the last page.
    key = secrets.token_hex(4)
    return html.Div(
        parts, className=f"page {kind}", key=key, **data(page=state | {"key": key, "live": listed(parts)})
    )


clientside_callback(
    "function () { windsieve.chosen(dash_clientside.callback_context.inputs_list[0]); }",
    Input({"choose": ALL}, "value"),
    prevent_initial_call=True,
)
clientside_callback(
    "function (failure) { windsieve.failed(failure); }", Input("failure", "data"), prevent_initial_call=True
)


def zoomable(*graphs: str) -> None:
    """Zooming any of these time plots sets the page's period, so the server can send the finer data."""
    for graph in graphs:
        clientside_callback(
            "function (change) { windsieve.zoomed(change); }",
            Input(graph, "relayoutData"),
            prevent_initial_call=True,
        )
