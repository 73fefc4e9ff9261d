"""The cloud-removal chain, against closed forms, a physical simulator and real spectra."""

import io
import tracemalloc
from dataclasses import replace

import netCDF4
import numpy as np
import pandas as pd
import pytest

from windsieve import Settings, assess
from windsieve.analysis.exports.spectra import write_spectra
from windsieve.analysis.model.scans import Scans
from windsieve.analysis.model.timegrid import iso
from windsieve.analysis.review.events import Selection, find_events
from windsieve.analysis.simulate.spectra import Scene, random_far_cloud, simulate
from windsieve.analysis.simulate.what_if import SCENES, dials_from_profile, what_if_scene
from windsieve.analysis.spectra.peaks import noise, strongest_peak
from windsieve.analysis.spectra.removal import retrieve, subtracted
from windsieve.analysis.spectra.wind_fit import rectified_fit
from windsieve.components.results.spectra import cycle_at

DEFAULTS = Settings().of("spectra")


def mean_error(removal, **fixed):
    scenes = [random_far_cloud(seed, **fixed) for seed in range(100, 140)]
    return np.mean(
        [abs(retrieve(simulate(s), removal, DEFAULTS).speed[1] - s.true_speed(190)) for s in scenes]
    )


def test_a_far_cloud_over_strong_shear():
    assert mean_error("none") > 2
    assert mean_error("standard") <= 0.35


def test_tilt_defeats_the_published_removal_and_not_the_motion_aware_one():
    assert mean_error("standard", tilt=8) > 2
    assert mean_error("motion-aware", tilt=8) <= 0.4


@pytest.mark.parametrize("shear", [0, 0.1, 0.3])
def test_in_clear_air_nothing_is_subtracted(shear):
    for seed in range(8):
        scene = random_far_cloud(seed, brightness=0, shear=shear)
        found = retrieve(simulate(scene), "standard", DEFAULTS)
        assert not found.sky.cloud
        np.testing.assert_array_equal(found.cleaned, found.signal)
        assert found.speed[1] == pytest.approx(scene.true_speed(190), rel=0.03)


def test_fog_and_calm_under_cloud_give_no_speed():
    foggy, calm = (
        retrieve(simulate(scene), "standard", DEFAULTS) for scene in (Scene(fog=0.01), Scene(speed=0.6))
    )
    assert (foggy.sky.fog, calm.sky.fog, calm.too_calm.all()) == (True, False, True)
    assert np.isnan([foggy.speed, calm.speed]).all()
    assert np.isfinite(
        retrieve(simulate(Scene(speed=1.2, brightness=0)), "standard", DEFAULTS).speed[1:]
    ).all()


def test_only_a_far_cloud_with_strong_shear_does_great_harm():
    def error(name):
        scene = what_if_scene(SCENES[name])
        return abs(retrieve(simulate(scene), "none", DEFAULTS).speed[1] - scene.true_speed(190))

    assert error("Far cloud, strong shear") > 3
    assert (
        max(
            map(
                error,
                ["Clear sky", "Near cloud, weak shear", "Near cloud, strong shear", "Far cloud, weak shear"],
            )
        )
        < 1.5
    )


def test_the_simulators_total_power_is_the_lorentzian_integral():
    scans = simulate(Scene(brightness=0, aerosol=2e-7))
    rayleigh = np.pi * 0.024**2 / 1.55e-6
    expected = np.pi / 2 + np.arctan(rayleigh * np.cos(np.radians(30)) / scans.focus[1:])
    power = (scans.power[1:] - 1).sum(-1).mean(-1)
    np.testing.assert_allclose(power / power[-1], expected / expected[-1], rtol=0.03)


def test_the_multiplication_factor_is_capped_at_one():
    cloud = np.array([[0.0, 0, 10, 10]])
    assert subtracted(np.array([[5.0, 0, 2, 2]]), cloud, 1).tolist() == [[5, 0, 0, 0]]
    assert subtracted(np.array([[5.0, 0, 2, 2]]), cloud, 0.5).tolist() == [[5, 0, 1, 1]]
    assert subtracted(np.array([[5.0, 0, 30, 30]]), cloud, 1).tolist() == [[5, 0, 20, 20]]


def test_noise_and_the_strongest_peak():
    floor, sigma = noise(np.random.default_rng(0).normal(7, 2, 100_000))
    assert (floor, sigma) == pytest.approx((7, 2), rel=0.02)
    assert strongest_peak(np.array([[9.0, 0, 4, 4, 4], [0, 0, 0, 0, 0]])).tolist() == [
        [0, 0, 4, 4, 4],
        [0] * 5,
    ]


