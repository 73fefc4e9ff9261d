"""Importing a cleaning file that leaves things open."""

from user import address

CLEANING = "Sensor,Start,Stop,Reason\nAnem3,02/01/2023 00:00,02/01/2023 01:00,Icing\n"


def test_dates_and_an_unknown_channel_are_asked_about(user, site, write):
    user.open(address("/review", site, tab="import"))
    user.upload(write("cleaning.csv", CLEANING))
    assert "day-first or month-first" in user.text()
    user.choose("Dates", "Day first")
    user.click("Update the preview")
    assert "1 channel whose height is not clear" in user.text()
    user.look("import-question")
    user.choose("'Anem3' means", "100 m")
    user.click("Update the preview")
    user.click("Import 1 decision")
    assert all(part in user.text() for part in ("Icing", "100 m"))
