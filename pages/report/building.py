"""Choosing the report's sections."""

from typing import IO

from dash import html

from windsieve.components.later import awaiting, later
from windsieve.components.report import write_report
from windsieve.components.report.blocks import Subject
from windsieve.components.report.sections import SECTIONS, summary, without_data
from windsieve.components.suitability import unsuited
from windsieve.components.widgets import Node, button, card, checkbox, form, hint, toolbar
from windsieve.server.actions import Fields
from windsieve.server.downloads import download
from windsieve.server.scene import Scene


def layout(scene: Scene) -> Node:
    if missing := unsuited(scene, lambda _: None, "/report", "report"):
        return missing
    empty = without_data(Subject(scene.campaign, scene.assessment, scene.column))
    boxes = [
        checkbox(
            label=f"{title}: no data" if name in empty else title,
            name=f"with_{name}",
            checked=name not in empty,
            disabled=name in empty,
        )
        for name, (title, _) in SECTIONS.items()
    ]
    notes = checkbox(label="Reviewers' notes, which may be internal", name="with_notes")
    build = toolbar(
        button("Download the report", "primary", download="report"),
        hint("One HTML file that needs no network. Print it from a browser for an A4 PDF."),
    )
    return [
        card(
            "The report opens with this summary",
            awaiting(show_summary, html.Div(id="report-summary", className="prose")),
        ),
        card(
            "Sections",
            form(
                "",
                None,
                html.Div(boxes, className="checks"),
                None if scene.view.present else notes,
                build,
                kind="stacked",
            ),
        ),
    ]


@later
def show_summary(scene: Scene) -> dict[str, Node]:
    lines = summary(Subject(scene.campaign, scene.assessment, scene.column))
    return {"report-summary": [html.P(line) for line in lines]}


@download
def report(scene: Scene, fields: Fields, stream: IO[bytes]) -> str:
    sections = [name for name in SECTIONS if f"with_{name}" in fields]
    write_report(scene.campaign, scene.assessment, stream, scene.column, sections, "with_notes" in fields)
    return f"{scene.campaign.name} report.html"
