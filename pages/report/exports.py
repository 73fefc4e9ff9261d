"""The data, as files."""

from typing import IO

from dash import html

from windsieve.analysis.exports.excel import write_excel
from windsieve.analysis.exports.task43 import task43_file
from windsieve.analysis.exports.tidy import write_flagged_csv
from windsieve.analysis.exports.wasp import wasp_tab
from windsieve.analysis.exports.wide import Position, position, wide_csv
from windsieve.analysis.workspace.bundle import write_bundle
from windsieve.components.widgets import Node, button, card, form, hint, text_input, toolbar
from windsieve.server.actions import Fields
from windsieve.server.downloads import download
from windsieve.server.scene import Scene


def _offers(*offers: tuple[str, str, str]) -> Node:
    return html.Div(
        [part for label, name, text in offers for part in (button(label, download=name), hint(text))],
        className="export",
    )


def layout(scene: Scene) -> Node:
    whole = card(
        "The whole campaign",
        _offers(
            (
                "Bundle (.zip)",
                "bundle",
                "The original files, agreed settings and log, with real names and notes. "
                "Dropped on Campaigns elsewhere, it gives the same figures.",
            ),
            (
                "Review log (.csv)",
                "decisions",
                "Every decision and undo, with who, when, why, and the settings in force.",
            ),
        ),
    )
    if not scene.campaign.devices:
        return whole
    place = None if scene.view.neutral else position(scene.device)
    where = toolbar(
        *(
            text_input(f"{name.capitalize()} (°)", name, place and place[i], 130)
            for i, name in enumerate(("latitude", "longitude"))
        )
    )
    data = _offers(
        (
            "Flagged data (.csv)",
            "flagged_csv",
            "Every value, one row a time and height, with whether it is kept and what removed it.",
        ),
        (
            "Flagged data (.xlsx)",
            "flagged_excel",
            "The main columns of the same, with the settings and the log. A long campaign takes a minute.",
        ),
        (
            "Wide table (.csv)",
            "wide_table",
            "Kept values, a column for each quantity and height, as brightwind loads them.",
        ),
        (
            "IEA Task 43 file (.csv)",
            "task43",
            "Kept values in the floating lidar file format. It needs the position below.",
        ),
        ("WAsP climate (.tab)", "tab", "Kept speeds and directions at the chosen height, in twelve sectors."),
    )
    return [
        html.P(
            f"These files hold {scene.device.name} under the thresholds in the panel.", className="answer"
        ),
        card("This device", form("", None, data, where, kind="stacked")),
        whole,
    ]


def _name(scene: Scene, ending: str) -> str:
    name = scene.device.name
    return f"{name} simulated {ending}" if scene.device.simulated else f"{name} {ending}"


def _place(scene: Scene, fields: Fields) -> Position | None:
    given = [fields.optional_number(name, f"The {name}") for name in ("latitude", "longitude")]
    return None if scene.view.neutral and given == [None, None] else position(scene.device, *given)


@download
def flagged_csv(scene: Scene, _: Fields, stream: IO[bytes]) -> str:
    write_flagged_csv(scene.assessment, stream)
    return _name(scene, "flagged.csv")


@download
def flagged_excel(scene: Scene, _: Fields, stream: IO[bytes]) -> str:
    write_excel(scene.campaign, scene.assessment, stream)
    return _name(scene, "flagged.xlsx")


@download
def wide_table(scene: Scene, _: Fields, stream: IO[bytes]) -> str:
    stream.write(wide_csv(scene.assessment).encode())
    return _name(scene, "wide.csv")


@download
def task43(scene: Scene, fields: Fields, stream: IO[bytes]) -> str:
    stream.write(task43_file(scene.assessment, _place(scene, fields)).encode())
    return _name(scene, "Task 43.csv")


@download
def tab(scene: Scene, fields: Fields, stream: IO[bytes]) -> str:
    stream.write(wasp_tab(scene.assessment, scene.column, _place(scene, fields)).encode())
    return _name(scene, f"{scene.height:g} m.tab")


@download
def bundle(scene: Scene, _: Fields, stream: IO[bytes]) -> str:
    write_bundle(scene.folder, stream)
    return f"{scene.campaign.name} bundle.zip"
