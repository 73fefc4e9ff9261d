"""What the review page's requests decide on, what they are said to do, and how the log is handed on."""

import csv
import io
import json
import zipfile
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest
from samples import assessed, device, import_into, wide_csv

from windsieve import Settings, assess
from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import speed_pairs
from windsieve.analysis.exports.decisions import decisions_csv
from windsieve.analysis.filters.rules import Rule
from windsieve.analysis.model.cells import Cells
from windsieve.analysis.model.decisions import Decision, covered
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.mapping import ColumnMapping, MappedColumn
from windsieve.analysis.readers.text.document import open_document
from windsieve.analysis.review.exchange import Clock, read_decisions
from windsieve.analysis.review.lasso import inside, lassoed, points_of
from windsieve.analysis.review.signals import telling_signal
from windsieve.analysis.review.witnesses import chief_witness, open_events_heard
from windsieve.analysis.workspace.arranging import move_files, remove_files
from windsieve.analysis.workspace.rereading import read_again
from windsieve.components.figures import review
from windsieve.components.results.review import conditions, stakes, witness_sentences
from windsieve.components.results.rules import preview, preview_sentence

FIRST = to_slot("2023-01-01")
LIMIT = {"plausible_range.maximum": 15}
FLAGGED = [[2, 0], [4, 1], [6, 1]]


@pytest.fixture
def folder(workspace, write):
    """One event, whose box holds 10 values and 3 flagged ones, and a second file with none."""
    speed = np.full((12, 2), 10.0)
    speed[tuple(np.transpose(FLAGGED))] = 16, 20, 30
    files = [
        write(name, wide_csv({"Speed 40m": values[:, 0], "Speed 140m": values[:, 1]}, start))
        for name, values, start in (
            ("lidar 2023-01.csv", speed, "2023-01-01 00:00"),
            ("lidar 2023-02.csv", speed[8:], "2023-01-01 02:00"),
        )
    ]
    folder = workspace.folder(import_into(workspace, *files)[0])
    folder.log.save_settings(folder.description().devices[0].id, Settings().set(LIMIT))
    return folder


@pytest.fixture
def event(act, folder):
    return json.loads(act("review_queue", folder.id, cause="flagged", bridge=3))["data"]["events"][0]


def test_a_key_decides_the_flagged_values_with_the_effect_shown(workspace, folder, act, event):
    def now(settings=None):
        return assess(workspace.open(folder.id), settings)

    before = now().effect(1).mean_speed
    act("decide_events", folder.id, decision="accept", events=[event], seen=0)
    assert (event["effect_of"], event["effect_height"]) == ("accept", 140)
    assert event["effect"] == pytest.approx(100 * (now().effect(1).mean_speed / before - 1))
    assert event["effect"] == pytest.approx(100 * (190 / 16 / 10 - 1))
    act("decide_events", folder.id, decision="reject", events=[event], seen=0)
    assert np.argwhere(now().removed).tolist() == np.argwhere(now(Settings()).removed).tolist() == FLAGGED
    strict = now(Settings().set({"plausible_range.maximum": 5}))
    assert np.argwhere(strict.verdicts).tolist() == FLAGGED


def test_the_box_is_previewed_and_trimming_takes_only_flagged_values(workspace, folder, act, event):
    assert "holds 10 values, 3 of them flagged" in act("preview_box", folder.id, box=event)
    act("trim", folder.id, event=event, keep=event | {"start": FIRST + 5})
    assert np.argwhere(assess(workspace.open(folder.id)).verdicts).tolist() == FLAGGED[:2]


def test_a_late_request_is_logged_once_and_never_on_other_values(workspace, folder, act, event):
    frame = workspace.open(folder.id).device().provenance.frame
    request = {"decision": "reject", "events": [event], "frame": frame, "seen": 0}
    act("decide_events", folder.id, batch="one", **request)
    act("add_correction", folder.id, kind="clock", amount=10)
    act("decide_events", folder.id, batch="one", **request)
    assert "has changed" in act("decide_events", folder.id, 400, batch="two", **request)
    assert "has changed" in act("decide", folder.id, 400, decision="reject", boxes=[event], frame=frame)
    assert len(folder.log.decisions()) == 1


