"""The verdict on a cycle of spectra."""

import math
from collections.abc import Mapping

import numpy as np

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.parameters import Number, Values
from windsieve.analysis.model.scans import Cycle, Source
from windsieve.analysis.model.timegrid import SLOT_MS, to_slot
from windsieve.analysis.simulate.what_if import simulated_cycle, what_if_scene
from windsieve.analysis.spectra.removal import REMOVALS, Retrieval, Sky
from windsieve.components.results.table import number


def sky_sentence(sky: Sky, p: Values) -> str:
    if not sky.has_cloud_scan:
        return "There is no 800 m cloud scan, so cloud can be neither detected nor removed."
    if sky.fog:
        return (
            "Fog: the 38 m return is strong, and almost nothing comes back from further up. "
            "No speed is given."
        )
    if math.isinf(sky.s800):
        return "No cloud: nothing returns from the 800 m focus, so nothing is subtracted."
    tests = [f"S800 is {sky.s800:.3g}, {'under' if sky.bright else 'not under'} {p['s800']:g}"]
    if 0 < sky.s38 < math.inf:
        tests.append(
            f"S800 / S38 is {sky.s800 / sky.s38:.3g}, {'under' if sky.outshines else 'not under'} "
            f"{p['ratio']:g}"
        )
    return f"{'Cloud' if sky.cloud else 'No cloud'}: {', and '.join(tests)}."


def speed_sentence(cycle: Cycle, found: dict[str, Retrieval], removal: str, scan: int) -> str:
    raw, chosen = found["none"], found[removal]
    sky = (
        "Fog"
        if raw.sky.fog
        else "Cloud"
        if raw.sky.cloud
        else "Clear air"
        if raw.sky.has_cloud_scan
        else "No cloud scan"
    )
    text = f"{sky}. At {cycle.scans.focus[scan]:g} m the raw speed is {number(raw.speed[scan], 2, 'm/s')}"
    if removal != "none" and (raw.sky.cloud or raw.sky.fog or removal == "plain"):
        name = REMOVALS[removal].split(" (")[0].lower().removesuffix(" subtraction")
        none = (
            "no speed, because the wind is too light to tell from the cloud's"
            if chosen.too_calm[scan]
            else "no speed"
        )
        text += (
            f", and {name} removal gives "
            f"{number(chosen.speed[scan], 2, 'm/s') if math.isfinite(chosen.speed[scan]) else none}"
        )
    elif raw.sky.has_cloud_scan:
        text += ", and nothing is subtracted"
    return (
        f"{text}."
        if cycle.truth is None
        else f"{text}. The simulated truth is {number(cycle.truth[scan], 2, 'm/s')}."
    )


def opened_at(campaign: Campaign, query: Mapping[str, str]) -> tuple[str, Source, int]:
    """The source and cycle that an address asks for, by `source` or `device`, and by `at` or `time`."""
    sources = campaign.spectra
    key = query.get("source") or query.get("device")
    if not sources or ("source" in query and key not in sources):
        raise InputError("Those spectra are not in this campaign.")
    asked = to_slot(query["time"]) * SLOT_MS if "time" in query else None
    if key is None or key not in sources:
        key = (
            next(iter(sources))
            if asked is None
            else min(sources, key=lambda k: np.abs(sources[k].open().times - asked).min())
        )
    source = sources[key].open()
    at = source.first_shown if asked is None else source.nearest(asked)
    return (
        key,
        source,
        int(Number("at", "", "", at, (0, 1, 1), (0, len(source.times) - 1)).parse(query.get("at", at))),
    )


def cycle_at(campaign: Campaign, query: Mapping[str, str]) -> Cycle:
    if query.get("tab") == "what-if":
        return simulated_cycle(what_if_scene(query))
    _, source, at = opened_at(campaign, query)
    if source.cycle is None:
        raise InputError("A text matrix has no cycles of scans.")
    return source.cycle(at)
