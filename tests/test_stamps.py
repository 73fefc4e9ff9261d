"""Dates, zones and which end of the interval."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import wide_csv

import windsieve
from windsieve.analysis.model.errors import AmbiguousDatesError
from windsieve.analysis.model.timegrid import iso
from windsieve.analysis.readers.text.names import interpret
from windsieve.analysis.readers.text.stamps import parse_stamps
from windsieve.analysis.readers.text.zones import parse_offset


def parsed(*cells, name="a.csv", order=None):
    stamps = parse_stamps(name, list(cells), order)
    assert stamps.valid.all()
    utc = stamps.local - 60_000 * np.nan_to_num(stamps.offsets).astype(int)
    return [str(np.datetime64(int(ms), "ms"))[:16] for ms in utc]


@pytest.mark.parametrize(
    "cell",
    [
        "2024-01-31 14:30",
        "2024/01/31 14:30:00",
        "2024-01-31T15:30:00+01:00",
        "2024-01-31 09:30:00 -0500",
        "31/01/2024 14:30",
        "1/31/2024 2:30 PM",
        "31.01.24 14.30",
        "31-Jan-2024 14:30",
        "Wed, 31 January 2024 14:30:00 GMT",
        "Jan 31, 2024 2:30:00 pm",
        "202401311430",
        "20240131T143000Z",
        "45322.60417",
        "45322,6041666667",
        "1706711400",
    ],
)
def test_spellings_of_one_moment(cell):
    assert parsed(cell) == ["2024-01-31T14:30"]


def test_midnight_spellings():
    assert (
        parsed("2024-01-31 24:00", "2/1/2024 12:00 AM", "2024-02-01", order="month-first")
        == ["2024-02-01T00:00"] * 3
    )


def test_a_month_ends_on_its_own_last_day():
    cells = ["29 Feb 2020 00:00", "29 Feb 2021 00:00", "31 Apr 2021 00:00", "31 Dec 2021 00:00"]
    assert parse_stamps("a.csv", cells, None).valid.tolist() == [True, False, False, True]


def test_an_ambiguous_date_is_never_guessed():
    with pytest.raises(AmbiguousDatesError, match="01/02/2024"):
        parsed("01/02/2024 00:00", "01/02/2024 00:10")


def test_what_settles_day_against_month():
    assert parsed("01/02/2024 00:00", order="month-first") == ["2024-01-02T00:00"]
    assert parsed("01/02/2024 00:00", name="mast_2024-01-02.csv") == ["2024-01-02T00:00"]
    assert parsed("01/02/2024 23:50", "02/02/2024 00:00")[0] == "2024-02-01T23:50"
    assert parsed("01/02/2024 23:50", "01/03/2024 00:00")[0] == "2024-01-02T23:50"
    assert parsed("01.02.2024 00:00") == ["2024-02-01T00:00"]


@given(
    st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d %b %Y %H:%M"]),
)
def test_two_days_of_stamps_read_back_or_are_asked_about(start, pattern):
    moments = [start + timedelta(hours=6 * i) for i in range(8)]
    assert parsed(*(moment.strftime(pattern) for moment in moments)) == [
        moment.isoformat()[:16] for moment in moments
    ]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("UTC", 0),
        ("UTC+1", 60),
        ("UTC--3", -180),
        ("UTC +5,5 hrs", 330),
        ("UTC-03:30", -210),
        ("CET", 60),
        ("soon", None),
        ("UTC+99", None),
    ],
)
def test_offsets(text, minutes):
    assert parse_offset(text) == minutes


def test_a_local_clock_through_the_end_of_summer_time(write):
    local = [f"2023-10-29 {hour:02}:{minute}0" for hour in (1, 2, 2, 3) for minute in range(6)]
    text = "Time,Speed 80m\n" + "".join(f"{stamp},{i}\n" for i, stamp in enumerate(local))
    profiles = windsieve.load(write("a.csv", text), zone="Europe/Berlin").device().profiles
    assert iso(profiles.first) == "2023-10-28T23:00:00Z"
    assert profiles.speed.ravel().tolist() == list(range(24))


def test_the_user_can_say_that_stamps_mark_the_end(write):
    device = windsieve.load(
        write("a.csv", wide_csv({"Speed 80m": [1, 2]})), stamps="end", zone="UTC-2"
    ).device()
    assert iso(device.profiles.first) == "2023-01-01T01:50:00Z"


def test_date_and_time_in_two_columns(write):
    text = "Date;Time;Speed 80m\n31.01.2024;23:50;5,5\n01.02.2024;00:00;6,5\n"
    profiles = windsieve.load(write("a.csv", text)).device().profiles
    assert (iso(profiles.first), profiles.speed.ravel().tolist()) == ("2024-01-31T23:50:00Z", [5.5, 6.5])


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("Spd80mN", ("speed", 80, "N")),
        ("Spd80mNStd", ("speed_std", 80, "N")),
        ("SPD80MSMAX", ("speed_max", 80, "S")),
        ("Dir78mSStd", (None, 78, "S")),
        ("WS_100_avg", ("speed", 100, "")),
        ("WS80max", ("speed_max", 80, "")),
        ("Wind speed 10min 82.5 m (m/s)", ("speed", 82.5, "")),
        ("Speed 100ft [mph]", ("speed", 30.48, "")),
        ("Vertical wind speed 80m", ("vertical_speed", 80, "")),
        ("Water speed 5m", (None, 5, "")),
        ("Wind speed 80m flag", (None, 80, "")),
        ("T2m", (None, 2, "T")),
    ],
)
def test_column_names(name, meaning):
    found = interpret(name)
    assert (found.quantity, found.height, found.sensor) == meaning
