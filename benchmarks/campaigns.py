"""Importing, reopening and analysing 2 years x 12 heights, and ten times that."""

import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from daily_files import DAYS, HEADER_LINES, add, paired_campaign, write_days
from measuring import report, timed

from windsieve import Workspace, assess, summarise
from windsieve.analysis import readers
from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.model.quantities import INTERNAL
from windsieve.analysis.motion.correction import all_corrected_ti
from windsieve.analysis.verification.sweep import sweep

_ADDED = 5  # days, one at a time
_ADDING = "Adding one day, and opening (s)"


def _time(found: dict[str, float], name: str, work: Callable[[], Any]) -> Any:
    """By the clock, and again without what the system takes, which is mostly for handing out memory."""
    before = os.times().user
    found[f"{name} (s)"], result = timed(work)
    found[f"Of that, in user time: {name.lower()} (s)"] = os.times().user - before
    return result


def _bare_loop(paths: list[Path]) -> None:
    for path in paths:
        pd.read_csv(path, sep="\t", skiprows=HEADER_LINES, encoding="cp1252")


def _storing(folder: Path, scale: int) -> dict[str, float]:
    paths, place = write_days(folder, 1, range(scale * DAYS + _ADDED)), folder / "single"
    with mock.patch.dict(os.environ, WINDSIEVE_CACHE=str(place / "cache")):
        workspace, found = (
            Workspace(place),
            {"Bare read_csv loop (s)": timed(lambda: _bare_loop(paths[:-_ADDED]))[0]},
        )
        opened = _time(
            found, "Import and first opening", lambda: workspace.open(add(workspace, None, paths[:-_ADDED]))
        )
        campaign = workspace.campaigns()[0].id
        assert opened.device().profiles.measured.sum() == scale * DAYS * 144 * 12
        del opened
        found["Reopening (s)"] = min(timed(lambda: Workspace(place).open(campaign))[0] for _ in range(3))
        with mock.patch.object(readers, "read", wraps=readers.read) as parsed:
            days = [
                (
                    timed(partial(add, workspace, campaign, [path]))[0],
                    timed(partial(workspace.open, campaign))[0],
                )
                for path in paths[-_ADDED:]
            ]
        assert workspace.open(campaign).device().profiles.measured.sum() == len(paths) * 144 * 12
        found[_ADDING] = median(map(sum, days))
        found["Of that, until it is saved (s)"] = median(storing for storing, _ in days)
        found["Files parsed to add one day"] = parsed.call_count / _ADDED
    shutil.rmtree(place, ignore_errors=True)
    return found


def _analysing(folder: Path, scale: int) -> dict[str, float]:
    campaign = paired_campaign(folder, scale)

    def fresh() -> Assessment:
        return assess(Workspace(folder / "paired").open(campaign))

    assessment, steps = fresh(), np.linspace(0.02, 0.3, 50)
    found = {
        "50-step sweep, all heights (s)": timed(
            lambda: sweep(assessment, "shear_gradient.threshold", list(range(12)), steps)
        )[0]
    }
    assessment = fresh()
    _time(found, "Filtering and full verification", lambda: summarise(assessment))
    old, rng = assessment.profiles, np.random.default_rng(0)
    motion = {
        f"{axis}_{what}": rng.uniform(2, 8, len(old))
        for axis in ("roll", "pitch")
        for what in ("amplitude", "period")
    }
    # The costliest model: all six motions, at each record's own direction.
    motion |= {name: rng.uniform(0, 0.01, len(old)) for name in INTERNAL}
    motion["buoy_heading"] = rng.uniform(0, 360, len(old))
    values = {"direction": rng.uniform(0, 360, old.speed.shape), **old.values}
    afloat = replace(assessment.device, profiles=Profiles(old.first, old.heights, values, motion))
    settings = assessment.settings.of("motion")
    _time(found, "Motion correction", lambda: all_corrected_ti(afloat, settings))
    return found


def run(folder: Path) -> None:
    small, large = ({**_storing(folder, scale), **_analysing(folder, scale)} for scale in (1, 10))
    targets = {
        "Import and first opening (s)": small["Bare read_csv loop (s)"],
        "Reopening (s)": 0.5,
        "Files parsed to add one day": 1,
        "50-step sweep, all heights (s)": 1,
        "Motion correction (s)": 2,
    }
    for name, figure in small.items():
        met = figure <= targets.get(name, figure) and large[name] <= (3 if name == _ADDING else 12) * figure
        judged = None if name.startswith(("Bare", "Of that")) else met
        report(name, f"{figure:.3g} | {large[name]:.3g} | {large[name] / figure:.1f} x", judged)
