"""Loading files, mending their time, and finding everything again."""

import re
import zipfile

import numpy as np
from samples import wide_csv, wind
from serving import Server
from user import address


def test_upload_slide_restart_and_find_it_again(arrive, pair, tmp_path):
    with Server(tmp_path / "own") as server:
        user = arrive(server).open("/").look("campaigns")
        user.fill("Name (optional)", "North site").upload(*pair)
        user.choose("Role", "Reference", ".device >> nth=1").look("files")
        user.go("Filters").choose("Height", "120 m")
        # The errors are gradients of 0.15 (13 of them) and 0.25 m/s per metre (12).
        assert user.slide("shear_gradient.threshold", 0.2).tile("availability") == "98.8 %"
        assert user.slide("shear_gradient.threshold", 0.1).tile("availability") == "97.5 %"
        speed, error = wind(1000), np.resize([0] * 39 + [3] + [0] * 39 + [5], 1000)
        shift = 100 * (speed[error == 0].mean() / (speed + error).mean() - 1)
        assert f"−{-shift:.2f} %" in user.text("[data-tile=speed]")
        assert user.text("#save-state") == "Saved"
        user.page.goto("about:blank")
        server.kill()
        server.start()
        user.open("/").click("Open", ".campaign:has-text('North site')")
        user.go("Compare").choose("Height", "120 m")
        assert (user.tile("availability"), user.tile("r2")) == ("97.5 %", "1.0000")
        assert "975" in user.text(".answer")


def test_a_lost_server_is_said_aloud_and_the_page_catches_up_when_it_is_back(arrive, tmp_path):
    with Server(tmp_path / "own") as server:
        user = arrive(server).open(address("/filters"))
        before = user.tile("availability")
    user.slide("shear_gradient.threshold", 0.2)
    assert "did not answer" in user.errors()[0]
    assert user.text("#save-state") == "Not saved" and user.page.locator(".page.stale").count() == 1
    with server:
        user.page.wait_for_selector(".page:not(.stale)")
        assert user.settle().tile("availability") != before
        assert user.text("#save-state") == "Saved" and not user.errors()
        user.page.goto("about:blank")
    user.faults.clear()


def test_a_zip_with_a_bad_file_then_more_files_rename_and_delete(user, pair, write, tmp_path):
    with zipfile.ZipFile(tmp_path / "delivery.zip", "w") as archive:
        archive.write(pair[0], "june/lidar.csv")
        archive.writestr("june/empty.csv", "")
    user.open("/").upload(tmp_path / "delivery.zip")
    assert re.search(r"empty\.csv.*empty", user.text(".note.error"))
    user.look("bad-file").click("Remove", ".note.error").upload(pair[1])
    assert user.page.locator(".device").count() == 2
    name = "=1+1<img src=x onerror=alert(1)>"
    user.fill("Campaign name", name).click("Rename").go("Campaigns")
    user.click("Files and devices", ".campaign:has-text('onerror')").click("Delete").click("Cancel", "dialog")
    assert user.page.get_by_label("Campaign name").input_value() == name
    user.click("Delete").click("Delete", "dialog")
    assert "onerror" not in user.text() and "Six simulated months" in user.text()


def test_a_broken_upload_resumes(user, pair):
    """Pieces of 4 kB. The connection breaks once, and later the page is closed half way."""
    offsets = []

    def small_pieces(route):
        route.fulfill(json=route.fetch().json() | {"piece": 4096})

    def unsteady(route):
        offsets.append(int(route.request.url.rpartition("=")[2]))
        if len(offsets) == 2:
            route.fetch()  # it arrives, and its answer is lost
        return route.abort() if len(offsets) == 2 or (not resumed and len(offsets) > 3) else route.continue_()

    resumed = False
    user.open("/").page.route(re.compile(r"/api/uploads(/\w+)?$"), small_pieces)
    user.page.route(re.compile(r"offset="), unsteady)
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files(pair)
    while len(offsets) < 4:
        user.page.wait_for_timeout(20)
    user.page.get_by_text("Trying again").wait_for()
    user.open("/")
    assert offsets[:4] == [0, 4096, 4096, 8192] and "only partly sent" in user.text()
    resumed, before = True, len(offsets)
    user.upload(*pair)
    assert offsets[before] == 8192 and user.page.locator(".device").count() == 2
    user.page.unroute_all()
    user.go("Report", "Exports")
    assert user.download("Flagged data (.csv)").startswith(b"\xef\xbb\xbftime,")
    user.open("/").page.route(
        "**/api/uploads", lambda route: (pair[1].write_text("changed"), route.continue_())
    )
    assert f"{pair[1].name} could not be read" in user.upload(*pair).text("body")
    user.open("/").faults[:] = [fault for fault in user.faults if "net::ERR_" not in fault]
    assert "only partly sent" not in user.text()


