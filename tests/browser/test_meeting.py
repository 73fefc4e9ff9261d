"""Presenting, links, scenarios, pins, the report and downloads."""

import json

from user import address

from windsieve import Workspace


def agreed(server, site):
    campaign = Workspace(server.workspace).open(site)
    return campaign.settings_for(campaign.device())["shear_gradient.threshold"]


def test_presenting_hides_names_and_never_saves_unasked(user, server, site):
    user.open(address("/filters", site, height=120)).press("p")
    assert not user.page.locator(".nav").is_visible() and "Demo" not in user.text("body")
    assert user.slide("shear_gradient.threshold", 0.2).tile("availability") == "98.8 %"
    user.look("presenting").click("Neutral names")
    assert user.tile("availability") == "98.8 %" and agreed(server, site) == 0.1
    for path in ("/overview", "/compare", "/review", "/scenarios", "/report"):
        assert "Secret" not in user.open(address(path, site, present=1, neutral=1)).page.content()
    user.slide("shear_gradient.threshold", 0.2).click("Make these the agreed settings")
    assert agreed(server, site) == 0.2
    assert user.press("p").page.get_by_label("Campaign", exact=True).first.input_value() == "Secret Bank"


def test_reload_back_and_a_pasted_link_restore_the_view(arrive, server, site):
    user = arrive().open(address("/overview", site)).choose("Height", "120 m").click("Try out")
    user.slide("shear_gradient.threshold", 0.2)
    user.drag(user.page.locator(".dash-graph").first.get_attribute("id"), (0.3, 0.5), (0.5, 0.5))
    link = user.look("zoomed").page.url
    assert "from=2023-01-03" in link
    user.go("Compare").page.go_back()
    for restored in (user.settle(), arrive().open(link.removeprefix(server.address))):
        assert restored.tile("availability") == "98.8 %" and restored.page.url == link
        restored.page.reload()
        assert restored.settle().slider("shear_gradient.threshold").input_value() == "0.2"
    assert agreed(server, site) == 0.1
    assert user.click("Back to agreed").tile("availability") == "97.5 %"


def test_scenarios_stand_side_by_side(user, server, site):
    user.open(address("/scenarios", site, height=120)).slide("shear_gradient.threshold", 0.2)
    user.fill("Save the panel's settings as", "Less strict").click("Save").choose("B", "Less strict")
    table = user.look("scenarios").text("#scenarios-table")
    assert "97.5" in table and "98.8" in table and agreed(server, site) == 0.1
    assert user.page.locator("#scenarios-periods tbody tr").count() == 13


def test_pins_are_stepped_through_and_reach_a_report_that_opens_offline(arrive, site, tmp_path):
    user, hostile = arrive(), "<img src=x onerror=alert(1)></script>"
    for path, caption in (("/filters", hostile), ("/compare", "The fit")):
        user.open(address(path, site, height=120)).click("Pin view").fill("Caption", caption, enter=True)
    user.go("Report", "Pinned views").click("Down").look("pins").click("Show")
    assert "The fit" in user.text(".pin-caption") and "/compare" in user.page.url
    assert hostile in user.press("ArrowRight").look("pinned").text(".pin-caption")
    (tmp_path / "report.html").write_bytes(user.go("Report").download("Download the report"))
    reader = arrive(offline=True)
    reader.page.goto((tmp_path / "report.html").as_uri())
    reader.page.locator(".main-svg").first.wait_for()
    assert all(words in reader.text("body") for words in ("97.5 %", hostile, "Secret Bank", "lidar.csv"))
    assert reader.page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def test_tables_figures_and_data_download_and_a_bundle_opens(user, site, write):
    user.open(address("/compare", site, height=120))
    assert user.download("PNG").startswith(b"\x89PNG") and user.download("SVG").startswith(b"<svg")
    assert "975" in user.download("CSV").decode()
    user.go("Report", "Exports").fill("Latitude (°)", 54).fill("Longitude (°)", 3).look("exports")
    assert user.download("Flagged data (.csv)").count(b"shear_gradient") == 25
    assert user.download("Flagged data (.xlsx)").startswith(b"PK")
    assert user.download("Wide table (.csv)").count(b"\n") == 1001
    assert json.JSONDecoder().raw_decode(user.download("IEA Task 43 file (.csv)").decode())[0]
    assert b"120" in user.download("WAsP climate (.tab)").splitlines()[1]
    bundle = write("bundle.zip", user.download("Bundle (.zip)"))
    user.go("Campaigns").upload(bundle).go("Overview").choose("Height", "120 m")
    assert user.campaign != site and user.tile("availability") == "97.5 %"