def test_the_export_says_where_the_values_are_and_imports_back(workspace, folder, act, event):
    act("decide_events", folder.id, decision="reject", events=[event])
    act("add_correction", folder.id, kind="height", amount=2)
    campaign = workspace.open(folder.id)
    (row,) = csv.DictReader(io.StringIO(text := decisions_csv(campaign)))
    assert [row[name] for name in ("heights", "values", "only")] == ["42 142", "3", "42 m: 0; 142 m: 2 4"]
    assert row["first_box"].endswith(" at 40 140")
    lidar = campaign.device()
    (back,) = read_decisions(
        open_document("l.csv", text.encode()), lidar, Clock("UTC", "start"), ""
    ).decisions
    assert np.transpose(covered(lidar.profiles, back).on(lidar.profiles)).tolist() == FLAGGED


@pytest.mark.slow
def test_a_decision_that_covers_nothing_is_shown_with_every_result(
    workspace, folder, act, event, cli, tmp_path
):
    act("decide_events", folder.id, decision="reject", events=[event])
    remove_files(folder, [f.sha256 for f in folder.description().files if "2023-01" in f.name])
    paths = {name: tmp_path / name for name in ("report", "excel", "decisions")}
    flags = [part for name, path in paths.items() for part in (f"--{name}", path)]
    told, report = (
        cli("export", folder.id, "--workspace", workspace.path, *flags).err,
        paths["report"].read_text("utf-8"),
    )
    sheets = zipfile.ZipFile(paths["excel"])
    for text in (told, report, str([sheets.read(name) for name in sheets.namelist()])):
        assert "1 review decision no longer covers any value (log entry 1)" in text
    assert "These figures include" not in report
    assert ",covers nothing,0," in paths["decisions"].read_text("utf-8")
    act("withdraw_orphans", folder.id, entries=[1])
    assert assess(workspace.open(folder.id)).warnings() == []


def test_a_clock_correction_says_when_it_lays_records_on_top_of_others(workspace, write, act):
    campaign = import_into(workspace, write("mast.csv", wide_csv({"Spd80m": 10 + np.arange(12)})))[0]
    assert "on top of" not in act("add_correction", campaign, kind="clock", amount="60")
    said = act("add_correction", campaign, kind="clock", amount="-30", start="2023-01-01 01:00")
    assert "on top of others at 3 times" in said


def test_a_rejected_cup_follows_corrections_and_is_exported(workspace, write, act):
    cups = {"Spd80mN": 10 + np.arange(12) / 100, "Spd80mS": 10.2 + np.arange(12) / 100}
    files = (
        write("mast 2023-01.csv", wide_csv(cups)),
        write("mast 2023-02.csv", wide_csv(cups, "2023-01-01 02:00")),
    )
    folder = workspace.folder(import_into(workspace, *files)[0])
    digests = [file.sha256 for file in folder.description().files]

    def from_partner():
        speeds = [one.profiles.speed for one in workspace.open(folder.id).devices]
        return [np.round(speed[speed > 10.15], 2).tolist() for speed in speeds]

    act(
        "reject_sensor",
        folder.id,
        sensor="Cup N at 80 m",
        start="2023-01-01 01:40",
        end="2023-01-01 02:10",
        reason="Ice",
    )
    assert from_partner() == [[10.3, 10.31, 10.2]]
    act("set_time", folder.id, zone="UTC+1", stamps="end")
    act("add_correction", folder.id, kind="clock", amount=30, start="2023-01-01 00:50")
    assert from_partner() == [[10.3, 10.31, 10.2]]
    campaign = workspace.open(folder.id)
    (row,) = csv.DictReader(io.StringIO(text := decisions_csv(campaign)))
    assert [row[name] for name in ("start", "end", "decision", "sensor", "reason")] == [
        "2023-01-01T00:30:00Z",
        "2023-01-01T01:30:00Z",
        "reject sensor",
        "Cup N at 80 m",
        "Ice",
    ]
    back = read_decisions(open_document("l.csv", text.encode()), campaign.device(), Clock("UTC", "start"), "")
    assert (back.decisions, tuple(back.rejections)) == ([], campaign.device().summary.rejected)
    columns = tuple(MappedColumn(name=name, quantity="speed", height=82, sensor=name[-1]) for name in cups)
    read_again(folder, workspace.cache, digests, ColumnMapping(name="Mine", columns=columns))
    assert from_partner() == [[10.3, 10.31, 10.2]]
    move_files(folder, digests[1:], None)
    assert from_partner() == [[10.3, 10.31], [10.2]]


