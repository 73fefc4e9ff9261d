"""A marker word is planted in every text that a user can store, and sought in all that the server sends."""

import io
import json
import re
import zipfile
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
from ray_samples import ray_csv, rays_of
from samples import import_into, wide_csv, wind
from user import address

from windsieve import Settings, Workspace
from windsieve.analysis.assessment.campaign import Pin
from windsieve.analysis.assessment.paperwork import Event, Paperwork
from windsieve.analysis.comparison.criteria import Criteria
from windsieve.analysis.comparison.turbulence_criteria import TiCriteria
from windsieve.analysis.model.decisions import Decision
from windsieve.analysis.model.devices import Rejection, Setup
from windsieve.analysis.model.power_curve import PowerCurve
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.workspace.issues import Order
from windsieve.analysis.workspace.issuing import Document, issue_report
from windsieve.analysis.workspace.log import ACTING
from windsieve.pages.router import PAGES
from windsieve.server.downloads import _WRITERS

pytestmark = pytest.mark.slow
MARKER = re.compile(
    r"quokka[a-z]*|53\.876\d|4\.321\d\d", re.IGNORECASE
)  # the figures are the site's position
FIRST, ROWS = to_slot("2023-01-01"), 300
RULE = {"name": "quokkarule", "conditions": [{"quantity": "speed", "test": "over", "value": 11}]}


def planted_files(folder):
    speed, direction = wind(ROWS), np.arange(ROWS) * 7.0 % 360
    swing = np.arange(ROWS) % 9 * 1e-5
    times = pd.date_range("2023-01-01", periods=ROWS, freq="10min")
    shared = {"time": times, "direction": direction, "latitude": 53.8761 + swing, "longitude": 4.3211 + swing}
    buoy = pd.concat(
        pd.DataFrame({**shared, "height": height, "speed": speed + gain, "speed_std": 1, "quokkacolumn": 1})
        for height, gain in ((80, 0), (120, 1))
    )
    mast = {"Speed 120m N": speed + 1, "Speed 120m S": speed + 1.01, "Dir 120m": direction}
    mast = pd.read_csv(io.StringIO(wide_csv(mast | {"Speed 80m": speed})))
    (folder / "quokkabuoy.csv").write_text(buoy.to_csv(index=False) + "quokkacell,1\n")
    with pd.ExcelWriter(folder / "quokkamast.xlsx") as book:
        mast.to_excel(book, sheet_name="quokkasheet", index=False)
        pd.DataFrame({"quokkaremark": ["none"]}).to_excel(book, sheet_name="quokkaidle", index=False)
    (folder / "quokkarays.csv").write_text(ray_csv(rays_of(np.ones(20))))
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def planted(server, tmp_path_factory):
    workspace, acting = Workspace(server.workspace), ACTING.set("quokkaperson")
    campaign, _ = import_into(workspace, *planted_files(tmp_path_factory.mktemp("planted")))
    folder = workspace.folder(campaign)
    buoy, mast = (device.id for device in workspace.open(campaign).devices)
    assert "latitude" in workspace.open(campaign).device(buoy).profiles.series
    settings = Settings().with_rules([RULE])
    cups = workspace.open(campaign).device(mast).summary.cups["120"]
    iced = Rejection(kind="cup", height=120, sensor=next(iter(cups)), end=FIRST + 9, reason="quokkaice")
    pinned = {"settings": settings.for_address(), "cause": "rule_1:quokkarule", "a": "saved:quokkascenario"}
    described = {
        "name": "quokkasite",
        "logo": "data:image/png;base64,quokkalogo",
        "paperwork": Paperwork(
            author="quokkaauthor",
            client="quokkaclient",
            comments="quokkacomment",
            month_comments={"2023-01": "quokkamonth"},
            events=(Event(kind="service", start=FIRST, end=FIRST + 60, text="quokkaevent"),),
        ),
        "pins": (Pin(caption="quokkacaption", address=f"/filters?{urlencode(pinned)}"),),
        "criteria": Criteria(edition="quokkaedition", turbulence=TiCriteria(name="quokkalimits")),
        "power_curve": PowerCurve(name="quokkaturbine", speeds=(3, 12, 25), powers=(0, 5000, 5000)),
    }
    folder.edit(
        lambda d: (
            d.with_device(buoy, name="quokkadevice", floats=True, role="test")
            .with_device(mast, role="reference", position=(53.8769, 4.32199), setup=Setup(rejected=(iced,)))
            .changed(**described)
        ),
        "Changed quokkachange",
    )
    folder.log.revise_settings(buoy, Settings(), settings, Settings())
    folder.log.save_settings(buoy, settings, "quokkascenario")
    issue_report(
        workspace, folder, Order(kind="own"), lambda *_: Document("quokkatitle.txt", b"quokkareport")
    )
    texts = ("quokkareviewer", "quokkareason", "quokkanote")
    entry = Decision(
        buoy, FIRST, FIRST + 60, None, "reject", *texts, settings=json.dumps(settings.filtering())
    )
    folder.log.decide([entry], "1")
    folder.log.revise_settings(buoy, settings, settings.set({"rule_1.name": "quokkarenamed"}), settings)
    ACTING.reset(acting)
    return campaign


