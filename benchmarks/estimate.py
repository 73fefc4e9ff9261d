"""The time that the best estimate takes, on 2 years x 12 heights of simulated wind."""

from dataclasses import replace
from pathlib import Path

import hiding
import numpy as np
from daily_files import paired_campaign
from measuring import report, timed

from windsieve import Settings, Workspace, assess
from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.filled import allowing
from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.resource.estimate import Resource

REPEATS = 5


def _time(work: str, whole: Assessment, hidden: Mask) -> None:
    """Every height's filling, uncertainty and split, with nothing remembered from an earlier run."""
    values = {**whole.profiles.values, "speed": np.where(hidden, np.nan, whole.profiles.speed)}
    times = []
    for _ in range(REPEATS):
        fresh = replace(whole, device=replace(whole.device, profiles=replace(whole.profiles, values=values)))
        lost = 100 * (1 - fresh.kept.mean())
        times.append(timed(Resource(fresh).every)[0])
    report(f"{work}: {lost:.1f} % lost", f"{np.median(times):.2f} s", bool(np.median(times) < 0.5))


def run(folder: Path) -> None:
    campaign = Workspace(folder / "paired").open(paired_campaign(folder, 1))
    filtered = assess(campaign, Settings.preset("floating-spaced"))
    speed, rng = filtered.profiles.speed, np.random.default_rng(0)
    outages, storms = hiding.outages(speed, rng), hiding.storms(speed, rng)
    _time("Shear filter and outages", filtered, outages)
    _time("The same, and another device fills", allowing(filtered, [campaign.devices[1].id]), outages)
    _time("Shear filter, outages and storms", filtered, outages | storms)
