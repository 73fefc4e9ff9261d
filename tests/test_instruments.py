"""What each maker's files state, and what they leave open."""

import json

import numpy as np
import pytest
from samples import FORMATS, SPEED, lines

import windsieve
from windsieve.analysis import readers
from windsieve.analysis.model.errors import NeedsMappingError, NotNeededError
from windsieve.analysis.readers.text.document import open_document

ISO = "%Y-%m-%dT%H:%M:%S"


def reading(text):
    return readers.read(open_document("f.txt", text.encode()))[0][0]


def column(found, quantity, height=None):
    (index,) = (i for i, c in enumerate(found.header.channels) if c[:2] == (quantity, height))
    return found.values[:, index]


def with_series(name, separator, series):
    """A sample file with further columns, from {name: six cells}."""
    rows = FORMATS[name].splitlines()
    added = [list(series), *zip(*series.values(), strict=True)]
    rows[-7:] = [separator.join([row, *map(str, more)]) for row, more in zip(rows[-7:], added, strict=True)]
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("WindCube v2", "Wind Speed (m/s)", "Wind Speed (Bft)"),
        ("WindCube v2", "Direction (°)", "Direction (gon)"),
        ("WindCube v2", "UTC+1", "local"),
        ("ZX CSV", "Horizontal Wind Speed (m/s)", "Horizontal Wind Speed (0.1 m/s)"),
        ("ZX CSV", "UTC +1 hrs", "PC clock"),
        ("SEAWATCH", "m m/s", "m m/s flag"),
        ("SEAWATCH", "m m/s", "m_raw m/s"),
        ("EOLOS", "timestamp", "timestamp (local)"),
        ("NRG SymphoniePRO", "Avg_m/s", "Avg_Hz"),
        ("NRG SymphoniePRO", "UTC-5:00", "Site time"),
        ("NRG LOGR", "Height:\t", "Depth:\t"),
        ("Molas B300", "UTC+8", "local"),
        ("Ammonit", "sensor_height=40", "sensor_height=40\nunit=Hz"),
        ("IEA Task 43 floating lidar", "__m/s,", "__V,"),
    ],
)
def test_what_is_stated_but_not_understood_is_asked_about(write, name, old, new):
    with pytest.raises(NeedsMappingError, match=r"f\.txt"):
        windsieve.load(write("f.txt", FORMATS[name].replace(old, new)))


@pytest.mark.parametrize(
    ("name", "unit", "factor"),
    [("WindCube v2", "km/h", 1 / 3.6), ("ZX CSV", "mph", 0.44704), ("SEAWATCH", "cm/s", 0.01)],
)
def test_a_stated_unit_is_converted(name, unit, factor):
    found = reading(FORMATS[name].replace("m/s", unit))
    np.testing.assert_allclose(column(found, "speed", 40), SPEED[:, 0] * factor)


@pytest.mark.parametrize(
    ("name", "title"),
    [("WindCube v2", "40m Z-wind (m/s)"), ("WindCube v1", "wm1"), ("WindCube WLS70", "wm1")],
)
def test_falling_rain_leaves_a_windcube_negative(name, title):
    found = reading(with_series(name, "\t", {title: [2.5] * 6}))
    assert column(found, "vertical_speed", 40).tolist() == [-2.5] * 6
    assert "positive upward" in found.header.revised[0]


def test_once_an_unclear_zone_is_given_the_format_still_holds():
    unclear = open_document("a.sta", FORMATS["WindCube v2"].replace("UTC+1", "local").encode())
    header = readers.read(unclear, zone_given=True)[0][0].header
    assert (header.stamps, header.origin.serial) == ("end", "WLS7-1")


def test_a_wls70s_1000_m_is_not_100_m():
    found = reading(FORMATS["WindCube WLS70"].replace("\t40\t140", "\t100\t1000"))
    np.testing.assert_array_equal(column(found, "speed", 1000), SPEED[:, 1])


def test_an_absent_probe_is_not_a_frost():
    probe = {"Ext Temp (°C)": [0, 0, 5, 5, 5, 5], "Pressure (hPa)": ["0.00", *[1013] * 5]}
    found = reading(with_series("WindCube v2", "\t", probe | {"Int Temp (°C)": [30] * 6}))
    np.testing.assert_array_equal(column(found, "air_temperature"), [np.nan, 0, 5, 5, 5, 5])
    np.testing.assert_array_equal(column(found, "air_pressure"), [np.nan, *[1013] * 5])
    none = reading(with_series("WindCube v2", "\t", dict.fromkeys(probe, ["0.00"] * 6)))
    assert all(channel.height for channel in none.header.channels)


def test_a_masts_temperature_is_its_highest_outside():
    sensors = {21: ("T60 Temp", 3, 50), 22: ("T60 Temp", 80, 41), 23: ("Cabinet temp", 90, 99)}
    text = with_series(
        "NRG SymphoniePRO", "\t", {f"Ch{n}_Analog_{h}m_N_Avg_F": [f] * 6 for n, (_, h, f) in sensors.items()}
    )
    history = "".join(f"Channel:\t{n}\nDescription:\t{label}\n" for n, (label, _, _) in sensors.items())
    np.testing.assert_allclose(column(reading(history + text), "air_temperature"), 5)


