"""Flips, with all the evidence weighed."""

import numpy as np
import pytest
from samples import device

from windsieve.analysis.ingest.flips import unflipped, weigh_flips

HEIGHTS = [40, 80, 120, 160]
STEADY = 200 + 10 * np.sin(np.arange(120) / 9)


def buoy(direction, vane=None, speed=8.0):
    profile = np.broadcast_to(np.reshape(direction, (120, -1)), (120, 4)) % 360
    series = None if vane is None else {"vane_direction": vane % 360}
    return device(
        HEIGHTS, np.full((120, 4), speed), instrument="continuous", series=series, direction=profile
    )


def reversed_in(start, end=120):
    return STEADY + 180 * ((np.arange(120) >= start) & (np.arange(120) < end))


def turned(own, other=None):
    return weigh_flips(own.profiles, other and other.profiles)


@pytest.mark.parametrize("with_vane", [True, False])
@pytest.mark.parametrize("own, other", [(120, 60), (66, 60), (60, 66)])
def test_a_front_that_has_reached_one_buoy_turns_nothing(own, other, with_vane):
    wind = reversed_in(own)
    assert not turned(buoy(wind, wind if with_vane else None), buoy(reversed_in(other))).any()


@pytest.mark.parametrize("vane, other", [(STEADY, None), (None, buoy(STEADY)), (None, None)])
def test_whole_profiles_are_found_by_each_kind_of_evidence(vane, other):
    flips = turned(buoy(reversed_in(50, 56), vane), other)
    assert np.flatnonzero(flips.all(1)).tolist() == list(range(50, 56)) and flips.sum() == 24


def test_a_long_flip_needs_a_witness():
    wind = reversed_in(30)
    assert not turned(buoy(wind)).any()
    assert turned(buoy(wind, STEADY)).sum() == turned(buoy(wind), buoy(STEADY)).sum() == 360


def test_the_vane_confirms_a_brief_real_reversal():
    wind = reversed_in(50, 56)
    assert not turned(buoy(wind, wind), buoy(STEADY)).any()


def test_a_vane_that_is_stuck_backwards_or_askew_turns_nothing():
    assert not turned(buoy(STEADY, np.full(120, 20.0))).any()
    assert not turned(buoy(STEADY, STEADY + 180), buoy(STEADY)).any()
    assert not turned(buoy(STEADY, STEADY + np.where(np.arange(120) < 70, 110, 140))).any()


def test_the_intervals_around_it_show_that_the_larger_side_is_the_flipped_one():
    wind = np.repeat(STEADY[:, None], 4, 1)
    wind[60, 1:] += 180
    wind[90, 0] += 180
    assert np.argwhere(turned(buoy(wind))).tolist() == [[60, 1], [60, 2], [60, 3], [90, 0]]


def test_calm_is_left_alone():
    assert not turned(buoy(reversed_in(50, 56), STEADY, speed=1.5)).any()


def test_a_stored_choice_of_one_judge_keeps_its_result():
    own, others = buoy(STEADY, STEADY), {"b": buoy(reversed_in(60))}
    old, new = (unflipped(own, choice, others).profiles.values["direction"] for choice in ("b", "weighed:b"))
    np.testing.assert_allclose(old[:, 0], reversed_in(60) % 360)
    np.testing.assert_allclose(new[:, 0], STEADY)
