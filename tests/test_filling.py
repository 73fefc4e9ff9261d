"""The estimator on arrays: against closed forms, and against losses that it knows nothing of."""

import importlib.util
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from windsieve.analysis.filling.directions import fill_directions
from windsieve.analysis.filling.hub import power_law
from windsieve.analysis.filling.record import SOURCES, WindRecord
from windsieve.analysis.filling.speeds import fill_speeds
from windsieve.analysis.filling.uncertainty import half_width, measure_gaps

_spec = importlib.util.spec_from_file_location("hiding", Path(__file__).parents[1] / "benchmarks/hiding.py")
hiding = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(hiding)

HEIGHTS = np.array([40.0, 80, 120, 160])
NAN = np.nan


def weather(rows, seed=0):
    """Speeds with half a day's memory, a wandering shear exponent and scatter of each height's own."""
    rng = np.random.default_rng(seed)
    east, north, shear = lfilter([0.155], [1, -0.988], rng.standard_normal((3, rows, 1)), axis=1)
    speed = np.hypot(6 * east + 3, 6 * north) * (HEIGHTS / 100) ** (0.1 + 0.05 * shear)
    return np.abs(speed + rng.normal(0, 0.15, speed.shape))


def record(speed, heights=HEIGHTS, **more):
    return WindRecord(np.array(heights, float), np.array(speed, float).reshape(-1, len(heights)), **more)


def sources(filled):
    return [SOURCES[source] for source in filled.source]


@pytest.mark.parametrize("rows", [20, 2000])
def test_an_exact_power_law_is_refilled_exactly_and_with_no_uncertainty(rows):
    truth = weather(rows)[:, :1] * (HEIGHTS / 40) ** 0.2
    speed = truth.copy()
    speed[truth[:, 0] > np.median(truth[:, 0]), 2:] = NAN
    own = record(speed)
    filled = fill_speeds(own, 3, [], 6)
    assert filled.speed == pytest.approx(truth[:, 3], abs=1e-4)
    assert set(sources(filled)) == {"measured", "profile"}
    assert measure_gaps(filled, own.wind).uncertainty < 1e-4


def test_the_profile_comes_first_then_the_better_device_then_time():
    truth, rng = weather(1000), np.random.default_rng(1)
    speed = truth.copy()
    speed[100:110, 3] = speed[200:220] = speed[300:306] = speed[400:407] = speed[:2] = NAN
    good, poor = 0.5 + 0.9 * truth[:, 3], truth[:, 3] + rng.normal(0, 1, 1000)
    good[210:220] = NAN
    for donor in (good, poor):
        donor[300:306] = donor[400:407] = donor[:2] = NAN
    filled = fill_speeds(record(speed), 3, [record(poor, [100]), record(good, [10])], 6)
    found = sources(filled)
    assert [found[row] for row in (0, 50, 105, 205, 215, 303, 403)] == [
        *("", "measured", "profile", "device", "device", "time", "")
    ]
    assert filled.speed[200:210] == pytest.approx(truth[200:210, 3], abs=1e-4)
    assert filled.speed[299:307] == pytest.approx(np.linspace(truth[299, 3], truth[306, 3], 8))


def test_a_device_that_does_not_follow_this_one_or_barely_overlaps_fills_nothing():
    speed = weather(3000)[:, :1].copy()
    unrelated, brief = np.random.default_rng(0).uniform(0, 20, 3000), np.full(3000, NAN)
    brief[980:1100] = speed[980:1100, 0]
    speed[1000:1100] = NAN
    filled = fill_speeds(record(speed, [40]), 0, [record(unrelated, [40]), record(brief, [40])], 6)
    assert np.isnan(filled.speed[1000:1100]).all() and not any(like.usable for like in filled.devices)


def test_directions_keep_their_veer_and_go_the_short_way_round():
    direction = np.array([[340, 350], [355, NAN], [340, 350], [NAN, NAN], [0, 10], [NAN, NAN]])
    own = record(np.ones((6, 2)), [40, 80], direction=direction)
    found = fill_directions(own, 1, [], 6, np.ones(6, bool))
    assert found == pytest.approx([350, 5, 350, 0, 10, NAN], nan_ok=True)
    turned = record(np.ones(6), [10], direction=np.array([[80.0], [95], [80], [120], [100], [200]]))
    assert fill_directions(own, 1, [turned], 6, np.ones(6, bool))[[3, 5]] == pytest.approx([30, 110])


def test_the_power_law_meets_its_closed_form_and_survives_calms():
    low, high = np.array([8.0, 0, 0.01, NAN]), np.array([8 * 2**0.2, 2, 5, 5])
    assert power_law(low, high, (50, 100), 75)[:2] == pytest.approx([8 * 1.5**0.2, 1])
    assert power_law(low, high, (50, 100), 200) == pytest.approx([8 * 4**0.2, 2, 10, NAN], nan_ok=True)


def test_the_half_width_is_that_of_a_shifted_normal():
    assert [half_width(0, 1), half_width(-10, 1), half_width(3, 0)] == pytest.approx(
        [1.96, 11.645, 3], abs=1e-3
    )


@given(st.integers(1, 400), st.floats(0, 1), st.integers(0, 99), st.booleans())
def test_any_gaps_leave_known_values_alone_and_give_no_impossible_figure(rows, share, seed, steady):
    rng = np.random.default_rng(seed)
    speed = np.full((rows, 4), float(seed % 2)) if steady else weather(rows, seed)
    other = record(speed[:, 0].copy(), [10])
    speed[(rng.random(speed.shape) < share) | (rng.random((rows, 1)) < share / 2)] = NAN
    own = record(speed)
    filled = fill_speeds(own, 2, [other], 6)
    assert np.array_equal(filled.speed[filled.source == 0], speed[own.known[:, 2], 2])
    assert np.array_equal(np.isnan(filled.speed), np.array(sources(filled)) == "")
    assert not (filled.speed < 0).any() and not (filled.speed > 100).any()
    uncertainty = measure_gaps(filled, own.wind).uncertainty
    assert uncertainty == 0 if own.known[:, 2].all() else not uncertainty < 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hide", "may_fill"),
    [(hiding.storms, False), (hiding.outages, False), (hiding.outages, True), (hiding.storm_outages, False)],
)
def test_the_interval_holds_the_truth_and_is_not_padded(hide, may_fill):
    errors, stated = np.zeros((2, 60))
    for seed in range(60):
        truth, rng = weather(12_000, seed), np.random.default_rng([seed, 1])
        own = record(np.where(hide(truth, rng), NAN, truth))
        drift = lfilter([0.05], [1, -0.99], rng.standard_normal(len(truth)))
        filled = fill_speeds(own, 3, [record(truth[:, 1] + drift, [80])] if may_fill else [], 6)
        errors[seed] = np.nanmean(filled.speed) - truth[:, 3].mean()
        stated[seed] = measure_gaps(filled, own.wind).uncertainty
    assert np.mean(abs(errors) <= stated) >= 0.9
    assert stated.mean() < 3 * np.sqrt(np.mean(errors**2))  # an exact 95 % interval gives 1.96
