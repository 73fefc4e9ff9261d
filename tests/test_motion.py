"""The motion simulator, attitude files and the correction."""

import csv
import io
import json

import netCDF4
import numpy as np
import pandas as pd
import pytest
from samples import assessed, device, import_into, wide_csv
from scipy.spatial.transform import Rotation

import windsieve
from windsieve.analysis.assessment.pairs import matches, pair, quantity_of
from windsieve.analysis.motion.attitude import REDUCED, Attitude, reduce_attitude
from windsieve.analysis.motion.correction import campaign_rho, lacks_motion, motion_of, unsolved, wind_sigma
from windsieve.analysis.motion.scan import Sway, moments, relative_error, relative_moments

SECONDS = np.arange(0, 600, 0.1)


def sine(amplitude, period):
    return amplitude * np.sin(2 * np.pi * SECONDS / period)


def reduced(roll, pitch, keep=slice(None)):
    _, (row,) = reduce_attitude(Attitude(np.round(1000 * SECONDS).astype(int)[keep], roll[keep], pitch[keep]))
    return dict(zip(REDUCED, row, strict=True))


def test_all_25_published_cases(shared):
    with (shared / "tables/motion_sigma.csv").open() as stream:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(stream)]
    computed = [
        round(moments(row["speed"], *[Sway(row["amplitude"], row["period"])] * 2)[0], 2) for row in rows
    ]
    assert (len(rows), computed) == (25, [row["sigma_z"] for row in rows])


def test_the_checked_case_on_the_command_line(cli):
    assert json.loads(cli("motion", "--speed", 10, "--amplitude", 3, "--period", 4, "--json").out)[
        "sigma"
    ] == pytest.approx(0.22435, abs=5e-6)
    assert cli("motion", "--speed", 10, "--amplitude", 3, "--period", 0).status == 2


def test_one_scan_against_rotations_and_a_least_squares_fit():
    roll, pitch = Sway(9, 3).angles(1.0), Sway(5, 4.5).angles(2.0)
    azimuth = 0.7 + 2 * np.pi * np.arange(50) / 50
    level = np.column_stack([0.5 * np.cos(azimuth), 0.5 * np.sin(azimuth), np.full(50, -np.sqrt(0.75))])
    radial = Rotation.from_euler("xy", np.column_stack([roll, pitch])).apply(level) @ [
        np.cos(0.5),
        np.sin(0.5),
        0,
    ]
    expected = np.hypot(*np.linalg.lstsq(level, radial)[0][:2]) - 1
    assert relative_error(roll, pitch, np.array([0.7]), np.degrees(0.5))[0] == pytest.approx(
        expected, abs=1e-12
    )


def test_a_steady_tilt_into_the_wind_reads_its_cosine():
    assert relative_error(np.zeros(50), np.full(50, 0.2), np.zeros(1))[0] == pytest.approx(np.cos(0.2) - 1)


def test_the_fast_path_is_within_half_a_per_cent_of_the_full_grid():
    rng = np.random.default_rng(0)
    amplitudes, periods = (
        np.r_[15, 15, 0.1, rng.uniform(0.1, 15, 60)],
        np.r_[1, 12, 1, np.geomspace(1, 12, 60)],
    )
    full = [moments(1, Sway(a, t), Sway(a, t))[0] for a, t in zip(amplitudes, periods, strict=True)]
    np.testing.assert_allclose(relative_moments(amplitudes, periods)[0], full, rtol=0.005)
    assert np.isnan(relative_moments(np.array([30.0, 3]), np.array([4, 0.5]))[0]).all()


def test_a_sine_gives_its_amplitude_and_period_despite_drops_and_a_wild_value():
    roll = sine(4, 3.7) + 2
    roll[100] = 170
    found = reduced(roll, sine(4, 3.9), np.arange(6000) % 97 != 0)
    assert [found[name] for name in REDUCED[:5]] == pytest.approx([4, 4, 3.7, 3.9, 1], rel=0.01)
    by_direction = [moments(1, Sway(4, 3.7), Sway(4, 3.9), d)[0] for d in range(0, 180, 30)]
    assert found["motion_recorded"] == pytest.approx(np.sqrt(np.mean(np.square(by_direction))), rel=0.01)


def test_two_peaks_and_unlike_axes_are_flagged():
    assert reduced(sine(3, 3) + sine(2.6, 8), sine(3, 3))["motion_peaks"] == 2
    series = {
        "roll_amplitude": [3.0, 3, 3],
        "pitch_amplitude": [4.0, 5, 3],
        "roll_period": [4.0, 4, 4],
        "pitch_period": [4.0, 4, 7],
    }
    assert motion_of(
        device([100], [9] * 3, series={k: np.array(v) for k, v in series.items()}).profiles
    ).unlike.tolist() == [False, True, True]


