"""Faults with dates, planted in simulated data and in real files."""

import json
from dataclasses import replace

import numpy as np
import pytest
from faulty import DAY, restamped, rotated, scaled, simulated_pair, with_values
from samples import assessed, device, import_into, wide_csv

import windsieve
from windsieve.analysis.assessment.assessment import assess
from windsieve.analysis.findings.faults import clock_check, direction_check, findings, speed_check
from windsieve.analysis.findings.segments import Segment, partition
from windsieve.analysis.model.timegrid import iso, to_slot
from windsieve.cli import main

FIRST = to_slot("2023-01-01")


def found(lidar, reference, kind=None):
    return [f for f in findings(assessed(lidar, reference=reference)) if kind in (None, f.kind)]


def only(lidar, reference, kind=None):
    """The one correction offered, with its dates as days."""
    (finding,) = found(lidar, reference, kind)
    (c,) = finding.corrections
    return c, [None if slot is None else (slot - lidar.profiles.first) / DAY for slot in (c.start, c.end)]


def test_a_series_is_split_where_it_steps_and_slopes():
    y = np.r_[np.zeros(10), np.full(5, 4.0), np.linspace(10, 20, 30)]
    assert partition(np.arange(45.0), y, 1) == [Segment(0, 10), Segment(10, 15), Segment(15, 45, True)]


@pytest.mark.parametrize("ahead", [60, -60, 10, 1440])
def test_a_clock_step_over_the_last_two_fifths_is_dated(ahead):
    lidar, mast = simulated_pair(1)
    correction, days = only(restamped(lidar, lambda day: ahead * (day >= 72)), mast)
    assert (correction.kind, correction.amount) == ("clock", -ahead)
    assert days == [pytest.approx(72 + max(ahead, 0) / 1440, abs=0.25), None]


def test_summer_time_that_starts_and_ends_is_one_finding():
    lidar, mast = simulated_pair(2)
    correction, days = only(restamped(lidar, lambda day: 60 * ((day >= 30) & (day < 90))), mast)
    assert (correction.amount, days) == (-60, pytest.approx([30, 90], abs=0.25))


def test_a_drifting_clock_gets_a_staircase():
    lidar, mast = simulated_pair(3)
    (finding,) = found(restamped(lidar, lambda day: day / 2), mast)
    assert "drift" in finding.text
    assert [c.amount for c in finding.corrections] == [-10, -20, -30, -40, -50, -60]
    assert [(c.start - FIRST) / DAY for c in finding.corrections] == pytest.approx(range(10, 120, 20), abs=1)


def test_an_hourly_model_shows_a_time_zone_and_summer_time():
    lidar, model = simulated_pair(4, 365, model=True)
    correction, days = only(restamped(lidar, lambda day: 300 + 0 * day), model)
    assert (correction.amount, days) == (-300, [None, None])
    correction, days = only(restamped(lidar, lambda day: 60 * (day >= 219)), model)
    assert (correction.amount, days) == (-60, [pytest.approx(219, abs=14), None])


@pytest.mark.slow
@pytest.mark.parametrize("model", [False, True])
def test_sound_devices_seldom_raise_an_alarm(model):
    pairs = [simulated_pair(seed, days, model) for seed in range(10, 20) for days in (3, 20, 90, 365)]
    assert sum(bool(found(*pair)) for pair in pairs) <= 1


def test_a_shift_that_is_too_weak_to_offer_is_not_called_agreement():
    lidar, mast = simulated_pair(1, 1)
    check = clock_check(assessed(restamped(lidar, lambda day: 20 + 0 * day), reference=mast))
    assert not check.findings and "cannot be confirmed: the stamps fit best as 20 min ahead" in check.verdict


def test_unrelated_wind_confirms_no_clock():
    check = clock_check(assessed(simulated_pair(5)[0], reference=simulated_pair(6)[1]))
    assert not check.findings and "cannot be confirmed" in check.verdict


@pytest.mark.parametrize("turn", [8, -30, 175, 180])
def test_a_direction_step_is_dated(turn):
    lidar, mast = simulated_pair(7)
    correction, days = only(rotated(lidar, lambda day: turn * ((day >= 40.5) & (day < 70))), mast)
    assert correction.kind == "direction" and days == pytest.approx([40.5, 70], abs=1)
    assert (correction.amount + turn + 180) % 360 - 180 == pytest.approx(0, abs=1.5)


def test_a_direction_drift_is_followed():
    lidar, mast = simulated_pair(8)
    (finding,) = found(rotated(lidar, lambda day: day / 6), mast)
    assert "drift" in finding.text and finding.corrections[-1].end is None
    for c in finding.corrections[1:-1]:
        assert c.amount == pytest.approx(-((c.start + c.end) / 2 - FIRST) / DAY / 6, abs=2)