@pytest.mark.parametrize("direction", range(0, 360, 23))
def test_the_rectified_fit_is_exact(direction):
    azimuth = np.arange(0, 360, 7.2)[None]
    speeds = np.abs(6 * np.cos(np.radians(azimuth - direction)) + 0.4)
    speeds[0, 10:15] = np.nan
    north, east, down = rectified_fit(
        Scans(np.zeros(1), np.ones(1), np.ones(1), azimuth, np.ones(1)).beams(False), speeds
    )[0]
    assert (
        np.hypot(north, east),
        abs(down),
        np.sin(np.arctan2(east, north) - np.radians(direction)),
    ) == pytest.approx((12, 0.4 / np.sqrt(0.75), 0), abs=1e-9)


def speeds_of(cli, path, removal):
    return pd.read_csv(io.StringIO(cli("spectra", path, "--removal", removal).out))


def test_a_file_through_the_command_line_with_normalised_spectra_and_yaw(cli, tmp_path):
    scene = Scene(tilt=8, time=1_700_000_000_000, direction=30, veer=0)
    scans = simulate(scene)
    peaks = scans.power.max(-1)
    write_spectra(
        tmp_path / "a.nc",
        [
            replace(
                scans, power=scans.power / peaks[..., None], attitude=scans.attitude + np.array([0, 0, 50])
            )
        ],
    )
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as data:
        data.createVariable("scale", "f4", ("scan", "los"))[:] = peaks
    table = speeds_of(cli, tmp_path / "a.nc", "motion-aware")
    assert table.columns.tolist() == ["time", "height", "speed", "direction", "cloud"]
    assert (table["time"][0], table["height"].tolist(), set(table["cloud"])) == (
        "2023-11-14T22:13:21.300Z",
        [190, 140, 100, 60, 38],
        {1},
    )
    np.testing.assert_allclose(table["speed"], scene.true_speed(table["height"]), atol=0.5)
    np.testing.assert_allclose(table["direction"], 80, atol=3)


def test_missing_attitude_and_cloud_scans_are_said(cli, tmp_path):
    write_spectra(tmp_path / "a.nc", [replace(simulate(Scene()), attitude=None).part(slice(1, None))])
    assert (
        "needs the variables roll and pitch"
        in cli("spectra", tmp_path / "a.nc", "--removal", "motion-aware").err
    )
    assert "removal is off" in cli("spectra", tmp_path / "a.nc").err
    assert speeds_of(cli, tmp_path / "a.nc", "standard")["cloud"].isna().all()


@pytest.mark.slow
def test_a_longer_file_needs_no_more_memory(cli, tmp_path):
    scans, peaks = simulate(Scene()), []
    for cycles in (50, 200):
        write_spectra(
            tmp_path / f"{cycles}.nc", (replace(scans, times=scans.times + 10_000 * i) for i in range(cycles))
        )
        tracemalloc.start()
        assert cli("spectra", tmp_path / f"{cycles}.nc", "--workers", 1).out.count("\n") == 1 + 5 * cycles
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.15 * peaks[0]


def test_the_real_spinnerlidar_spectra(shared, cli):
    result = cli("spectra", shared / "data/spectra/SpinnerLidar_Spectra_1s.txt")
    own = np.loadtxt(shared / "data/spectra/SpinnerLidar_Data_1s.txt")[:, 2]
    assert (np.abs(pd.read_csv(io.StringIO(result.out))["speed"] - own) < 0.3).sum() >= 290
    assert "removal is off" in result.err


@pytest.mark.slow
def test_the_demos_flagged_values_that_are_really_wrong_show_their_cloud(demo):
    found, truth = assess(demo, Settings.preset("floating")), demo.device("truth").profiles
    wrong = np.flatnonzero(found.flagged[:, -1] & (found.profiles.speed[:, -1] - truth.speed[:, -1] > 3))[
        ::10
    ]
    assert len(wrong) > 3
    assert len(find_events(found, Selection())) > 50
    for row in wrong:
        cycle = cycle_at(demo, {"device": "floating", "time": iso(truth.first + row)})
        assert retrieve(cycle.scans, "none", DEFAULTS).sky.cloud
        assert cycle.truth[1] == pytest.approx(truth.speed[row, -1], abs=1e-3)
        assert dials_from_profile(truth, row)["speed"] == pytest.approx(truth.speed[row, 4], abs=0.01)
