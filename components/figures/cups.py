"""The ratio of two cups against direction."""

from typing import Any

import numpy as np

from windsieve.analysis.comparison.wake import CELLS, STEP
from windsieve.analysis.model.devices import CupRatio, Wake
from windsieve.components.figures import theme
from windsieve.components.figures.theme import Figure, axis, curve, figure, literal, message


def cup_ratio(ratio: CupRatio, wakes: tuple[Wake, ...]) -> Figure:
    if not ratio.windows:
        return message("Too few intervals have a direction and both cups turning.")
    windows = np.array(ratio.windows)
    count, lower, median, upper = full = np.full((4, CELLS), np.nan)
    full[:, np.round(windows[:, 0] / STEP).astype(int)] = windows[:, 1:].T
    quartiles = {
        "type": "data",
        "array": theme.packed(np.nan_to_num(upper - median)),
        "arrayminus": theme.packed(np.nan_to_num(median - lower)),
        "thickness": 1,
        "width": 0,
    }
    trace = curve(
        STEP * np.arange(CELLS),
        median,
        error_y=quartiles,
        customdata=np.nan_to_num(count).tolist(),
        hovertemplate="%{x}°: %{y:.3f}, %{customdata:,} intervals<extra></extra>",
    )
    shown = [w for w in wakes if w.height == ratio.height and w.sensor in (ratio.sensor, ratio.over)]
    return figure(
        [trace],
        axis("Wind direction (°)", range=[0, 360], dtick=45),
        axis(literal(f"Cup {ratio.sensor} / cup {ratio.over} at {ratio.height:g} m")),
        shapes=[theme.rule(1, "y"), *(_band(*part) for wake in shown for part in _parts(wake))],
        annotations=[_label(wake) for wake in shown],
        margin={"l": 56, "r": 14, "t": 24, "b": 44},
    )


def _parts(wake: Wake) -> list[tuple[float, float]]:
    return [(wake.start, wake.end)] if wake.start < wake.end else [(wake.start, 360), (0, wake.end)]


def _band(start: float, end: float) -> dict[str, Any]:
    shade = theme.translucent(theme.ORANGE, 0.2)
    return theme.box(start, end, 0, 1, yref="paper", fillcolor=shade, line={"width": 0}, layer="below")


def _label(wake: Wake) -> dict[str, Any]:
    start, end = max(_parts(wake), key=lambda part: part[1] - part[0])
    place = {"x": (start + end) / 2, "y": 1, "yref": "paper", "yanchor": "bottom"}
    return {"text": literal(f"{wake.sensor} in the wake"), "showarrow": False, **place}