def test_a_speed_step_gets_a_factor_and_a_steady_ratio_none():
    lidar, mast = simulated_pair(9)
    correction, days = only(scaled(lidar, lambda day: 1 - 0.04 * (day >= 50)), mast)
    assert correction.factor == pytest.approx(1 / 0.96, abs=0.005) and days == [
        pytest.approx(50, abs=1),
        None,
    ]
    assert not found(scaled(lidar, lambda day: 1.1 + 0 * day), mast)


def test_one_failing_sensor_does_not_correct_the_whole_device():
    lidar, mast = simulated_pair(9)
    speed = lidar.profiles.speed
    three = device(
        [60, 80, 100], np.hstack([speed, speed, scaled(lidar, lambda d: 1 - 0.05 * (d > 50)).profiles.speed])
    )
    (finding,) = found(three, mast)
    assert (finding.kind, finding.corrections) == ("speed", ()) and "one sensor" in finding.text


def test_nothing_is_said_of_direction_or_speed_while_the_clock_is_wrong():
    lidar, mast = simulated_pair(1)
    lidar = rotated(lidar, lambda day: 20 + 0 * day)
    assert [f.kind for f in found(lidar, mast)] == ["direction"]
    late = assessed(restamped(lidar, lambda day: 60 * (day > 100)), reference=mast)
    assert [f.kind for f in findings(late)] == ["clock"]
    for check in (direction_check(late), speed_check(late)):
        assert check.verdict.startswith("Mend the clock") and check.history is check.overall is None


def as_csv(subject, start="2023-01-01"):
    values = subject.profiles.values
    return wide_csv({"Speed 100m": values["speed"][:, 0], "Dir 100m": values["direction"][:, 0]}, start)


def test_check_prints_findings(write, capsys):
    lidar, mast = simulated_pair(1, 20)
    late = restamped(rotated(lidar, lambda day: 20 + 0 * day), lambda day: 60 * (day >= 12))
    command = [
        "check",
        str(write("lidar.csv", as_csv(late))),
        "--reference",
        str(write("mast.csv", as_csv(mast))),
    ]
    main([*command, "--json"])
    summary = json.loads(capsys.readouterr().out)
    (entry,) = summary["findings"]
    assert "1 h ahead of" in entry.pop("text")
    assert entry == {"kind": "clock", "start": "2023-01-13T01:00:00Z", "end": None, "amount": -60}
    assert "direction" not in summary["comparison"][0]
    main(command)
    assert "Offered: Clock -60 min from 2023-01-13 01:00." in capsys.readouterr().out


@pytest.mark.slow
def test_a_second_clock_correction_is_dated_on_the_uncorrected_clock(write, tmp_path):
    lidar, mast = simulated_pair(1, 20)
    late = as_csv(restamped(lidar, lambda day: 60 * (day >= 12)), "2023-01-01 08:00")
    workspace = windsieve.Workspace(tmp_path / "workspace")
    campaign, _ = import_into(workspace, write("lidar.csv", late), write("mast.csv", as_csv(mast)))
    folder = workspace.folder(campaign)
    own, other = (entry.id for entry in folder.description().devices)

    def after(*corrections):
        setup = folder.description().device(own).setup.model_copy(update={"corrections": corrections})
        folder.edit(lambda d: d.with_device(own, setup=setup), "Corrected")
        return assess(workspace.open(campaign), device=own, reference=other)

    both = clock_check(after()).corrections
    assert [c.amount for c in both] == [-480, -540] and not findings(after(*both))
    zone = both[0].model_copy(update={"end": None})
    (summer,) = clock_check(after(zone)).corrections
    assert (summer.amount, iso(summer.start)) == (-60, "2023-01-13T09:00:00Z")
    np.testing.assert_allclose(
        after(zone, summer).profiles.speed[:2800], lidar.profiles.speed[:2800], atol=1e-6
    )


@pytest.mark.slow
def test_the_nasa_power_file_is_five_hours_off_the_eolos_buoy(shared):
    buoy, model = (
        windsieve.load(next((shared / "data").glob(name))).devices[0]
        for name in ("eolos/*.csv", "other-formats/POWER*")
    )
    for pair, amount in (((buoy, model), -300), ((model, buoy), 300)):
        correction, days = only(*pair)
        assert (correction.amount, days) == (amount, [None, None])
    model = replace(model, profiles=replace(model.profiles, first=model.profiles.first + 30))
    assert not found(buoy, model)
    correction, days = only(restamped(buoy, lambda day: 60 * (day >= 219)), model)
    assert (correction.amount, days) == (-60, [pytest.approx(219, abs=21), None])


def test_wild_values_and_gaps_raise_nothing():
    lidar, mast = simulated_pair(11)
    speed = lidar.profiles.speed.copy()
    speed[::97], speed[30 * DAY : 55 * DAY], speed[80 * DAY : 81 * DAY] = 45, np.nan, 0
    assert not found(with_values(lidar, speed=speed), mast)
