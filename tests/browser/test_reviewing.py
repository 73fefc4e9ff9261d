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
    user.page.wait_for_function("windsieve.outbox.caughtUp()")  # the headline follows when the keys pause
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
    assert "No decision is in force" in user.text(".answer")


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
    assert "of them flagged. Rejecting" in user.press("b").text(".selection")
    user.fill("Until", first[:-1] + "5").click("Trim event to it")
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


def test_decisions_wait_for_a_lost_server_each_with_its_note(user, server, site):
    def write_and(key, note):
        user.page.keyboard.press("n")
        user.page.keyboard.type(note + "\n" + key)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    folder = Workspace(server.workspace).folder(site)
    folder.edit(lambda d: d.with_device(d.devices[0].id, instrument="continuous"), "It could have spectra")
    evidence = user.open(address("/review", site, order="time")).text(".review-words")
    assert "Differs by over 2 m/s: Mast" in evidence and "spectra" not in evidence.lower()
    # The first reaches the log, but the page does not hear so. The rest do not get through.
    user.page.route("**/api/actions/*", lambda route: route.abort())
    user.page.route("**/api/actions/decide_events", lose_the_answer, times=1)
    write_and("r", "first")
    write_and("a", "second")
    write_and("r", "mistake")
    user.page.locator(".save-state:text-is('3 not saved yet')").wait_for()
    write_and("ua", "third")
    user.page.locator(".save-state:text-is('5 not saved yet')").wait_for()
    user.look("lost-server").page.reload()
    user.page.unroute("**/api/actions/*")
    saved(user)
    log = Workspace(server.workspace).open(site).decisions
    assert [(d.start - log[0].start, d.decision, d.note) for d in log] == [
        (0, "reject", "first"),
        (40, "accept", "second"),
        (80, "reject", "mistake"),
        (80, "undo", ""),
        (80, "accept", "third"),
    ]
    assert "3 of 25 events reviewed" in user.text()
    user.faults[:] = [fault for fault in user.faults if "ERR_FAILED" not in fault and fault != "alert: "]


_IN_VIEW = """() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => {
  const plot = document.getElementById("review-map");
  const shown = plot.checkVisibility({visibilityProperty: true});
  const selected = Number(document.querySelector("li[aria-current=true]").dataset.event);
  const shaded = plot.layout.shapes[0].x0 / 600000 + 0.5;
  resolve([shown ? shaded - selected : null, document.querySelector(".evidence .stakes").textContent]);
})))"""


def test_the_next_event_is_fetched_ahead_and_no_evidence_is_stale(user, site):
    def after(key):
        """How far the plotted event is from the selected one, if any is plotted, and its stated effect."""
        user.page.keyboard.press(key)
        return user.page.evaluate(_IN_VIEW)

    def hold_back():
        saved(user).page.route("**/api/actions/review_evidence", lambda route: held.append(route))

    def let_through():
        while held:
            held.pop().continue_()
        user.page.unroute("**/api/actions/review_evidence")
        return user.settle().page.evaluate(_IN_VIEW)

    held = []
    user.open(address("/review", site, order="time"))
    assert "Lidar, 120 m" in user.text(".review-key") and "Mast (reference)" in user.text(".review-key")
    hold_back()
    # The plots are there at once. The effect has changed with the mean, and waits for the server.
    user.page.wait_for_function("document.querySelector('.evidence').prepared")
    user.page.evaluate(
        "() => { const {react} = Plotly; Plotly.react = (...a) => (window.redrawn = react(...a)); }"
    )
    assert after("a") == [0, ""] and not user.page.evaluate("'redrawn' in window")
    assert after("a") == [None, ""]
    # The decided event's own plots were fetched, but before its values were accepted.
    assert after("k") == [None, ""]
    offset, stakes = let_through()
    assert offset == 0 and "Accepting leaves them in" in stakes
    assert "accepted it" in user.text(".review-words")

    # What was fetched ahead is dropped with the thresholds that it was drawn under.
    hold_back()
    user.slider("shear_gradient.threshold").fill("0.11")
    user.page.wait_for_timeout(300)
    user.page.wait_for_function("!windsieve.review.queue.loading")
    assert after("j") == [None, ""]
    assert let_through()[0] == 0 and "over 0.11" in user.text(".review-words")

    # A drag over the speeds selects a period, at the event's heights.
    user.drag("review-map", (0.4, 0.2), (0.6, 0.8))
    assert "The selection holds 7 values, 1 of them flagged" in user.text(".selection")


def test_confirmed_events_are_accepted_and_undone_in_one_step(user, server, site):
    user.open(address("/review", site, tab="confirmed", within=3))
    assert "confirms 13 of 25 open events" in user.text(".answer")
    user.click("Accept 13 events")
    assert len(in_force(server, site)) == 13 and "confirms 0 of 12" in user.text(".answer")
    user.click("Undo that step")
    assert in_force(server, site) == ()


def test_a_lasso_takes_the_values_that_the_plot_does_not_draw(user, server, site):
    user.open(address("/compare", site, tab="regression", height=120)).click("Lasso points")
    user.loop("compare-scatter", (0.005, 0.995), (0.005, 0.005), (0.995, 0.005), (0.995, 0.995))
    user.page.get_by_role("button", name="Reject 1,000").wait_for()
    user.look("lasso").click("Restore 25").page.get_by_text("Restored 25 values.").wait_for()
    assert [(d.decision, len(d.cells)) for d in in_force(server, site)] == [("accept", 25)]
