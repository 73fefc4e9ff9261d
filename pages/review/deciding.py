"""Writing decisions. A request names its own times and heights, so it cannot land on another event."""

import json
import secrets
from typing import Any

from dash import Input, clientside_callback, html

from windsieve.analysis.model.decisions import Decision, columns_of
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.review.events import outside
from windsieve.analysis.review.reasons import REASONS
from windsieve.components.widgets import Node, data
from windsieve.server.actions import Done, Fields, action
from windsieve.server.context import user
from windsieve.server.scene import Scene

LONGEST_TEXT = 2000


def tools(scene: Scene, graph: str) -> Node:
    """Where assets/review-1-tools.js puts the reviewer's fields and the bar for a dragged selection."""
    facts = {
        "reviewer": user(),
        "reasons": REASONS,
        "heights": scene.profiles.heights.tolist(),
        "graph": graph,
    }
    return html.Div(className="review-tools", **data(tools=facts))


def selects(graph: str) -> None:
    clientside_callback(
        "function (chosen) { windsieve.review.dragged(chosen); }",
        Input(graph, "selectedData"),
        prevent_initial_call=True,
    )


def settings_in_force(scene: Scene) -> str:
    return json.dumps(scene.settings.filtering())


def reviewer_of(fields: Fields) -> str:
    return fields.text("reviewer")[:120] or user()


def batch_of(fields: Fields) -> str:
    return fields.text("batch")[:64] or secrets.token_hex(8)


def _decision(scene: Scene, fields: Fields, box: Any) -> Decision:
    try:
        start, end, heights = int(box["start"]), int(box["end"]), tuple(map(float, box["heights"]))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError("Choose a period and at least one height.") from None
    if not heights or not -(10**7) < start < end < 10**8:
        raise InputError("Choose a period that ends after it starts, and at least one height.")
    if len(columns_of(scene.profiles, heights)) != len(heights):
        raise InputError("The device's heights have changed. Reload the page.")
    reason, note = fields.text("reason") or Fields(box).text("reason"), fields.text("note")
    if max(len(reason), len(note)) > LONGEST_TEXT:
        raise InputError(f"A reason or note can have up to {LONGEST_TEXT:,} characters.")
    verdict = fields.choice("decision", ("reject", "accept"))
    return Decision(
        scene.device.id,
        start,
        end,
        heights,
        verdict,
        reviewer_of(fields),
        reason,
        note,
        settings=settings_in_force(scene),
    )


@action
def decide(scene: Scene, fields: Fields) -> Done:
    scene.folder.log.decide(
        [_decision(scene, fields, box) for box in fields.get("boxes") or [None]], batch_of(fields)
    )
    return Done()


@action
def trim(scene: Scene, fields: Fields) -> Done:
    """What is cut off an event is accepted; the rest stays open."""
    cut = outside(*(_decision(scene, fields, fields.get(name)) for name in ("event", "keep")))
    if not cut:
        raise InputError("The selection covers the whole event, so there is nothing to trim.")
    scene.folder.log.decide(cut, batch_of(fields))
    return Done()


@action
def undo(scene: Scene, fields: Fields) -> Done:
    scene.folder.log.undo(
        fields.text("target"), reviewer_of(fields), batch_of(fields), settings_in_force(scene)
    )
    return Done("Undone.")
