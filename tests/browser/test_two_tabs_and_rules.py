import pytest
from user import address

from windsieve import Workspace

pytestmark = pytest.mark.slow
THRESHOLD, SPACING = "shear_gradient.threshold", "shear_gradient.min_spacing"


def away(user, hidden=True):
    """As when another window covers the tab, which then hears nothing."""
    user.page.evaluate(
        """hidden => {
          Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
          document.dispatchEvent(new Event("visibilitychange"));
        }""",
        hidden,
    )
    return user


def stored(server, site):
    campaign = Workspace(server.workspace).open(site)
    return campaign.settings_for(campaign.device())


def test_two_tabs_keep_each_others_thresholds_and_settle_a_conflict(arrive, server, site):
    anna, ben = (away(arrive().open(address("/review", site, tab="log"))) for _ in range(2))
    anna.slide(THRESHOLD, 0.2)
    ben.slide(SPACING, 10)
    assert (stored(server, site)[THRESHOLD], stored(server, site)[SPACING]) == (0.2, 10)
    assert "threshold: from 0.1 (m/s)/m to 0.2 (m/s)/m" in ben.text(".news")
    assert ben.slider(THRESHOLD).input_value() == "0.2"
    away(anna, False).page.wait_for_selector(".news")
    assert away(anna.settle()).slider(SPACING).input_value() == "10"

    ben.slide(THRESHOLD, 0.15)
    anna.slide(THRESHOLD, 0.25)
    assert anna.text("#save-state") == "Not saved" and stored(server, site)[THRESHOLD] == 0.15
    assert "0.25" in anna.text("dialog") and "0.15" in anna.look("conflict").text("dialog")
    anna.page.get_by_label("Keep mine").check()
    anna.click("Save my choice").page.wait_for_selector("#save-state:text-is('Saved')")
    assert stored(server, site)[THRESHOLD] == 0.25

    ben.slide(THRESHOLD, 0.05).page.get_by_label("Take theirs").check()
    assert ben.click("Save my choice").slider(THRESHOLD).input_value() == "0.25"
    assert stored(server, site)[THRESHOLD] == 0.25
    assert "threshold: from 0.15 (m/s)/m to 0.25 (m/s)/m" in ben.click("Log", ".tabs").text(".changes")


def move_and(user, leave, *values):
    """All in one instant, which separate calls to the browser could not promise."""
    script = "(slider, values) => { for (const value of values) { slider.value = value; %s } %s }"
    user.slider(THRESHOLD).evaluate(script % ("slider.dispatchEvent(new Event('input'));", leave), values)


def test_back_just_after_a_move_saves_it_and_blames_no_other_tab(user, server, site):
    user.open(address("/compare", site)).go("Filters")
    with user.page.expect_response("**/save_settings"):
        move_and(user, "history.back()", 0.2)
    with user.page.expect_response("**/catch_up"):
        user.page.wait_for_selector("h1:text-is('Compare')")
    assert not user.settle().text(".news") and "/compare" in user.page.url
    assert stored(server, site)[THRESHOLD] == 0.2


def test_a_reload_or_leaving_at_the_instant_of_a_move_keeps_it(user, server, site):
    with user.open(address("/filters", site)).page.expect_event("load"):
        move_and(user, "location.reload()", 0.15, 0.2)
    assert user.settle().slider(THRESHOLD).input_value() == "0.2"
    assert stored(server, site)[THRESHOLD] == 0.2 and "trying thresholds out" not in user.text()
    with user.page.expect_event("load"):
        move_and(user, "location.assign('/')", 0.25)
    user.settle()
    assert stored(server, site)[THRESHOLD] == 0.25


def test_a_drag_builds_no_queue_and_its_last_value_is_drawn(user, site):
    user.open(address("/filters", site, height=120))
    with user.page.expect_response("**/api/live"):
        asked = []
        user.page.on("request", lambda r: r.url.endswith("/live") and asked.append(r.post_data_json))
        move_and(user, "", 0.05, 0.06, 0.07, 0.4)
    assert user.settle().tile("availability") == "100.0 %"
    assert [body["settings"][THRESHOLD] for body in asked] == [0.05, 0.4]


def test_a_rule_is_previewed_added_switched_edited_and_deleted(user, server, site):
    user.open(address("/filters", site, tab="rules", height=80)).fill("Rule name", "<b>Gale</b>")
    user.page.get_by_label("Is", exact=True).select_option("over")
    user.fill("Value", "9,5").page.wait_for_selector("#rules-answer:has-text('This rule flags')")
    fast = (Workspace(server.workspace).open(site).device().profiles.speed[:, 0] > 9.5).sum()
    assert fast > 0 and f"At 80 m it removes {fast}:" in user.text("#rules-answer")
    assert user.tile("availability") == "100.0 %" and not stored(server, site).rules
    user.click("Add the rule").page.wait_for_selector(".panel .rule")
    assert user.settle().text(".panel .rule .count") == str(fast)
    assert "Rule 1: <b>Gale</b>" in user.text("#rules-list")
    user.page.locator(".panel .rule").get_by_role("switch").uncheck()
    assert user.settle().tile("availability") == "100.0 %"
    user.click("Edit Rule 1: <b>Gale</b>").page.get_by_label("Quantity").select_option("visibility")
    user.page.wait_for_selector("#rules-answer:has-text('This device reports no visibility')")
    user.click("Save the rule").page.wait_for_selector(".panel .rule:has-text('reports no visibility')")
    assert stored(server, site).rules[1].words == "visibility over 9.5 m"
    user.settle().click("Delete").click("Delete", "dialog")
    user.page.wait_for_selector("#rules-list:has-text('None yet')")
    assert not stored(server, site).rules


def test_marked_events_show_their_joint_effect_and_reach_a_colleague(arrive, site):
    anna, ben = (arrive().open(address("/review", site, height=120)) for _ in range(2))
    anna.fill("Reviewer", "Anna", enter=True).click("Mark all open")
    anna.page.wait_for_selector(".event-bar .stakes:has-text('Accepting moves')")
    assert "25 flagged values of 25 marked events" in anna.look("marked").text(".event-bar")
    anna.press("a")
    ben.page.wait_for_selector(".queue-progress:has-text('25 of 25')")
    assert "(Anna)" in ben.text(".news") and ben.settle().tile("availability") == "100.0 %"
    anna.slide(THRESHOLD, 0.2)
    ben.page.wait_for_selector(".news:has-text('0.2 (m/s)/m (Anna)')")
    assert "Decided in another tab" not in anna.text("body")
