"""Faults planted in the real Hollandse Kust Zuid year, found and undone on the page."""

import io
import re
import zipfile

import pandas as pd
from samples import import_into
from user import address

from windsieve import Workspace

TURNED, SUMMER = pd.Timestamp("2016-10-12 09:00"), pd.Timestamp("2017-01-10 02:00")


def planted(shared, folder):
    """One file a buoy. HKZA is turned by 12 degrees, and later its clock is put forward an hour."""
    with zipfile.ZipFile(next((shared / "data/hkz").glob("*.zip"))) as archive:
        for serial in ("HKZA", "HKZB"):
            days = [
                archive.read(name).decode().splitlines()
                for name in sorted(archive.namelist())
                if serial in name
            ]
            table = pd.read_csv(
                io.StringIO("\n".join([days[0][2], *(row for day in days for row in day[3:])])),
                index_col=0,
                skipinitialspace=True,
            )
            times = pd.to_datetime(table.index).tz_localize(None)
            if serial == "HKZA":
                directions = table.columns.str.startswith("WindDir")
                table.loc[times >= TURNED, directions] = (table.loc[times >= TURNED, directions] + 12) % 360
                table.index = (times + pd.to_timedelta(1 * (times >= SUMMER), "h")).strftime(
                    "%Y-%m-%dT%H:%M:%SZ"
                )
            text = table.to_csv(index_label=days[0][2].split(",")[0], float_format="%.3f", na_rep="NaN")
            (folder / f"{serial}.csv").write_text(f"LOCATION: {serial}\n{days[0][1]}\n{text}")
            yield folder / f"{serial}.csv"


def offer(user, kind):
    text = user.text(f".note:has(button:has-text('Apply: {kind}'))")
    date, amount = re.search(rf"(?s)From ([\d-]+ [\d:]+) on.*Apply: {kind} (\S+?)(°| min)", text).groups()[:2]
    return pd.Timestamp(date), float(amount)


def test_a_clock_step_and_a_direction_step_are_dated_and_undone(user, server, shared, tmp_path):
    workspace = Workspace(server.workspace)
    campaign, _ = import_into(workspace, *planted(shared, tmp_path))
    folder = workspace.folder(campaign)
    own, other = (entry.id for entry in folder.description().devices)
    folder.edit(lambda d: d.with_device(other, role="reference"), "Set up")
    user.open(address("/device", campaign, device=own)).look("hkz-clock")
    date, amount = offer(user, "clock")
    assert abs(date - SUMMER) < pd.Timedelta(days=3) and amount == -60
    assert "Mend the clock first" in user.text() and "Apply: direction" not in user.text()
    user.click(re.compile("Apply: clock")).look("hkz-direction")
    date, amount = offer(user, "direction")
    assert abs(date - TURNED) < pd.Timedelta(days=3) and abs(amount + 12) < 1.5
    user.click(re.compile("Apply: direction"))
    assert "The clock agrees" in user.text() and "Apply:" not in user.text()
    user.page.get_by_text("Preview the changes").click()
    user.page.get_by_text("Own vane (°)").scroll_into_view_if_needed()
    user.look("hkz-flips")
    turned = re.search(r"([\d,]+ directions) \(", user.text())[1]
    assert f"{turned} are turned by 180°" in user.click("Turn them").text()
