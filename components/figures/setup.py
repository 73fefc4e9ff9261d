"""Evidence of clock offsets, direction offsets and flips."""

import numpy as np

from windsieve.analysis.findings.offsets import ClockOffset, DirectionOffset
from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.components.figures import theme
from windsieve.components.figures.scatter import cloud, some_markers, span
from windsieve.components.figures.theme import Figure, axis, figure, line

_TIME = axis("Time (UTC)", type="date")


def lags(found: ClockOffset) -> Figure:
    traces = [
        line(found.minutes, found.r2, "R² of speeds"),
        line(found.minutes, found.change_correlation, "Correlation of changes", theme.ORANGE, dash="dot"),
    ]
    reach = max(180, 1.3 * abs(found.shift)) if found.clear else found.minutes[-1]
    x = axis("Shift added to the device's stamps (min)", range=[-reach, reach])
    return figure(
        traces,
        x,
        axis("Agreement", hoverformat=".3f"),
        shapes=([theme.rule(found.shift)] if found.clear else []),
    )


def direction_differences(found: DirectionOffset) -> Figure:
    times = found.slots * float(SLOT_MS)
    traces = cloud(times, found.differences, span(times), span(found.differences), "Intervals")
    traces.append(line(times[[0, -1]], [found.offset] * 2, "Median", theme.ORANGE))
    return figure(traces, _TIME, axis("Device − reference (°)", hoverformat=".1f"))


def flips(profiles: Profiles, flipped: Mask) -> Figure:
    direction = profiles.values["direction"]
    times = np.broadcast_to(
        (profiles.first + np.arange(len(profiles)))[:, None] * float(SLOT_MS), direction.shape
    )
    rest = np.isfinite(direction) & ~flipped
    traces = cloud(times[rest], direction[rest], span(times[:, 0]), (0, 360), "Directions")
    traces.append(some_markers(times[flipped], direction[flipped], "Flipped", theme.RED, "x"))
    return figure(traces, _TIME, axis("Direction, all heights (°)", range=[0, 360], dtick=90))