def test_another_device_confirms_only_what_it_saw_all_of():
    own, theirs = np.full((2, 30), 10.0)
    own[[0, 1, 10, 11, 20, 29]], theirs[[0, 1, 10, 11, 20, 29]] = 20, [20.5, 19, 20, np.nan, 12, 20]
    rejected = Decision("lidar", FIRST + 29, FIRST + 30, None, "reject")
    fog = {"visibility": np.r_[150.0, 250, np.full(28, np.nan)], "rain": np.full(30, 50.0)}
    other = assessed(device([101], theirs, series=fog), LIMIT, decisions=[rejected])
    found = Assessment(device([100], own), Settings().set(LIMIT), others=(other,))
    heard = open_events_heard(found, other)
    assert [one.testimony.confirms(2) for one in heard] == [True, False, False, False]
    assert not heard[0].testimony.confirms(0.9)
    said = [witness_sentences(found, one.cells)[0] for one in heard]
    assert said[0].startswith("Saw the same wind: Lidar (at most 1.0 m/s") and "object too" in said[0]
    assert "1 of 2 that it" in said[1] and "Differs by over" in said[2] and "No other device" in said[3]
    assert conditions(found, heard[0].cells) == [
        ("Visibility", "200 m, down to 150 m (at Lidar)"),
        ("Rain", "50 % of the time (at Lidar)"),
    ]
    assert [name for name, _ in conditions(found, heard[1].cells)] == ["Rain"]


def test_the_plots_show_the_witness_where_its_filters_object_and_what_was_tested():
    own, theirs = np.full(30, 10.0), np.full(30, 11.0)
    own[10], theirs[10] = 20, 21
    weak = {"cnr": np.full(30, -10.0), "availability": np.where(own > 10, 30, 100)}
    blind, seeing = (assessed(device([100], speed), LIMIT) for speed in (theirs[:5], theirs))
    tested, cells = device([100], own, **weak), Cells.at(blind.profiles, np.array([10]), np.array([0]))
    found = Assessment(tested, Settings().set({"availability.minimum": 60}), (), blind, (blind, seeing))
    assert chief_witness(found, cells) is seeing
    signal = telling_signal(found, cells, 0)
    assert (signal.title, signal.values[10], signal.limits) == ("Availability (%)", 30, (60,))
    assert telling_signal(assessed(tested, LIMIT), cells, 0).title == "CNR (dB)"
    assert telling_signal(assessed(device([100], own), LIMIT), cells, 0) is None

    drawn = review.over_time(review.Focus(found, FIRST + 10, FIRST + 11, [0], 10, 0, seeing, None))
    line, rings = (np.frombuffer(b64decode(trace["y"]["bdata"]), "f4") for trace in drawn["data"][:2])
    assert (line[10], rings.tolist()) == (21, [21]) and "yaxis3" not in drawn["layout"]


def test_a_rules_preview_says_what_a_reviewer_has_accepted():
    accepted = Decision("lidar", FIRST, FIRST + 1, None, "accept")
    found = assessed(device([100], [30, 30, 10]), decisions=[accepted])
    rule = Rule(conditions=[{"quantity": "speed", "test": "over", "value": 25}])
    said = preview_sentence(preview(found, 1, rule), 0)
    assert "flags 2 values" in said and "removes 1 that" in said and "accepted 1 of those flagged" in said


