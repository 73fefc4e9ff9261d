"""The verdict on a cycle of spectra."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.parameters import Number, Values
from windsieve.analysis.model.scans import AEROSOL_FOCUS, Cycle, Scans, Source
from windsieve.analysis.model.timegrid import SLOT_MS, to_slot
from windsieve.analysis.simulate.what_if import simulated_cycle, what_if_scene
from windsieve.analysis.spectra.choice import Reason
from windsieve.analysis.spectra.removal import PAGE_DEFAULT, REMOVALS, Retrieval, Sky, label
from windsieve.components.results.table import Table, number

DIALLED = "dials"  # in place of a motion file
_REASONS = {
    Reason.CLEAR: "no cloud is found",
    Reason.NO_CLOUD_SCAN: "there is no cloud scan",
    Reason.TWO_PEAKS: "the peaks lie apart",
    Reason.SLIGHT: "the cloud hardly moves this speed",
    Reason.STEADY: "the peaks merge, and the lidar is steady",
    Reason.MERGED: "no second branch stands out",
    Reason.FOG: "the lidar is in fog",
    Reason.CALM: "the wind is too light to tell from the cloud's",
    Reason.WEAK_SIGNAL: "too few beams agree on a wind",
    Reason.CLOUD: "the cloud cannot be told from the wind",
    Reason.ABOVE_CLOUD: "the focus is above a low cloud",
}


def sky_sentence(sky: Sky, p: Values) -> str:
    if not sky.has_cloud_scan:
        return "There is no 800 m cloud scan, so S800 cannot be tested and no cloud can be removed."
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
    text = f"{'Cloud' if sky.cloud else 'No cloud'}: {', and '.join(tests)}."
    if math.isnan(sky.s38):
        return f"{text} With no scan at 100 m or under, a faint cloud can be missed."
    if round(sky.reference) != AEROSOL_FOCUS:
        return f"{text} With no scan at 38 m, S38 is that of the {sky.reference:g} m scan."
    return text


def direction_sentence(scans: Scans, direction: float) -> str:
    if not math.isfinite(direction):
        return ""
    has_yaw = scans.attitude is not None and np.nan_to_num(scans.attitude[..., 2]).any()
    frame = "" if has_yaw else ", counted from the lidar's x axis"
    return (
        f"The wind is from {direction:.0f}° or {direction + 180:.0f}°{frame}: unsigned speeds cannot tell "
        "which."
    )


def shown_removal(found: Mapping[str, Retrieval], removal: str | None) -> str:
    """The removal asked for, or the default if these spectra cannot have it."""
    return removal if removal and removal in found else PAGE_DEFAULT


def _name(removal: str, p: Values) -> str:
    name = label(removal, p).split(" (")[0].lower()
    if name == "printed rule":
        return "the printed rule"
    return name if removal == "plain" else f"{name} removal"


def _method(found: Retrieval, scan: int) -> str:
    reason = found.reason(scan)
    return "" if reason is None else reason.method(found.scans.attitude is not None)


def _outcome(found: Retrieval, removal: str, scan: int, p: Values) -> str:
    name, reason, method = _name(removal, p), found.reason(scan), _method(found, scan)
    if not math.isfinite(found.speed[scan]):
        why = Reason.CALM if reason is None and found.too_calm[scan] else reason
        return f"{name} gives no speed" + ("" if why is None else f", because {_REASONS[why]}")
    speed = number(found.speed[scan], 2, "m/s")
    if reason is None or method == removal:
        return f"{name} gives {speed}"
    if method == "none":
        return f"{name} gives {speed} with nothing removed, because {_REASONS[reason]}"
    return f"{name} chooses {REMOVALS[method].split(' (')[0].lower()} and gives {speed}"


def speed_sentence(cycle: Cycle, found: dict[str, Retrieval], removal: str, scan: int, p: Values) -> str:
    raw, chosen = found["none"], found[removal]
    if raw.sky.fog:
        sky = "Fog"
    elif raw.sky.cloud or chosen.reason(scan) in (Reason.CLOUD, Reason.ABOVE_CLOUD):
        sky = "Cloud"
    else:
        sky = "Clear air" if raw.sky.has_cloud_scan else "No cloud scan"
    text = f"{sky}. At {cycle.scans.focus[scan]:g} m the raw speed is {number(raw.speed[scan], 2, 'm/s')}"
    acts = raw.sky.cloud or raw.sky.fog or removal == "plain" or chosen.reasons is not None
    if removal != "none" and acts:
        text += f", and {_outcome(chosen, removal, scan, p)}"
        untouched = chosen.reasons is not None and _method(chosen, scan) == "none"
        if untouched and abs(chosen.speed[scan] - raw.speed[scan]) > 0.1:
            tilt = "" if cycle.scans.attitude is None else "the recorded tilt and for "
            text += f". It differs because its fit allows for {tilt}drift during the scan"
    elif raw.sky.has_cloud_scan:
        text += ", and nothing is subtracted"
    if cycle.truth is None:
        return f"{text}."
    return f"{text}. The simulated truth is {number(cycle.truth[scan], 2, 'm/s')}."


def removals_table(cycle: Cycle, found: dict[str, Retrieval], p: Values) -> Table:
    """Each scan's speed by every removal, and what automatic removal chose."""
    names = {label(name, p): name for name in found}
    speeds = {text.split(" (")[0]: found[name].speed for text, name in names.items()}
    if cycle.truth is not None:
        speeds = {"Simulated truth": cycle.truth} | speeds
    automatic, rows = found["automatic"], []
    downward = np.argsort(-cycle.scans.focus, kind="stable")
    for scan in downward[~cycle.scans.is_cloud_scan[downward]].tolist():
        method, reason = _method(automatic, scan), automatic.reason(scan)
        assert reason is not None
        chose = REMOVALS[method].split(" (")[0] if method else "No speed"
        cells = (number(speed[scan], 2) for speed in speeds.values())
        rows.append((f"{cycle.scans.focus[scan]:g} m", f"{chose}: {_REASONS[reason]}", *cells))
    return Table(["Focus", "Automatic's choice", *speeds], rows, labels=2)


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


def imagined(campaign: Campaign, dials: Mapping[str, Any]) -> Cycle:
    """The what-if sky, on the motion of the campaign's file whose hash is the dial `motion`, if any."""
    key = dials.get("motion") or DIALLED
    if key != DIALLED and key not in campaign.motions:
        raise InputError("That motion file is not in this campaign.")
    return simulated_cycle(what_if_scene(dials, None if key == DIALLED else campaign.motions[key]()))


def cycle_at(campaign: Campaign, query: Mapping[str, str]) -> Cycle:
    if query.get("tab") == "what-if":
        return imagined(campaign, query)
    _, source, at = opened_at(campaign, query)
    if source.cycle is None:
        raise InputError("A text matrix has no cycles of scans.")
    return source.cycle(at)
