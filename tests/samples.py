"""Small files in every format, all holding the same made-up wind, and builders for made-up devices."""

import json
from datetime import datetime, timedelta

import numpy as np

from windsieve import Settings
from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.deliveries import deliver

START = datetime(2023, 3, 14, 23, 30)
HEIGHTS = (40, 140)
ROWS = range(6)
SPEED = np.array([[6.25 + i, 8.75 + i] for i in ROWS])
DIRECTION = np.array([[350.5 + i, 1.5 + i] for i in ROWS])


def stamp(row, pattern="%Y-%m-%d %H:%M:%S", minutes=0):
    return (START + timedelta(minutes=10 * row + minutes)).strftime(pattern)


def lines(head, separator, first, per_height, pattern, minutes=0, heights=HEIGHTS, tail=()):
    """`per_height` maps a name, with {h} and {n} for height and gate, to its cell, with {u} and {d}."""
    names = [name.format(h=h, n=HEIGHTS.index(h) + 1) for h in heights for name in per_height]
    rows = [
        [stamp(i, pattern, minutes)]
        + [
            cell.format(u=SPEED[i, HEIGHTS.index(h)], d=DIRECTION[i, HEIGHTS.index(h)])
            for h in heights
            for cell in per_height.values()
        ]
        for i in ROWS
    ]
    return "\n".join([*head, *(separator.join(row) for row in [[first, *names], *rows]), *tail]) + "\n"


def toa5():
    text = lines(
        [], ",", "TIMESTAMP", {"Spd{h}m": "{u}", "Dir{h}m": "{d}"}, "%Y-%m-%d %H:%M:%S", 10
    ).splitlines()
    return (
        "\n".join(["TOA5,North mast,CR1000,77", text[0], "TS,m/s,Deg,m/s,Deg", ",Avg,WVc,Avg,WVc", *text[1:]])
        + "\n"
    )


def tidy():
    rows = (
        f"{stamp(i, '%Y-%m-%dT%H:%M:%SZ')},{h},{SPEED[i, j]},{DIRECTION[i, j]}"
        for i in ROWS
        for j, h in enumerate(HEIGHTS)
    )
    return "\n".join(["time,height,speed,direction", *rows]) + "\n"


def ammonit():
    sections = [
        f"[{kind}{h};wind_{what}]\nsensor_height={h}"
        for h in HEIGHTS
        for kind, what in (("A", "speed"), ("V", "direction"))
    ]
    columns = {"A{h};wind_speed;Avg": "{u}", "V{h};wind_direction;Avg": "{d}"}
    return lines(
        [],
        ",",
        "Date/time",
        columns,
        "%Y-%m-%d %H:%M:%S",
        -180,
        tail=["", "[System]", "serial=D1", "timezone=UTC-03:00", *sections],
    )