def test_the_effect_allows_for_a_monthly_target():
    speed, availability = np.r_[np.full(8, 10.0), 20, 30], np.r_[np.full(8, 100.0), 70, 60]
    lidar = device([100], speed, instrument="windcube-v2", availability=availability, cnr=np.full(10, -10.0))
    found = assessed(lidar, {"availability.minimum": 80, "monthly_target.availability": 90})
    assert found.kept[:, 0].tolist() == [True] * 9 + [False]
    # Rejecting the 20 lets the 30 in.
    assert "by +10.000 %" in stakes(found, Cells.at(lidar.profiles, np.array([8]), 0))


def test_a_lasso_may_be_concave():
    x, y = np.random.default_rng(1).uniform(-1, 4, (2, 5000))
    letter_l = np.array([[0, 0], [3, 0], [2, 1], [1, 1], [1, 3], [0, 3]], float)
    expected = (x > 0) & (y > 0) & (((x < 1) & (y < 3)) | ((y < 1) & (x + y < 3)))
    assert (inside(x, y, letter_l) == expected).all() and (inside(x, y, letter_l[::-1]) == expected).all()


def test_a_lassoed_hour_takes_all_of_its_intervals():
    hourly = device([100], np.repeat([5.0, 10, 15], 6))
    hourly = replace(hourly, profiles=replace(hourly.profiles, opens=np.arange(18) % 6 == 0))
    found = assessed(device([100], np.repeat([5.0, 12, 15], 6)), reference=hourly)
    (pairs,) = speed_pairs(found)
    cells = lassoed(found, points_of(pairs, pairs.used), np.array([[9, 11], [11, 11], [10, 14.0]]))
    assert (cells.slots - FIRST).tolist() == list(range(6, 12))


def test_a_colleagues_decision_is_heard_of_and_not_overturned_unseen(workspace, folder, act, event):
    mark = json.loads(act("catch_up", folder.id))["data"]["mark"]
    listed = {"events": [event | {"open": True}], "seen": 0}
    act("decide_events", folder.id, decision="reject", reviewer="Ann", batch="a", **listed)
    assert "Ann has meanwhile rejected" in act("decide_events", folder.id, 400, decision="accept", **listed)
    assert np.argwhere(assess(workspace.open(folder.id), Settings()).removed).tolist() == FLAGGED
    (heard,) = json.loads(act("catch_up", folder.id, mark=mark))["data"]["decided"]
    assert heard == {"batch": "a", "words": "Rejected values of 2023-01-01 00:20 to 01:10 (Ann)"}
    assert "replace the earlier one on 3 values" in act("preview_box", folder.id, box=event)


def test_marked_events_are_previewed_together(folder, act):
    events = json.loads(act("review_queue", folder.id, cause="flagged", bridge=0))["data"]["events"]
    assert len(events) == 3
    # At 140 m, 20 and 30 m/s join fourteen values of 10.
    assert "Accepting moves the kept mean at 140 m by +18.750 %" in act(
        "preview_events", folder.id, events=events
    )


def test_a_rule_follows_a_height_correction_or_says_that_it_cannot(workspace, folder, act):
    rule = {
        "name": "Top",
        "highest": 140,
        "conditions": [{"quantity": "speed", "test": "over", "value": 15, "at": 140}],
    }
    folder.log.save_settings(folder.description().devices[0].id, Settings().with_rules([rule]))
    before = assess(workspace.open(folder.id)).removed
    assert "moved too" in act("add_correction", folder.id, kind="height", amount=2)
    assert before.sum() == 4 and (assess(workspace.open(folder.id)).removed == before).all()
    dated = act("add_correction", folder.id, kind="height", amount=20, start="2023-01-01 01:00")
    assert "Check Rule 1: Top: its count goes from 4 to 2" in dated
