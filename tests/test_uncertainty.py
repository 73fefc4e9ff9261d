"""The WindCube tables, the monthly target and reconstruction."""

import json
import re

import numpy as np
import pytest
from samples import assessed, device

from windsieve import flagged_table, summarise
from windsieve.analysis.assessment.totals import totals
from windsieve.analysis.model.decisions import Decision
from windsieve.analysis.model.profiles import Samples
from windsieve.analysis.uncertainty.reconstruction import reconstruct
from windsieve.analysis.uncertainty.tables import TABLES, look_up

TARGET = {"availability.minimum": 80, "monthly_target.availability": 80}


def windcube(*groups, start="2022-06-01"):
    """From (count, availability, CNR) groups, all at 3.5 m/s."""
    counts, availability, cnr = zip(*groups, strict=True)
    quality = {"availability": np.repeat(availability, counts), "cnr": np.repeat(cnr, counts)}
    return device([100], [3.5] * sum(counts), start, "windcube-v2", **quality)


EXAMPLE = ((2160, 95, -15), (801, 75, -20.5), (522, 75, -21.5), (437, 55, -22.5), (400, 75, -24))


def test_all_697_cells_against_the_guideline_at_both_edges(shared):
    text = (shared / "sources/vaisala-windcube-filtering.txt").read_text("utf-8")
    rows = re.findall(r"^(?:≥ |>)?(-\d+)((?:\t0\.\d{3}){8,11})$", text, re.M)
    assert len(rows) == 4 * 17
    checked = 0
    for index, (cnr, cells) in enumerate(rows):
        for column, cell in enumerate(cells.split()):
            for availability, decibels in (
                (10 * column, int(cnr)),
                (min(10 * column + 9.99, 100), int(cnr) + 0.99),
            ):
                assert look_up(availability, decibels)[TABLES[index // 17]] == float(cell)
            checked += 1
    assert checked == 697


@pytest.mark.parametrize(
    ("availability", "cnr", "expected"),
    [
        (79.9, -20.2, [0.046, 0.087, 0.129, 0.032]),
        (80, -20, [0.038, 0.072, 0.105, 0]),
        (99.9, 5, [0.010, 0.026, 0.043, 0]),
        (100, -7, [0.009, 0.026, 0.042, 0]),
        (0, -23, [0.446, 0.553, 0.661, 0.642]),
        (90, -23.01, [None] * 4),
    ],
)
def test_bin_edges_on_the_command_line(cli, availability, cnr, expected):
    result = cli("uncertainty", "--availability", availability, "--cnr", cnr, "--json")
    assert json.loads(result.out) == dict(zip(TABLES, expected, strict=True))
    assert ("no value below" in result.err) == (cnr < -23)


def test_the_guidelines_worked_example():
    found = assessed(windcube(*EXAMPLE), TARGET | {"uncertainty.base": 2})
    (month,) = summarise(found)["months"]
    assert (month["kept"], round(month["availability"], 1), round(month["added_uncertainty"], 4)) == (
        3483,
        80.6,
        0.0213,
    )
    by_speed = totals(found, "speed", 0)
    assert round(by_speed.percent(by_speed.added)[3], 2) == 0.61
    assert by_speed.percent(by_speed.total)[3] == pytest.approx(np.hypot(2, 0.61), abs=1e-3)


def test_an_unreachable_target_admits_nothing_below_the_tables():
    assert assessed(windcube(*EXAMPLE), TARGET | {"monthly_target.availability": 99}).kept.sum() == 3920


def test_each_month_is_loosened_on_its_own():
    found = assessed(
        windcube(
            (9, 95, -15), (1, 75, -15), (5, 95, -15), (3, 75, -15), (2, 65, -15), start="2022-06-30 22:20"
        ),
        TARGET,
    )
    assert [month["kept"] for month in summarise(found)["months"]] == [9, 8]


def test_only_what_availability_and_cnr_alone_removed_comes_back():
    lidar = windcube((4, 75, -15))
    assert assessed(lidar, TARGET | {"plausible_range.minimum": 4}).kept.sum() == 0
    rejected = Decision("lidar", lidar.profiles.first, lidar.profiles.first + 1, None, "reject")
    assert assessed(lidar, TARGET, decisions=[rejected]).kept.ravel().tolist() == [False, True, True, True]


def test_another_device_gets_no_borrowed_figure():
    found = assessed(
        device([100], [5, 5], instrument="windcube-v1", availability=[90, 75], cnr=[-15, -15]), TARGET
    )
    summary = summarise(found)
    assert (summary["months"][0]["kept"], summary["months"][0]["added_uncertainty"]) == (1, None)
    assert "v2 and v2.1 only" in summary["warnings"][0]
    assert "uncertainty_average" not in flagged_table(found)


def test_every_record_gets_its_uncertainty_in_the_export():
    table = flagged_table(assessed(windcube((1, 75, -20.5), (1, 75, -24))))
    np.testing.assert_array_equal(
        table[["uncertainty_average", "uncertainty_additional"]], [[0.087, 0.032], [np.nan] * 2]
    )


def beams(directions, cnr):
    """Ten minutes of a 10 m/s wind, one direction a five-beam cycle."""
    beam = np.tile([0, 90, 180, 270, -1], 150).astype(float)
    radial = 10 * np.sin(np.radians(28)) * np.cos(np.radians(np.repeat(directions, 5) - beam)) + 0.3
    values = {
        "radial_speed": radial[:, None],
        "cnr": np.asarray(cnr, float)[:, None],
        "speed": np.full((750, 1), np.nan),
    }
    return Samples(800 * np.arange(750), np.array([100.0]), values, beam)


def test_a_steady_wind_is_reconstructed_exactly():
    found = reconstruct(beams([230] * 150, [-10] * 750), 0, -23)
    assert [found.scalar[0], found.vector[0], found.hybrid[0], found.direction[0]] == pytest.approx(
        [10, 10, 10, 230]
    )
    assert found.uncertainty(0.2)[0] == pytest.approx(
        np.sqrt(2) * 0.2 / (2 * np.sqrt(150) * np.sin(np.radians(28)))
    )


def test_a_swinging_wind_parts_scalar_from_vector():
    found = reconstruct(beams([30] * 75 + [-30] * 75, [-10] * 750), 0, -23)
    assert (found.scalar[0], found.vector[0]) == pytest.approx((10, 10 * np.cos(np.radians(30))), abs=0.01)
    assert found.hybrid[0] == pytest.approx(9.553, abs=0.01)


def test_one_weak_beam_costs_four_scalar_samples_and_one_vector_sample():
    cnr = np.where(np.arange(750) == 100, -23.1, -23)
    found, looser = (reconstruct(beams([0] * 150, cnr), 0, cutoff) for cutoff in (-23, -24))
    assert (found.scalar_availability[0], found.vector_availability[0]) == pytest.approx((593 / 6, 599 / 6))
    assert looser.vector_availability[0] == 100
