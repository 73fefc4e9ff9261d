"""A pinned view as blocks of a report: the page is laid out and filled in as a browser would have it."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from windsieve.analysis.assessment.campaign import Campaign, Pin
from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.timegrid import spoken
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.components.figures.timeline import removal_map
from windsieve.components.jobs import StillWorkingError
from windsieve.components.later import PARTS
from windsieve.components.live import LIVE, Live
from windsieve.components.report.blocks import Block, drawn, tabled
from windsieve.components.results import filtering
from windsieve.components.results.table import Table, Toned
from windsieve.components.shell import Page
from windsieve.components.widgets import Node
from windsieve.pages import (
    compare,
    filters,
    motion,
    overview,
    resource,
    review,
    scanning,
    scenarios,
    spectra,
    uncertainty,
)
from windsieve.server.scene import Scene, View

PRINTED = {
    module.PAGE.path: module.PAGE
    for module in (
        overview,
        filters,
        compare,
        review,
        uncertainty,
        spectra,
        motion,
        scanning,
        scenarios,
        resource,
    )
}
_CONTROLS = ("Form", "Button", "A", "Details", "Label", "Store", "TextInput")
_CHOICES = ("Select", "SegmentedControl")
_REVIEW_TABLES = ("confirmed", "log")
_TALLEST = 280  # px
_MOST_ROWS = 30
_HALF_WIDTH_CELLS = 6  # columns of numbers that a map can show on half a page's width
_FOR_THE_MOUSE = re.compile(r": drag to zoom$| ?\bClick [^.]* to see another\.")

Properties = dict[str, Any]


class _Pinned(Scene):
    """Of the report's own campaign, which may be a past one. Presenting keeps reviewers' notes out."""

    def __init__(self, folder: CampaignFolder, campaign: Campaign, query: dict[str, str]) -> None:
        view = View.of(query | {"campaign": folder.id, "present": True, "neutral": campaign.neutral})
        super().__init__(
            view, Settings.from_address(query["settings"]) if "settings" in query else None, query
        )
        self._folder, self._campaign = folder, campaign

    @cached_property
    def folder(self) -> CampaignFolder:
        return self._folder

    @cached_property
    def campaign(self) -> Campaign:
        return self._campaign


def _zoom(scene: Scene) -> list[str] | None:
    ends = [scene.query.get(key, "") for key in ("from", "to")]
    return ends if all(ends) else None


class _Sheet:
    """A page's components, with what its callbacks have put into them."""

    def __init__(self, scene: Scene, layout: Node, panel: Node) -> None:
        self._panel = panel
        self.layout, self._filled = layout, dict[str, Properties]()
        parts = [properties for _, properties in self._walk([layout, panel])]
        known = {part["id"]: part for part in parts if isinstance(part.get("id"), str)}
        known["period"] = {"data": _zoom(scene)}
        for live in LIVE.values():
            if not live.on_choice and all(one.component_id in known for one in (*live.outputs, *live.inputs)):
                self._run(scene, live, known)
        query = scene.query
        for name, defaults in {
            p["data-later"]: p["data-defaults"] for p in parts if "data-later" in p
        }.items():
            scene.query = json.loads(defaults) | query
            for target, result in PARTS[name](scene).items():
                self._filled[target] = {"figure" if isinstance(result, dict) else "children": result}

    def _run(self, scene: Scene, live: Live, known: dict[str, Properties]) -> None:
        values = [known[str(one.component_id)].get(one.component_property) for one in live.inputs]
        while True:
            with suppress(StillWorkingError):
                results = live.results(scene, values)
                break
        for target, properties in results.items():
            self._filled.setdefault(target, {}).update(properties)

    def _parts(self, node: Node) -> Iterator[tuple[str, Properties]]:
        """The outermost components, each by its type. Bare words are "Text"."""
        if isinstance(node, list | tuple):
            for child in node:
                yield from self._parts(child)
        elif isinstance(node, str):
            yield "Text", {"text": node}
        elif hasattr(node, "to_plotly_json"):
            described = node.to_plotly_json()
            yield described["type"], described["props"] | self._filled.get(str(getattr(node, "id", "")), {})

    def _walk(self, node: Node) -> Iterator[tuple[str, Properties]]:
        for kind, properties in self._parts(node):
            yield kind, properties
            yield from self._walk(properties.get("children"))

    def _words(self, node: Node) -> str:
        return "".join(
            properties["text"] if kind == "Text" else self._words(properties.get("children"))
            for kind, properties in self._parts(node)
            if kind not in _CONTROLS
        )

    def choices(self) -> list[str]:
        """What the page's own selects and dials stood at, and whether it shows a simulation."""
        said = []
        stores = {
            p["data-store"]: json.loads(p["data-values"])
            for _, p in self._walk([self.layout, self._panel])
            if "data-values" in p
        }
        for kind, p in self._walk([self.layout, self._panel]):
            if kind in _CHOICES and "id" in p:
                chosen = [o["label"] for o in p["data"] if o["value"] == p["value"]]
                said += [f"{p['label']}: {label}" if "label" in p else label for label in chosen]
            elif p.get("className") == "badge simulated":
                said.append(p["children"])
            elif (dial := json.loads(p.get("data-control", "{}"))).get("store") in stores:
                value = stores[dial["store"]][dial["key"]]
                shown = f"{value:g} {dial['unit']}".strip() if dial["kind"] == "number" else value
                said.append(f"{dial['label']}: {shown}")
        return said

    def blocks(self, node: Node) -> Iterator[Block]:
        for kind, p in self._parts(node):
            classes, inside = str(p.get("className", "")).split(), p.get("children", [])
            if kind in _CONTROLS or p.get("hidden") or "toolbar" in classes:
                continue
            if "card" in classes and kind == "Section" and inside:
                yield from self._card(*inside)
            elif "row" in classes:
                yield from _side_by_side(list(self.blocks(inside)))
            elif "data-table" in classes:
                yield from _table(p)
            elif kind == "Graph":
                pixels = round(16 * float(p["style"]["height"].removesuffix("rem")))
                yield from drawn("", p["figure"], height=min(pixels, _TALLEST))
            elif kind == "Dl":
                cells = [self._words(part) for part in inside]
                yield Block(facts=tuple(zip(cells[::2], cells[1::2], strict=True)))
            elif kind in ("P", "Text", "H2") or "note" in classes:
                if words := _on_paper(p.get("text") or self._words(inside)):
                    yield Block(remark=words) if "hint" in classes else Block(text=words)
            else:
                yield from self.blocks(inside)

    def _card(self, head: Node, *content: Node) -> Iterator[Block]:
        """One that holds only controls, and hints about them, is left out."""
        blocks = list(self.blocks(content))
        if any(block.figures or block.table or block.facts or block.text for block in blocks):
            yield replace(blocks[0], title=_on_paper(self._words(head.children[0])))
            yield from blocks[1:]