def properties(node):
    if isinstance(node, dict) and "props" in node:
        yield node["props"]
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from properties(child)


class Crawler:
    """Asks for all that a browser would: each page, its live and later parts, and each download."""

    def __init__(self, server, view):
        self.server, self.view, self.sent = server, view, {}

    def post(self, label, path, body):
        response = self.server.request("POST", path, body)
        assert response.status in (200, 204) and b"Something went wrong" not in response.body, label
        self.sent[label] = self.sent.get(label, "") + response.body.decode()
        return json.loads(response.body or "{}")

    def act(self, label, name, **fields):
        return self.post(label, f"/api/actions/{name}", {"view": self.view, "fields": fields})["data"]

    def page(self, path, **query):
        label, route = f"{path} {query}", f"{path}?{urlencode(self.view | query)}"
        drawing = {
            "output": "root.children",
            "outputs": {"id": "root", "property": "children"},
            "inputs": [{"id": "route", "property": "data", "value": {"address": route}}],
        }
        parts = list(properties(self.post(label, "/_dash-update-component", drawing)))
        values = {part["id"]: part for part in parts if isinstance(part.get("id"), str)}
        if "effect-cell" in values:
            values["effect-cell"] = {"data": [3, 0]}  # a value with a decision on it
        if any("data-evidence" in part for part in parts):
            listing = {"cause": "flagged", "bridge": 3}
            for event in self.act(label, "review_queue", **listing)["events"][:3]:
                self.act(label, "review_evidence", **event, **listing)
        state = next(json.loads(part["data-page"]) for part in parts if "data-page" in part)
        inputs = {one["name"]: [values[id].get(key) for id, key in one["inputs"]] for one in state["live"]}
        asked = {"view": state["view"], "settings": state.get("settings"), "parts": inputs}
        assert self.post(label, "/api/live", asked).keys() == inputs.keys()
        for part in (part for part in parts if "data-later" in part):
            self.act(label, "work_out", **json.loads(part["data-defaults"]) | query, part=part["data-later"])

    def download(self, name, **query):
        response = self.server.get(f"/api/downloads/{name}?{urlencode(self.view | query)}")
        assert response.status in (200, 400), name
        content = response.body
        if zipfile.is_zipfile(io.BytesIO(content)):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                content = b"".join(map(archive.read, archive.namelist()))
        self.sent[f"{name} {query.get('issue', query.get('report', ''))}"] = (
            f"{response.headers}{content.decode('latin-1')}"
        )

    def markers(self):
        found = {label: set(MARKER.findall(text)) for label, text in self.sent.items()}
        return {label: words for label, words in found.items() if words}


def everything(server, view):
    from windsieve.components.report.sections import SECTIONS

    crawler = Crawler(server, view)
    for page in PAGES:
        for tab in page.tabs:
            crawler.page(page.path, tab=tab)
    crawler.page("/issued", number=1)
    crawler.page("/overview", device="none such")
    crawler.act("news", "catch_up", seen={}, mark=[0, 0])
    sections = {f"with_{name}": "on" for name in (*SECTIONS, "notes")}
    for name in _WRITERS:
        crawler.download(name, number=1, **sections)
    for kind in ("monthly", "verification", "campaign"):
        crawler.download("report", report=kind, all_devices="on")
    crawler.download("flagged_excel", issue=1)
    return crawler


def test_no_marker_reaches_a_neutral_page_or_download(server, planted):
    neutral = everything(server, {"campaign": planted, "present": 1, "neutral": 1})
    assert neutral.markers() == {}
    assert all(word in neutral.sent["report "] for word in ("Site A", "Rule 1", "Reviewer 1", "Turbine A"))

    # The same search finds them under real names.
    real = Crawler(server, {"campaign": planted})
    for path, tab in (("/", "files"), ("/review", "log"), ("/scenarios", "scenarios"), ("/scanning", "")):
        real.page(path, tab=tab)
    real.download("bundle")
    found = {word.lower().removeprefix("quokka") for words in real.markers().values() for word in words}
    planted_words = "site device column idle rays reviewer reason note rule scenario caption person"
    assert found >= {*planted_words.split(), "edition", "limits", "turbine", "change", "53.8769"}


def test_back_keeps_neutral_names_and_the_meeting(user, planted):
    user.open("/").open(address("/filters", planted, tab="rules")).press("p").click("Neutral names")
    for _ in range(3):  # to real names, to before the meeting, and to the list of campaigns
        user.page.go_back()
        page = user.settle().page
        assert not MARKER.search(page.content() + page.url + page.title())
        assert "Site A" in user.text(".header") and "neutral=1" in page.url
    user.page.get_by_role("button", name="Real names").click()
    user.page.wait_for_selector(".header:has-text('quokkasite')")