def test_a_molas_deviation_is_not_its_speed(write):
    names = {"{h}m偏差(m/s)": "0.8", "{h}m水平风速(m/s)": "{u}", "{h}mz方向风速(m/s)": "1"}
    text = lines(
        ["ID System=Molas B300-1", "timezone=UTC+8"], "\t", "年月日\t时间戳", names, "%Y-%m-%d\t%H:%M"
    )
    profiles = windsieve.load(write("m.txt", text.encode("gb2312"))).device().profiles
    np.testing.assert_array_equal(profiles.speed, SPEED)
    assert (profiles.values["speed_std"] == 0.8).all() and "vertical_speed" not in profiles.values


def test_a_logr_sensor_with_no_height_is_named_and_never_placed():
    found = reading(FORMATS["NRG LOGR"].replace("S1\nHeight:\t40.00", "S1 40m\nHeight:\t0.00"))
    assert [c.height for c in found.header.channels if c.quantity == "speed"] == [140]
    assert "Ch1 NRG S1 40m" in found.header.warnings[0]


def test_seawatch_ti_is_not_the_reference_gates():
    found = reading(with_series("SEAWATCH", ";", {"TI 040m ref": [0.3] * 6, "TI 040m": [0.1, *["NaN"] * 5]}))
    np.testing.assert_array_equal(column(found, "ti", 40), [0.1, *[np.nan] * 5])


def side_file(cells):
    head = ["LOCATION: Bank A", "SYSTEM SERIAL: WS1"]
    return lines(head, ";", "TIMESTAMP (ISO-8601) UTC", cells, ISO + "Z", heights=[40])


def test_seawatch_weather_joins_the_wind(write):
    cells = {
        "AirTemp_lidar C": "30",
        "airTemperature C": "4",
        "airPressure hPa": "1013",
        "visibility km": "12",
    }
    files = [
        write("a.csv", FORMATS["SEAWATCH"]),
        write("b.csv", side_file(cells | {"precipitation mm": "2"})),
    ]
    series = windsieve.load(files).device().profiles.series
    expected = {"air_temperature": 4, "air_pressure": 1013, "visibility": 12_000, "precipitation": 2}
    assert {name: values[0] for name, values in series.items()} == expected


def test_a_current_meters_file_is_not_needed():
    with pytest.raises(NotNeededError):
        reading(side_file({"AqSpd004 cm/s": "20"}))


def test_a_second_direction_algorithm_fills_no_gap():
    text = with_series("EOLOS", ", ", {"lidar_lidar40m_WD_alg_01": [90] * 6}).replace("350.5", "NaN")
    assert np.isnan(column(reading(text), "direction", 40)[0])


@pytest.mark.parametrize("written", ["2.5m", "2,5m"])
def test_the_zx_window_height_is_offered_and_not_applied(written):
    found = reading(FORMATS["ZX CSV"].replace("hrs", f"hrs,ZephIR window height above ground: {written}"))
    assert [(o.correction.kind, o.correction.amount) for o in found.header.offers] == [("height", 2.5)]
    assert {channel.height for channel in found.header.channels} == {40, 140}


@pytest.mark.parametrize(
    ("name", "height", "first", "count", "mean"),
    [
        ("wls70_v102.txt", 1000, "2015-06-18T00:00", 3, 12.2133),
        ("wls70_v114.txt", 100, "2015-07-03T12:00", 72, 6.5294),
        ("nrg_cloud_logr_wra60.dat", 60.19, "2025-06-16T05:00", 6, 1.2001),
        ("task43_demo_first5rows.csv", 100, "2025-03-19T23:50", 5, 1.8332),
        ("Molas B300-970WindSpeedTenMinute20230912.txt", 100, "2023-09-11T16:00", 144, 5.913),
    ],
)
def test_real_files_give_independently_computed_means(shared, name, height, first, count, mean):
    profiles = windsieve.load(shared / "data/other-formats" / name).device().profiles
    speed = profiles.speed[:, profiles.heights.tolist().index(height)]
    assert (profiles.times[0], np.isfinite(speed).sum()) == (np.datetime64(first), count)
    assert np.nanmean(speed) == pytest.approx(mean, abs=5e-5)


def test_a_real_logr_with_no_heights_is_read_once_mapped(shared, write, cli):
    path = shared / "data/other-formats/nrg_logr_statistical.dat"
    assert cli("convert", path).status == 2
    speed = {"name": "Ch104_Avg_m/s", "quantity": "speed", "height": 3}
    mapping = write("m.json", json.dumps({"windsieve_mapping": 1, "name": "m", "columns": [speed]}))
    speeds = [float(row.split(",")[2]) for row in cli("convert", path, "--mapping", mapping).out.split()[1:]]
    assert (len(speeds), np.mean(speeds)) == (7, pytest.approx(0.423, abs=5e-4))