TASK43_HEADER = {
    "format_version": "1.0.0-2025.06",
    "name": "Buoy 7",
    "measurement_station_type": "floating_lidar",
    "logger_main_config": [{"offset_from_utc_hrs": 2, "timestamp_is_end_of_period": True}],
}
STA_COLUMNS = {
    "{h}m Wind Speed (m/s)": "{u}",
    "{h}m Wind Speed Dispersion (m/s)": "0.50",
    "{h}m Wind Direction (°)": "{d}",
    "{h}m CNR (dB)": "-15.5",
    "{h}m Data Availability (%)": "97",
    "": "",
}
ZX_COLUMNS = {
    "Packets in Average at {h}m": "35",
    "Wind Direction (deg) at {h}m": "{d}",
    "Horizontal Wind Speed (m/s) at {h}m": "{u}",
    "Vertical Wind Speed (m/s) at {h}m": "9998",
}
FORMATS = {
    "WindCube v2": lines(
        ["HeaderSize=3", "ID System=WLS7-1", "timezone=UTC+1", "****"],
        "\t",
        "Timestamp (end of interval)",
        STA_COLUMNS,
        "%Y/%m/%d %H:%M",
        70,
    ),
    "WindCube v1": lines(
        ["HeaderLength=2", "ID System=WLS7-2", "Altitudes(m)=\t40\t140"],
        "\t",
        "Date",
        {"Vhm{n}": "{u}", "Azim{n}": "{d}", "CNRm": "-3.5", "Avail.{n}": "100.00"},
        "%d/%m/%Y %H:%M:%S",
        10,
    ),
    "WindCube WLS70": lines(
        ["HeaderSize=3", "Version=1.1.4", "ID System=WLS70-3", "Altitudes(m)=\t40\t140"],
        "\t",
        "Timestamp",
        {"Vhm{n}": "{u}", "Dir{n}": "{d}", "CNRm{n}": "-20.5", "Avail{n}": "100.00"},
        "%d/%m/%Y %H:%M",
        10,
    ),
    "Molas B300": lines(
        ["HeaderSize=3", "ID System=Molas B300-1", "timezone=UTC+8", "****"],
        "\t",
        "Timestamp",
        {"{h}m Wind Speed (m/s)": "{u}", "{h}m Wind Direction (°)": "{d}", "{h}m CNR (dB)": "5.5"},
        "%Y-%m-%d %H:%M",
        480,
    ),
    "NRG LOGR": lines(
        [
            "NRG Systems Data Logger",
            "Serial Number:\t77",
            "Time Zone:\t-5",
            "Sensor History",
            *(f"Channel:\t{n}\nDescription:\tNRG S1\nHeight:\t{h}.00" for n, h in enumerate(HEIGHTS, 1)),
            *(f"Channel:\t{n}\nDescription:\tNRG 200M Vane\nHeight:\t{h}" for n, h in enumerate(HEIGHTS, 11)),
            "Data",
        ],
        "\t",
        "Timestamp",
        {"Ch{n}_Avg_m/s": "{u}", "Ch1{n}_Avg_deg": "{d}", "Ch{n}_Gust_m/s": "30.5"},
        "%Y-%m-%dT%H:%M:%SZ",
    ),
    "ZX CSV": lines(
        ["CSV Converter: v1.2,Unit: 55,Time sync: UTC +1 hrs"],
        ",",
        "Time and Date",
        ZX_COLUMNS,
        "%d/%m/%Y %H:%M:%S",
        60,
        HEIGHTS[::-1],
    ),
    "SEAWATCH": lines(
        ["LOCATION: Bank A", "SYSTEM SERIAL: WS1"],
        ";",
        "TIMESTAMP (ISO-8601) UTC",
        {"WindSpeed{h:03}m m/s": "  {u}", "WindDir{h:03}m deg": " {d}"},
        "%Y-%m-%dT%H:%M:%SZ",
    ),
    "EOLOS": lines(
        [],
        ", ",
        "timestamp",
        {"lidar_lidar{h}m_Z10_HorizWS": "{u}", "lidar_lidar{h}m_WD_alg_03": "{d}"},
        "%Y-%m-%d %H:%M:%S",
    ),
    "Campbell TOA5": toa5(),
    "Windographer export": lines(
        ["Created by Windographer 4", "", "Time stamps indicate the end of the time step.", ""],
        "\t",
        "Date/Time",
        {"Speed {h} m [m/s]": "{u}", "Direction {h} m [°]": "{d}"},
        "%Y-%m-%d %H:%M",
        10,
    ),
    "NRG SymphoniePRO": lines(
        ["Site Number:\t0042", "Time Zone:\tUTC-5:00", "", "Data"],
        "\t",
        "Timestamp",
        {"Ch{n}_Anem_{h}.00m_S_Avg_m/s": "{u}", "Ch1{n}_Vane_{h}.00m_N_Avg_Deg": "{d}"},
        "%Y-%m-%d %H:%M:%S",
        -300,
    ),
    "Ammonit": ammonit(),
    "IEA Task 43 floating lidar": lines(
        [json.dumps(TASK43_HEADER, indent=1)],
        ",",
        "timestamp",
        {
            "wind_speed__avg__{h:03}__lidar__9__m/s__qc": "1",
            "wind_speed__avg__{h:03}__lidar__9__m/s": "{u}",
            "wind_direction__avg__{h:03}__lidar__9__deg": "{d}",
        },
        "%Y-%m-%dT%H:%M:%S",
        130,
    ),
    "tidy table": tidy(),
    "wide table": lines(
        [],
        ",",
        "Timestamp",
        {"Wind speed {h}m (m/s)": "{u}", "Wind direction {h}m (deg)": "{d}"},
        "%Y-%m-%d %H:%M:%S",
    ),
}


def wide_csv(columns, start="2023-01-01", minutes=10.0):
    """A plain table from {name: values}."""
    first = datetime.fromisoformat(start)
    rows = (
        ",".join(
            [str(first + timedelta(minutes=minutes * i)), *("" if v != v else f"{v:.10g}" for v in values)]
        )
        for i, values in enumerate(zip(*columns.values(), strict=True))
    )
    return "\n".join([",".join(["Time", *columns]), *rows]) + "\n"


def wind(count, seed=0):
    """A wandering speed, rounded as a logger would."""
    rng = np.random.default_rng(seed)
    return np.round(
        9
        + 3 * np.sin(np.arange(count) / 40)
        + np.convolve(rng.normal(0, 0.5, count + 3), np.ones(4), "valid"),
        2,
    )


def device(heights, speed, start="2023-01-01", instrument="unknown", series=None, **others):
    values = {
        name: np.array(array, float).reshape(-1, len(heights))
        for name, array in {"speed": speed, **others}.items()
    }
    return Device(
        "lidar", "Lidar", instrument, Profiles(to_slot(start), np.array(heights, float), values, series or {})
    )


def assessed(tested, settings=None, reference=None, decisions=()):
    return Assessment(
        tested,
        Settings().set(settings or {}),
        tuple(decisions),
        reference and Assessment(reference, Settings()),
    )


def import_into(workspace, *paths, campaign=None):
    return deliver(workspace, campaign, [InputFile(path.name, path) for path in paths])