@pytest.mark.parametrize("rho", [0, 0.78, 1])
def test_the_correction_inverts_the_papers_sum(rho):
    moving = np.sqrt(0.6**2 + 0.2**2 + 2 * rho * 0.6 * 0.2)
    np.testing.assert_allclose(wind_sigma(np.array([moving, 0.19]), np.full(2, 0.2), rho), [0.6, np.nan])


def test_amplitude_and_period_columns_correct_every_record_and_count_the_unsolved(write):
    columns = {
        "Speed 100m": [10, 20, 10],
        "Speed std 100m": [1, 2, 0.1],
        "SV 100m": [0.01, 0.1, 0.01],
        "Amplitude (deg)": [3] * 3,
        "Period (s)": [4] * 3,
    }
    found = windsieve.assess(windsieve.load(write("buoy.csv", wide_csv(columns))))
    table, expected = windsieve.flagged_table(found), np.sqrt(1 - 0.22435**2)
    np.testing.assert_allclose(
        table[["speed_std", "speed_std_corrected"]].T,
        [[1, 2, 0.1], [expected, 2 * expected, np.nan]],
        rtol=1e-5,
    )
    assert unsolved(found.profiles, found.settings.of("motion"), 0, found.kept[:, 0]) == (3, 1)
    assert (
        np.isfinite(
            quantity_of(found.under(found.settings.set({"motion.limit_variation": True})), "ti_corrected")
        ).sum()
        == 1
    )
    assert "no record of this device's motion" in lacks_motion(device([100], [9], speed_std=[1]))


def test_attitude_as_csv_and_netcdf_joins_the_lidar_whichever_comes_first(write, workspace, cli, tmp_path):
    text = wide_csv({"Roll (deg)": sine(3, 4)[::2], "Pitch (deg)": sine(5, 5)[::2]}, minutes=0.2 / 60)
    with netCDF4.Dataset(tmp_path / "imu.nc", "w") as data:
        data.createDimension("time", len(SECONDS))
        for name, values, units in (
            ("time", SECONDS, "seconds since 2023-01-01"),
            ("roll", sine(3, 4), "degrees"),
            ("pitch", np.radians(sine(5, 5)), "radians"),
        ):
            data.createVariable(name, "f8", ("time",))[:] = values
            data[name].units = units
    for path in (write("imu.csv", text), tmp_path / "imu.nc"):
        table = pd.read_csv(io.StringIO(cli("motion", "--imu", path).out))
        assert table.iloc[0, :5].tolist() == [
            "2023-01-01T00:00:00Z",
            *(pytest.approx(v, rel=0.01) for v in (3, 5, 4, 5)),
        ]
        campaign, _ = import_into(workspace, path)
        import_into(
            workspace,
            write("lidar.csv", wide_csv({"Speed 100m": [10], "Speed std 100m": [1]})),
            campaign=campaign,
        )
        (lidar,) = workspace.open(campaign).devices
        assert (lidar.floats, lacks_motion(lidar), workspace.open(campaign).problems) == (True, None, ())


def test_morro_bay_and_the_motionless_oahu_buoy(shared):
    files = [*(shared / "data").glob("windcube-sta/lidar.z06*"), *(shared / "data").glob("imu/morro*")]
    found = windsieve.assess(windsieve.load(files))
    assert [np.nanmean(found.profiles.series[name]) for name in REDUCED[:4]] == pytest.approx(
        [3.9, 6.4, 3.2, 2.7], abs=0.06
    )
    ti = quantity_of(found, "ti_corrected")
    assert np.flatnonzero(np.isfinite(ti[:, 4])).tolist() == [0, 1, 2]
    assert (ti[:3, 4] < found.profiles.turbulence[:3, 4]).all()
    from windsieve.analysis.readers.formats.attitude import read_netcdf

    still = read_netcdf("oahu", next((shared / "data").glob("imu/oahu*"))).values
    assert max(relative_moments(still[:, 0], still[:, 2])[0].max(), still[:, 5].max()) < 1e-4


@pytest.mark.slow
def test_on_the_demo_the_independent_law_brings_ti_nearest_the_truth(demo):
    def difference(quantity, law="independent"):
        found = assessed(demo.device("floating"), {"motion.law": law}, demo.device("truth"))
        return pair(found, matches(found)[2], quantity).fit.mean_difference

    assert abs(difference("ti_corrected")) < difference("ti") / 2
    assert difference("ti_corrected", "site") < -0.01
    assert 0 < campaign_rho(demo.device("floating").profiles) < 1
