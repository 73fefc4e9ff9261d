"""Real instrument files, through the page."""

import re

from serving import Server


def loaded(user, shared, *patterns):
    return user.open("/").upload(*(path for p in patterns for path in sorted((shared / "data").glob(p))))


def test_cabauw_gives_the_published_fit_and_survives_a_restart(arrive, shared, tmp_path):
    with Server(tmp_path / "own") as server:
        user = loaded(arrive(server), shared, "zx/*Cabauw*10min*", "mast/cabauw*")
        user.choose("Role", "Reference", ".device:has(h2:has-text('mast'))").look("cabauw-files")
        user.go("Compare").choose("Height", "199 m").look("cabauw-compare")
        assert user.tile("r2") == "0.9638" and "0.9667" in user.text() and "0.9928" in user.text()
        strip = user.slide("shear_gradient.threshold", 0.05).text(".strip")
        assert user.tile("availability") != "100.0 %"
        user.page.goto("about:blank")
        server.kill()
        server.start()
        user.open("/").click("Open", ".campaign:has-text('738')").choose("Height", "199 m")
        assert user.look("cabauw-overview").text(".strip") == strip


def test_four_seawatch_deliveries_are_one_device(user, shared):
    loaded(user, shared, "seawatch/*Lot1*").look("seawatch-files")
    assert user.page.locator(".device").count() == 1 and "17,281" in user.text(".device")
    user.go("Overview").look("seawatch-overview").go("Filters").slide("shear_gradient.threshold", 0.1)
    assert user.look("seawatch-filters").go("Review").look("seawatch-review").text("li[data-event]")


def test_morro_bay_through_uncertainty_and_motion(user, shared):
    loaded(user, shared, "windcube-sta/lidar.z06*", "imu/morro*").look("morro-files").go("Uncertainty")
    for tab in user.page.locator(".tabs a").all_inner_texts()[1:4]:
        assert re.search(r"\d", user.click(tab, ".tabs").look(f"morro-{tab}").text(".answer"))
    assert "TI" in user.go("Motion").look("morro-motion").text(".answer")
    assert "°" in user.click(re.compile("uoy"), ".tabs").look("morro-buoy").text(".answer")


def test_beams_flips_rays_and_spectra(user, shared):
    loaded(user, shared, "windcube-rtd/*").go("Uncertainty").page.locator(".tabs a").nth(4).click()
    assert "m/s" in user.settle().look("rtd").text(".answer")
    loaded(user, shared, "zx/Wind10_317*").click("See the evidence").look("flips")
    assert "Stop turning them" in user.click(re.compile("Turn them")).text()
    for name in ("WS3*", "nwtc*", "cfrad*"):
        loaded(user, shared, f"scanning/{name}").look("rays-files").go("Scanning").look(f"rays-{name[:3]}")
        assert "%" in user.text(".answer")
    loaded(user, shared, "spectra/*Spectra*").go("Spectra").look("spinner")
    assert "removal is off" in user.text().lower()
