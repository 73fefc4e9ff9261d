"""The WindCube guideline on rain, the inflow angle, and precision from two units."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from samples import assessed, device, wind

from windsieve import Settings
from windsieve.analysis.assessment.vertical import inflow_at
from windsieve.analysis.exports.summary import summarise
from windsieve.analysis.exports.tidy import write_flagged_csv
from windsieve.analysis.exports.wide import kept_columns
from windsieve.analysis.uncertainty.precision import NO_GROUP, residual_scatter, signal_groups, unit_precision
from windsieve.analysis.verification.rain import rain_splits, weather_fit
from windsieve.analysis.verification.side_by_side import over_heights, scatter_by_height, scatter_by_signal
from windsieve.components.results import rain, side_by_side

NAN = np.nan


def windcube(speed, heights=(80,), **others):
    return device(heights, speed, instrument="windcube-v2", **others)


def showers(wet_records, count=400):
    """A lidar that reads true in clear air and 0.9 x + 0.5 in rain. Its last record has no vertical speed."""
    true, wet = wind(count), np.arange(count) < wet_records
    vertical = np.where(wet, -3, np.resize([-0.1, 0, 0.1], count))
    vertical[-1] = NAN
    lidar = windcube(np.where(wet, 0.9 * true + 0.5, true), direction=[200] * count, vertical_speed=vertical)
    return lidar, device([80], true)


def test_rain_removes_vertical_speed_and_leaves_horizontal_speed():
    found = assessed(showers(40)[0])
    vertical, speed = (kept_columns(found, name)[80] for name in ("vertical_speed", "speed"))
    assert np.flatnonzero(np.isnan(vertical)).tolist() == [*range(40), 399] and np.isfinite(speed).all()
    assert "40 intervals (10.0 %)" in rain.rain_sentence(found, 0)
    assert "cannot judge 1 more interval." in rain.rain_sentence(found, 0)


@pytest.mark.parametrize("settings", [{}, {"precipitation.enabled": True}])
def test_rain_and_clear_air_are_fitted_apart(settings):
    lidar, mast = showers(36)
    (split,) = rain_splits(assessed(lidar, settings, mast))
    wet, clear = weather_fit(split.rain), weather_fit(split.clear)
    assert (wet.pairs, wet.slope, wet.offset) == pytest.approx((36, 0.9, 0.5))
    assert (clear.pairs, clear.slope, clear.offset) == pytest.approx((363, 1, 0), abs=1e-9)


def test_under_six_hours_of_rain_gives_no_fit():
    lidar, mast = showers(35)
    (split,) = rain_splits(assessed(lidar, None, mast))
    assert "35 pairs in rain: too few" in rain.split_sentence(split)
    assert rain.splits_table([split]).rows[1] == ["80 m", "Rain", "35", "–", "–", "–", "–"]


def test_a_slope_shows_as_inflow_and_not_as_rain():
    """Air rises 6 degrees from the north and sinks as much from the south. It rains in every tenth record."""
    direction = np.repeat([355, 5, 180, 90], [50, 50, 100, 9])
    angle = np.repeat([6, -6, 0], [100, 100, 9]) + np.resize([-0.5, 0, 0.5], 209)
    vertical = 10 * np.tan(np.radians(angle)) - 3 * (np.arange(209) % 10 == 9)
    lidar = assessed(windcube([10] * 209, direction=direction, vertical_speed=vertical))
    found = inflow_at(lidar, 0)
    assert found.records[[0, 5, 9]].tolist() == [90, 9, 90] and np.isnan(found.median[5])
    assert found.median[[0, 9]] == pytest.approx([6, -6]) and found.mean[0] == pytest.approx(6, abs=0.02)
    assert (found.low[0], found.high[0]) == pytest.approx((5.5, 6.5))
    assert inflow_at(lidar, 0, with_rain=True).mean[0] < 4.5
    assert "−6.0° with wind from 170–190° to +6.0° with wind from 350–10°" in rain.inflow_sentence(found, 80)


def test_inflow_leaves_out_light_wind_and_what_a_rain_sensor_saw():
    sensor = {"rain": np.repeat([0.0, 100, 0], 10)}
    speed, vertical = np.repeat([10, 10, 4], 10), np.repeat([10, -5, 0], 10)
    found = inflow_at(
        assessed(device([80], speed, series=sensor, direction=[0] * 30, vertical_speed=vertical)), 0
    )
    assert (found.records[0], found.mean[0]) == pytest.approx((10, 45))


def test_precision_by_hand_ignores_an_offset():
    assert unit_precision(residual_scatter(np.array([5.0, 7, 9]), np.array([6.1, 8, 9.9]))) == pytest.approx(
        0.1 / 2**0.5
    )
    assert np.isnan(residual_scatter(np.ones(2), np.zeros(2)))


def test_signal_groups_are_the_guidelines():
    found = signal_groups(np.array([0, 94.9, 95, 100, 100, NAN]), np.array([-23, -17.1, -17, 3, -23.1, -10]))
    assert [side_by_side.group_labels(group) for group in found[:4]] == [
        ["0–20 %", "−23 to −22 dB"],
        ["80–95 %", "−22 to −17 dB"],
        ["95–100 %", "−17 to −12 dB"],
        ["95–100 %", "−7 dB and above"],
    ]
    assert found[4:].tolist() == [NO_GROUP] * 2


def test_two_units_recover_the_noise_put_into_each():
    """0.05 m/s in a strong signal and 0.2 in a weak one. In the last 1,000 records only one unit is weak."""
    rng, true = np.random.default_rng(3), wind(5000)[:, None] + [0, 1]

    def unit(weak, offset):
        weak = np.repeat(weak, [2000, 2000, 1000])[:, None].repeat(2, 1)
        signal = {"availability": np.where(weak, 30, 100), "cnr": np.where(weak, -21, -10)}
        return windcube(true + offset + rng.normal(0, np.where(weak, 0.2, 0.05)), (80, 100), **signal)

    iec = Settings.preset("iec")
    both = assessed(unit([False, True, True], 0.3), iec.changes(), unit([False, True, False], 0))
    both = replace(both, reference=both.reference.under(iec))
    whole = over_heights(list(scatter_by_height(both).values()))
    assert (unit_precision(whole.scatter), whole.mean_difference) == pytest.approx((0.05, 0.3), rel=0.03)
    assert whole.expected == pytest.approx((0.018, 0.051))  # the guideline's Tables 1 and 3
    weak, strong = scatter_by_signal(both).values()
    assert (weak.pairs, unit_precision(weak.scatter)) == pytest.approx((4000, 0.2), rel=0.03)
    assert (strong.pairs, unit_precision(strong.scatter)) == pytest.approx((4000, 0.05), rel=0.03)


def test_unlike_devices_get_a_bound_and_no_precision():
    unlike = assessed(windcube([5, 7, 9]), None, device([80], [6.1, 8, 9.9], instrument="mast"))
    found = scatter_by_height(unlike)
    assert "scatter by 0.100 m/s" in (text := side_by_side.precision_sentence(unlike, found))
    assert (
        "cannot be split" in text and "Precision (m/s)" not in side_by_side.heights_table(unlike, found).head
    )


def test_units_far_apart_get_no_precision():
    def buoy(latitude, speed):
        place = {"latitude": np.full(3, latitude), "longitude": np.full(3, 4.0)}
        return device([80], speed, series=place)

    for latitude, said in ((52.0001, "a precision of 0.071 m/s"), (52.02, "2.2 km apart")):
        both = assessed(buoy(52.0, [5, 7, 9]), None, buoy(latitude, [6.1, 8, 9.9]))
        assert said in side_by_side.precision_sentence(both, scatter_by_height(both))
    unplaced = assessed(buoy(52.0, [5, 7, 9]), None, device([80], [6.1, 8, 9.9]))
    assert "distance is not known" in side_by_side.precision_sentence(unplaced, scatter_by_height(unplaced))


def test_the_flagged_csv_ends_with_the_rain_marker_and_reads_back(cli, write):
    lidar, _ = showers(40)
    stream = io.BytesIO()
    write_flagged_csv(assessed(lidar), stream)
    table = pd.read_csv(io.BytesIO(stream.getvalue()))
    assert list(table)[-3:] == ["removed_by", "rain_marker", "vertical_speed_filtered"]
    np.testing.assert_array_equal(table.rain_marker, [1] * 40 + [0] * 359 + [NAN])
    np.testing.assert_array_equal(
        table.vertical_speed_filtered, table.vertical_speed.where(table.index >= 40)
    )
    again = pd.read_csv(io.StringIO(cli("convert", write("flagged.csv", stream.getvalue())).out))
    pd.testing.assert_frame_equal(again, table[["time", "height", "speed", "direction", "vertical_speed"]])


def test_the_summary_holds_both_fits():
    lidar, mast = showers(36)
    (found,) = summarise(assessed(lidar, None, mast))["rain"]
    assert (found["height"], found["rain"]["slope"], found["clear"]["slope"]) == pytest.approx((80, 0.9, 1))
