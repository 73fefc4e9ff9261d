"""The TI verification, through the page."""

from samples import import_into, wide_csv
from user import address

from windsieve import Workspace


def map_column(user, name, holds, device):
    def cell(field):
        row = user.page.locator(
            f".ag-row:has([col-id=name] :text-is('{name}'), [col-id=name]:text-is('{name}'))"
        )
        user.page.locator("#mapping-grid").hover()
        if not row.count():
            user.page.mouse.wheel(0, 400)
        row.locator(f"[col-id={field}]").click()

    cell("quantity")
    user.page.get_by_role("option", name=holds, exact=True).click()
    for field, text in (("height", "80"), ("device", device)):
        cell(field)
        user.page.keyboard.type(f"{text}\n", delay=30)


def test_the_cfars_workbook_gives_the_independent_figures(user, shared):
    user.open("/").upload(shared / "data/pairs/CFARS testdata.xlsx").click("Map its columns")
    for device, speed, ti in (("Mast", "B", "D"), ("Lidar", "R", "S")):
        map_column(user, speed, "Wind speed", device)
        map_column(user, ti, "TI as reported", device)
    user.look("cfars-mapping").click("Save the mapping and load the file").look("cfars-files")
    user.choose("Role", "Reference", ".device:has(h2:has-text('Mast'))")
    answer = user.go("Compare", "Turbulence").look("cfars-turbulence").text(".answer")
    assert "MRBE of −5.37 % and an RRMSE of 65.86 % over 8,627 pairs" in answer and "does not meet" in answer
    eight = user.page.locator("#turbulence-bins tr:has(td:first-child:text-is('8')) td").all_inner_texts()
    assert (eight[1], eight[6], eight[7]) == ("964", "−21.41", "58.99")


def test_a_floating_lidar_is_judged_once_limits_are_entered(user, server, write):
    workspace = Workspace(server.workspace)
    speed = [7.8, 8.2] * 30
    files = [
        write(f"{name}.csv", wide_csv({"Speed 80m": speed, "TI 80m": [ti] * 60}))
        for name, ti in (("buoy", 0.12), ("mast", 0.1))
    ]
    campaign, _ = import_into(workspace, *files)
    folder = workspace.folder(campaign)
    buoy, mast = (entry.id for entry in folder.description().devices)
    folder.edit(lambda d: d.with_device(mast, role="reference").with_device(buoy, floats=True), "Set up")
    user.open(address("/compare", campaign, tab="turbulence"))
    assert "+20.00 %" in user.text(".answer") and "No verdict" in user.text(".answer")
    user.page.get_by_text("Edit the limits").click()
    user.page.locator("[name='energy.mrbe_high']").fill("25")
    assert "meets the limits for energy," in user.click("Save as my own limits").text(".answer")
    user.click("Scorecard", ".tabs").page.get_by_text("Edit the criteria").click()
    assert "Criteria: Own limits" in user.click("Save criteria").click("Turbulence", ".tabs").text()
    user.page.get_by_text("Edit the limits").click()
    assert "No verdict" in user.click("Back to the DNV-RP-0661 limits").text(".answer")
