"""The review page, by keyboard and by mouse."""

import csv
import io
import re

from user import address

from windsieve import Workspace, assess


def in_force(server, site):
    return assess(Workspace(server.workspace).open(site)).decisions


def saved(user):
    user.settle().page.locator(".save-state:text-is('All saved')").wait_for()
    user.page.wait_for_timeout(600)  # the headline follows when the keys pause
    return user.settle()


def test_twenty_events_by_keyboard_alone_however_fast(user, server, site):
    user.open(address("/review", site, order="time", height=120)).look("review")
    saved(user.press(*"ra" * 10))
    decisions = in_force(server, site)
    assert [d.decision for d in decisions] == ["reject", "accept"] * 10
    assert [d.start - decisions[0].start for d in decisions] == list(range(0, 800, 40))
    assert "20 of 25 events reviewed" in user.text() and user.tile("availability") == "98.5 %"
    saved(user.press(*"uur"))
    assert [d.decision for d in in_force(server, site)][17:] == ["accept", "reject"]
    saved(user.press(*"xxxa"))
    assert len(in_force(server, site)) == 22
    assert "Next / previous event" in user.press("?").text("dialog")


def test_a_note_takes_every_key_and_stays_text(user, server, site):
    note = "=rajk()<img src=x onerror=alert(1)>"
    user.open(address("/review", site)).press("n").page.keyboard.type(note + "\n")
    assert in_force(server, site) == ()
    saved(user.press("r")).click("Log", ".tabs").look("log")
    assert note in user.text()
    text = user.download("Download the whole log, with settings").decode("utf-8-sig")
    assert [row["note"] for row in csv.DictReader(io.StringIO(text))] == [f"'{note}"]
    user.fill("Undo entry number", in_force(server, site)[0].number).click("Undo")
    assert "0 decisions in force" in user.text(".answer")


def test_dragging_rejects_a_period_and_the_page_says_why(user, server, site):
    user.open(address("/review", site, tab="map", height=120)).drag("anywhere-map", (0.2, 0.05), (0.4, 0.6))
    user.look("drag").fill("Reason to reject", "Crane").click("Reject selection")
    (decision,) = in_force(server, saved(user) and site)
    assert decision.heights == (100, 120) and 190 < decision.end - decision.start < 210
    assert "Crane" in user.fill("Time (UTC)", "2023-01-03 02:00", enter=True).text()
    assert float(user.tile("availability")[:-2]) < 80


def test_trimming_an_event_restores_the_rest(user, server, site):
    user.open(
        address(
            "/review",
            site,
            {"shear_gradient.enabled": True, "plausible_range.enabled": True, "plausible_range.maximum": 11},
            order="length",
        )
    )
    first = user.text("li[aria-current=true] strong")
    user.press("t").fill("Until", first[:-1] + "5").click("Trim event to it")
    assert {d.decision for d in in_force(server, saved(user) and site)} == {"accept"}


def test_a_cleaning_file_is_previewed_before_it_counts(user, server, site, write):
    cleaning = "Sensor,Start,Stop,Reason\nAll,2023-01-02 00:00:00,2023-01-02 10:00:00,Icing\n"
    user.open(address("/review", site, tab="import")).upload(write("cleaning.csv", cleaning)).look("import")
    assert "Icing" in user.text() and in_force(server, site) == ()
    user.click(re.compile("Import 1 decision"))
    assert [(d.reason, d.end - d.start) for d in in_force(server, site)] == [("Icing", 60)]


def test_a_demo_event_links_to_its_spectra(user):
    user.open(address("/review")).look("review-demo").click(re.compile("spectra"), ".main")
    assert "/spectra" in user.page.url and "cloud" in user.look("event-spectra").text(".answer").lower()