def test_an_import_is_followed_again_after_a_reload(user, pair):
    def endless(route):
        route.fetch()
        route.fulfill(json={"state": "working", "done": 0, "total": 2, "name": ""})

    user.open("/").page.route(re.compile(r"/api/uploads/\w+(/import)?$"), endless)
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files(pair)
    user.page.get_by_text("Unpacking and storing").wait_for()
    user.page.reload()
    user.page.get_by_text("Unpacking and storing").wait_for()
    user.page.unroute_all(behavior="ignoreErrors")
    user.page.get_by_text("2 files loaded").wait_for()
    assert user.settle().page.locator(".device").count() == 2
    assert "campaign=" not in user.open("/").page.url


def test_an_import_that_ends_leaves_the_user_on_their_page_with_the_new_data(user, site, write):
    held = []
    user.open(address("/", site)).page.route("**/import", lambda route: held.append(route))
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files(write("lidar 2023-02.csv", wide_csv({"Speed 120m": [8.0] * 9}, "2023-02-01")))
    while not held:
        user.page.wait_for_timeout(20)
    user.page.get_by_role("button", name="Cancel").wait_for()
    user.page.locator(".nav").get_by_role("link", name="Filters").click()
    before = user.settle().tile("availability")
    held[0].continue_()
    user.page.get_by_text("1 file loaded").wait_for()
    assert user.settle().tile("availability") != before and "/filters" in user.page.url


def test_ambiguous_dates_are_asked_about(user, write):
    rows = "".join(f"03/04/2023 0{hour}:{ten}0;7,5\n" for hour in range(3) for ten in range(6))
    user.open("/").upload(write("dates.csv", "Time;Speed 80m\n" + rows)).look("dates")
    assert user.page.locator(".device").count() == 0
    assert "2023-03-04" in user.click("Month first").text(".device")


def test_a_mapping_is_corrected_saved_and_used_for_the_next_delivery(user, write):
    def delivery(day):
        return write(f"log {day}.csv", wide_csv({"Kanal A": [36.0] * 12, "Kanal B": [90] * 12}, day))

    user.open("/").upload(delivery("2023-05-20")).click("Map its columns")

    def cell(column):
        user.page.locator(f".ag-row:has-text('Kanal A') [col-id={column}]").click()

    cell("quantity")
    user.page.get_by_role("option", name="Wind speed", exact=True).click()
    cell("height")
    user.page.keyboard.type("60\n", delay=30)
    cell("unit")
    user.page.get_by_role("option", name="km/h", exact=True).click()
    user.look("mapping").click("Save the mapping and load the file").upload(delivery("2023-05-21"))
    assert "2023-05-21" in user.text(".device") and user.page.locator(".device").count() == 1
    assert "10.00 m/s" in user.go("Overview").text(".strip")


def test_a_clock_and_a_direction_offset_are_shown_fixed_and_logged(user, write):
    speed, direction = wind(1000), np.round(200 + 60 * np.sin(np.arange(1000) / 70))
    lidar = wide_csv({"Speed 80m": speed, "Dir 80m": direction + 20}, "2023-01-01 01:00")
    mast = wide_csv({"Speed 80m": speed, "Dir 80m": direction})
    user.open("/").upload(write("lidar.csv", lidar), write("mast.csv", mast))
    user.choose("Role", "Reference", ".device >> nth=1").click("See the evidence").look("clock")
    user.click(re.compile("Apply: clock")).click(re.compile("Apply: direction"))
    assert user.text().count("Added the correction") == 2 and "Apply:" not in user.text()
    assert user.go("Compare").tile("r2") == "1.0000"
    user.go("Files and devices").click("Time, corrections and files")
    user.fill("Time zone", "UTC+2").click("Save")
    assert "Now read as UTC+2" in user.text() and "Apply: clock" in user.text()


def test_a_folder_is_chosen_and_a_file_is_dropped(user, pair, write):
    folder = write("delivery/june/lidar.csv", pair[0].read_text()).parents[1]
    with user.open("/").page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Choose a folder").click()
    chooser.value.set_files(folder)
    carry = "text => { const d = new DataTransfer(); d.items.add(new File([text], 'mast.csv')); return d; }"
    dragged = user.settle().page.evaluate_handle(carry, pair[1].read_text())
    user.page.dispatch_event(".main", "drop", {"dataTransfer": dragged})
    assert user.settle().text(".device h2") == "Lidar Mast"