def _on_paper(words: str) -> str:
    return _FOR_THE_MOUSE.sub("", words).strip()


def _needs_the_width(block: Block) -> bool:
    return len(block.figures) > 1 or any(
        trace.get("type") == "heatmap" and "texttemplate" in trace and len(trace["x"]) > _HALF_WIDTH_CELLS
        for trace in block.figures[0]["data"]
    )


def _side_by_side(blocks: list[Block]) -> list[Block]:
    """Two plots that share a row of the page share one in print."""
    plots = [block for block in blocks if block.figures]
    if len(plots) != 2 or any(map(_needs_the_width, plots)):
        return blocks
    title = " | ".join(block.title for block in plots if block.title)
    both = replace(plots[0], title=title, figures=plots[0].figures + plots[1].figures)
    return [both, *(block for block in blocks if not block.figures)]


def _table(properties: Properties) -> list[Block]:
    cells = properties["children"].data
    rows: list[list[str | Toned]] = [list(row) for row in cells["body"]]
    for row, column, tone in json.loads(properties["data-tones"]):
        rows[row][column] = Toned(str(rows[row][column]).removesuffix(str(Toned("", tone))), tone)
    labels = int(properties["className"].rpartition("labels-")[2])
    more = f"The first {_MOST_ROWS} of {len(rows):,} rows are printed." if len(rows) > _MOST_ROWS else ""
    return tabled("", Table(cells["head"], rows[:_MOST_ROWS], labels), more)


def _view(page: Page, tab: str, scene: Scene, choices: list[str]) -> str:
    said = [page.title if len(page.tabs) == 1 else f"{page.title}: {page.tabs[tab][0]}"]
    if scene.campaign.devices and not page.own_panel:
        a = scene.assessment
        span = f"{spoken(a.profiles.first)} to {spoken(a.profiles.end)} UTC"
        said += [
            f"{a.device.label} at {scene.height:g} m, {span}",
            f"Filters: {filtering.filters_in_words(a)}",
        ]
    return ". ".join([*said, *choices]) + "."


def print_pin(folder: CampaignFolder, campaign: Campaign, pin: Pin) -> list[Block]:
    address = urlsplit(pin.address)
    scene, page = _Pinned(folder, campaign, dict(parse_qsl(address.query))), PRINTED.get(address.path)
    if page is None or (tab := scene.query.get("tab") or next(iter(page.tabs))) not in page.tabs:
        raise InputError("That page does not print.")
    if page is review.PAGE and tab not in _REVIEW_TABLES:
        # These tabs are for deciding, so the map of what they work through stands for them.
        removed = removal_map(scene.assessment, scene.rows(_zoom(scene)))
        blocks = [Block(text=filtering.effect_sentence(scene.assessment, scene.column)), *drawn("", removed)]
        choices = []
    else:
        sheet = _Sheet(scene, page.tabs[tab][1](scene), page.own_panel and page.own_panel(scene))
        blocks, choices = list(sheet.blocks(sheet.layout)), sheet.choices()
    # The page's answer stays with its first plot or table.
    answer = list(takewhile(lambda block: block.text and not block.title, blocks[:-1]))
    blocks[: len(answer)] = [replace(block, leads=True) for block in answer]
    return [Block(pin.caption, remark=_view(page, tab, scene, choices), leads=bool(blocks)), *blocks]
