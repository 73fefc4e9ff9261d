"""Everything that a user's program can lean on, as sets of plain facts.

Run as a script at a release, it prints what tests/released/ keeps.
"""

import argparse
import inspect
import io
import json
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import openpyxl
from ray_samples import HALO, ray_csv, rays_of, windcube_scan
from samples import FORMATS, wide_csv, wind

import windsieve
from windsieve.cli import build_parser, main


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    assert status == 0, err.getvalue()
    return out.getvalue()


def flags():
    """`command`, `command --flag takes N` and `command --flag=choice`; `needs` marks what is required."""
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    facts = set()
    for command, parser in commands.choices.items():
        needed = [action.dest for action in parser._actions if action.required]
        facts.add(f"{command} needs {needed}")
        for action in parser._actions:
            repeats = isinstance(action, argparse._AppendAction)
            for flag in action.option_strings or [action.dest]:
                takes = 1 if action.nargs is None else action.nargs
                facts.add(f"{command} {flag} takes {takes}{', repeated' if repeats else ''}")
                facts.update(f"{command} {flag}={choice}" for choice in action.choices or ())
    return facts


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {path} | {p for key, item in value.items() for p in key_paths(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {path} | {p for item in value for p in key_paths(item, f"{path}[]")}
    return {path}


def _device_files(folder):
    """A WindCube with every kind of column, on a buoy, and a mast beside it."""
    speed, count = wind(400), 400
    rng = np.random.default_rng(1)
    direction, std = np.linspace(0, 359, count), rng.uniform(0.5, 1, count)
    lines = ["time,height,speed,direction,speed_std,cnr,availability,wave_height,amplitude,period"]
    for row in range(count):
        time = np.datetime64("2023-01-01T00:00:00") + 600 * row
        for height in (80, 100, 120):
            cells = (height, speed[row] + 6 * (height == 120 and row % 50 == 0), direction[row], std[row])
            lines.append(f"{time}Z,{','.join(f'{cell:g}' for cell in cells)},-15,95,1.5,2,4")
    (folder / "lidar.csv").write_text("\n".join(lines) + "\n")
    mast = {"Speed 100m": speed, "Dir 100m": direction, "Speed std 100m": std}
    (folder / "mast.csv").write_text(wide_csv(mast))
    return folder / "lidar.csv", folder / "mast.csv"


def json_keys(folder):
    lidar, mast = _device_files(folder)
    check = ("check", lidar, "--reference", mast, "--preset", "floating", "--sweep", "cnr.minimum")
    printed = {
        "check": run(*check, "--json"),
        "uncertainty": run("uncertainty", "--availability", 70, "--cnr", -21, "--json"),
        "motion": run("motion", "--speed", 10, "--amplitude", 3, "--period", 4, "--json"),
    }
    found = {name: json.loads(text) for name, text in printed.items()}
    found["summarise"] = windsieve.summarise(windsieve.assess(windsieve.load(lidar, mast)))
    return {path for name, value in found.items() for path in key_paths(value, name)}


def csv_columns(folder, workspace):
    """The header of each table. `workspace` holds the campaign `Format 1`."""
    lidar, _ = _device_files(folder)
    seconds = np.arange(0, 600, 0.5)
    texts = {
        "in.sta": FORMATS["WindCube v2"],
        "a.hpl": HALO,
        "north.csv": ray_csv(rays_of([5.0] * 30)),
        "east.csv": ray_csv(rays_of([5.0] * 30, azimuth=90)),
        "imu.csv": wide_csv({"Roll": np.sin(seconds), "Pitch": np.cos(seconds)}, minutes=0.5 / 60),
        "matrix.txt": " ".join(["1"] * 40 + ["90"] + ["1"] * 40) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    pair = ("--a", folder / "north.csv", "--b", folder / "east.csv", "--range-a", 1000, "--range-b", 1000)
    tables = {
        "convert": run("convert", folder / "in.sta"),
        "rays": run("rays", folder / "a.hpl"),
        "rays with status": run("rays", windcube_scan(folder / "scan.nc")),
        "dual-doppler": run("dual-doppler", *pair),
        "motion --imu": run("motion", "--imu", folder / "imu.csv"),
        "spectra": run("spectra", folder / "matrix.txt"),
    }
    run("check", lidar, "--csv", folder / "out")
    tables["check --csv"] = (folder / "out").read_text("utf-8-sig")
    export = ("export", "Format 1", "--workspace", workspace, "--latitude", 52, "--longitude", 4)
    for flag in ("csv", "wide", "decisions", "task43"):
        run(*export, f"--{flag}", folder / "out")
        tables[f"export --{flag}"] = (folder / "out").read_text("utf-8-sig").rpartition("\n}\n")[2]
    columns = {name: text.split("\n")[0].split(",") for name, text in tables.items()}
    run(*export, "--excel", folder / "out.xlsx")
    for sheet in openpyxl.load_workbook(folder / "out.xlsx"):
        if sheet.title in ("Data", "Review log"):
            columns[f"export --excel, {sheet.title}"] = [cell.value for cell in sheet[1]]
    columns["flagged_table"] = list(windsieve.flagged_table(windsieve.assess(windsieve.load(lidar))))
    return columns


def addresses():
    from windsieve.pages.router import PAGES

    return {f"{page.path}?tab={tab}" for page in PAGES for tab in page.tabs}


def python_names():
    """Each public callable's arguments: the place of those that may go by position, and which are needed."""
    callables = {name: getattr(windsieve, name) for name in windsieve.__all__ if name != "InputError"}
    callables |= {
        "Settings.preset": windsieve.Settings.preset,
        "Settings.set": windsieve.Settings().set,
        "Workspace.open": windsieve.Workspace().open,
    }
    facts = set(windsieve.__all__)
    for name, function in callables.items():
        parameters = list(inspect.signature(function).parameters.values())
        facts.add(f"{name} needs {[p.name for p in parameters if p.default is p.empty]}")
        for place, parameter in enumerate(parameters):
            facts.add(f"{name}({parameter.name}=)")
            if parameter.kind is not parameter.KEYWORD_ONLY:
                facts.add(f"{name}({parameter.name}) at {place}")
    return facts


def accepted_settings():
    """For each key, the values at the ends of what it takes."""
    from windsieve.analysis.assessment.settings import PARAMETERS

    def values(parameter):
        if hasattr(parameter, "options"):
            return [value for value, _ in parameter.options]
        if hasattr(parameter, "limits"):
            return list(parameter.limits)
        return ["", parameter.example] if hasattr(parameter, "example") else [True, False]

    return {key: values(parameter) for key, parameter in PARAMETERS.items()}


def presets(names):
    return {name: windsieve.Settings.preset(name).filtering() for name in names}


if __name__ == "__main__":
    import shutil

    from windsieve.analysis.assessment.settings import PRESETS

    with tempfile.TemporaryDirectory() as scratch:
        stored = shutil.copytree(Path(__file__).parent / "stored/format-1/workspace", Path(scratch, "w"))
        surface = {
            "flags": sorted(flags()),
            "settings": accepted_settings(),
            "presets": presets(PRESETS),
            "json": sorted(json_keys(Path(scratch))),
            "csv": csv_columns(Path(scratch), stored),
            "addresses": sorted(addresses()),
            "python": sorted(python_names()),
        }
    print(json.dumps(surface, indent=1))
