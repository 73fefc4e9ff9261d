"""Scatter plots. Many points become a density image plus the outliers: SVG is slow past a thousand or so."""

from typing import Any

import numpy as np

from windsieve.analysis.assessment.pairs import title_of
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.regression import Fit
from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.verification.deviation import CONDITIONS, Deviation
from windsieve.components.figures import theme
from windsieve.components.figures.names import Names
from windsieve.components.figures.theme import (
    Figure,
    Trace,
    axis,
    curve,
    figure,
    heatmap,
    line,
    markers,
    message,
)

CELLS = 90
ALL_POINTS = 700
MOST_MARKERS = 220
_SAMPLE = 3000
_STRAYS = 0.002  # of the points, at either end
_PRESSED = 2.5  # times the range that the rest need
Range = tuple[float, float]


def span(*values: Floats, zero: bool = False) -> Range:
    low = min(float(v.min(initial=np.inf)) for v in values)
    high = max(float(v.max(initial=-np.inf)) for v in values)
    pad = 0.03 * (high - low) or 0.5
    return 0.0 if zero and low >= 0 else low - pad, high + pad


def _cell(values: Floats, limits: Range) -> Ints:
    return np.clip(((values - limits[0]) * (CELLS / (limits[1] - limits[0]))).astype(np.int64), 0, CELLS - 1)


def spread_sample(x: Floats, y: Floats, most: int = MOST_MARKERS) -> Ints:
    """Indexes of at most `most` points: one from each occupied part of the plot, so the outliers stay."""
    if len(x) <= most:
        return np.arange(len(x))
    across, up = _cell(x, span(x)), _cell(y, span(y))
    for coarseness in (1, 2, 3, 4, 6, 9):
        chosen = np.full(CELLS * CELLS, -1)
        chosen[up // coarseness * CELLS + across // coarseness] = np.arange(len(x))
        if np.count_nonzero(chosen >= 0) <= most:
            break
    return chosen[chosen >= 0]


def some_markers(x: Floats, y: Floats, name: str, colour: str, symbol: str, size: float = 6) -> Trace:
    shown = spread_sample(x, y)
    return markers(x[shown], y[shown], f"{name} ({len(x):,})", colour, size, symbol)


def _resolution(values: Floats) -> float:
    """The step in which the values were recorded, judged from a sample. Tiny where there is none."""
    steps = np.diff(np.unique(values[:: len(values) // _SAMPLE + 1]))
    if not steps.size:
        return 0.0
    usual = np.median(steps)
    near = steps[np.abs(steps - usual) <= usual / 2]
    return float(near.mean()) if 2 * near.size > steps.size else 0.0


def _cells(values: Floats, limits: Range) -> tuple[Ints, Floats]:
    """Each value's cell, and the cells' centres.

    A cell spans a whole number of the values' recorded steps, or some would get none and show as stripes.
    """
    low, width, step = limits[0], (limits[1] - limits[0]) / CELLS, _resolution(values)
    if width / 8 < step < 8 * width:
        width = step * max(round(width / step), 1)
        edge = values[0] - step / 2
        low = edge - width * np.ceil((edge - low) / width)
    count = int(np.ceil((limits[1] - low) / width - 1e-9))
    cell = np.clip(((values - low) / width).astype(np.int64), 0, count - 1)
    return cell, low + width * (np.arange(count) + 0.5)


def bulk(*values: Floats, zero: bool = False) -> Range:
    """As `span`, but without a few strays that would press all the rest into a corner, as TI's do."""
    low, high = span(*values, zero=zero)
    if len(values[0]) <= ALL_POINTS:
        return low, high
    ends = [np.quantile(v[:: len(v) // (4 * _SAMPLE) + 1], [_STRAYS, 1 - _STRAYS]) for v in values]
    most = span(*ends, zero=zero)
    varied = any(end[1] > end[0] for end in ends)
    return most if varied and high - low > _PRESSED * (most[1] - most[0]) else (low, high)


def cloud(x: Floats, y: Floats, across: Range, up: Range, name: str) -> list[Trace]:
    label = f"{name} ({len(x):,})"
    off = (x < across[0]) | (x > across[1]) | (y < up[0]) | (y > up[1])
    if not off.any():
        return _cloud(x, y, across, up, label)
    strays = some_markers(x[off], y[off], "Of those, off the axes", theme.BLUE, "circle-open")
    return [*_cloud(x[~off], y[~off], across, up, label), strays]


def _cloud(x: Floats, y: Floats, across: Range, up: Range, label: str) -> list[Trace]:
    if len(x) <= ALL_POINTS:
        return [markers(x, y, label, theme.translucent(theme.BLUE, 0.7))]
    (column, xs), (row, ys) = _cells(x, across), _cells(y, up)
    cell = row * len(xs) + column
    counts = np.bincount(cell, minlength=len(xs) * len(ys))
    # The sparsest cells are drawn as points, for as many as the budget allows.
    sparse = next((n for n in (3, 2, 1) if counts[counts <= n].sum() <= MOST_MARKERS), 0)
    lone = np.flatnonzero(counts[cell] <= sparse)
    density = np.log(np.where(counts > sparse, counts, np.nan)).reshape(len(ys), len(xs))
    image = heatmap(
        xs, ys, density, scale=theme.DENSITY, hoverinfo="x+y", zmin=0, zmax=float(np.log(counts.max() + 1))
    )
    return [image, markers(np.append(x[lone], np.nan), np.append(y[lone], np.nan), label, size=4)]


def fit_lines(found: Fit, limits: Range, through_origin: bool = True) -> list[Trace]:
    ends = np.array(limits)
    traces = [line(ends, ends, "1:1", theme.EQUALITY, 2, "dot", hoverinfo="skip")]
    if found.fitted:
        free = (
            f"y = {found.slope:.3f}x {'+' if found.offset >= 0 else '−'} {abs(found.offset):.3f}, "
            f"R² {found.r2:.4f}"
        )
        traces.append(
            line(ends, found.slope * ends + found.offset, free, theme.ORANGE, 1.8, hoverinfo="skip")
        )
        if through_origin:
            traces.append(
                line(
                    ends,
                    found.slope_origin * ends,
                    f"y = {found.slope_origin:.3f}x",
                    theme.GREEN,
                    1.8,
                    "dash",
                    hoverinfo="skip",
                )
            )
    return traces


def square_figure(traces: list[Trace], limits: Range, x: str, y: str, keep: object) -> Figure:
    across, up = (axis(title, range=limits, hoverformat=".3~f") for title in (x, y))
    return figure(traces, across, up, keep=keep)


def _pair_figure(
    pairs: Pairs,
    quantity: str,
    names: Names,
    blue: tuple[str, Mask],
    others: list[tuple[str, Mask, str, str]],
) -> Figure:
    shown = np.any([blue[1], *(mask for _, mask, _, _ in others)], axis=0)
    if not shown.any():
        return message("The two devices have no pairs here.")
    x, y, angular = pairs.x[shown], pairs.y[shown], quantity == "direction"
    # A stray speed is what the analyst has come to see.
    limits = (bulk if quantity in ("ti", "ti_corrected") else span)(x, y, zero=True)
    traces = cloud(pairs.x[blue[1]], pairs.y[blue[1]], limits, limits, blue[0])
    traces += [
        some_markers(pairs.x[mask], pairs.y[mask], name, colour, symbol)
        for name, mask, colour, symbol in others
    ]
    traces += fit_lines(pairs.fit, limits, not angular)
    name = title_of(quantity)
    across, up = (
        f"{names.as_reference}, {pairs.match.reference_height:g} m: {name}",
        f"{names.device}, {pairs.match.height:g} m: {name}",
    )
    drawn = square_figure(traces, limits, across, up, (pairs.match, quantity))
    if angular:  # the device's directions are unwrapped about the reference's
        drawn["layout"]["xaxis"] |= {"range": (-5, 365), "dtick": 90}
        drawn["layout"]["yaxis"]["dtick"] = 90
    return drawn


def regression(pairs: Pairs, quantity: str, names: Names) -> Figure:
    removed = [("Removed", pairs.in_range & ~pairs.kept, theme.RED, "x")]
    return _pair_figure(pairs, quantity, names, ("Kept", pairs.in_range & pairs.kept), removed)


def outcomes(pairs: Pairs, deviation: float, names: Names) -> Figure:
    bad, kept = pairs.bad(deviation), pairs.kept
    classes = [
        ("Good, wrongly removed", ~bad & ~kept, theme.PINK, "diamond-open"),
        ("Bad, caught", bad & ~kept, theme.GREEN, "x"),
        ("Bad, missed", bad & kept, theme.RED, "triangle-up"),
    ]
    return _pair_figure(pairs, "speed", names, ("Good, kept", ~bad & kept), classes)


def deviation(found: Deviation, name: str, title: str, names: Names, ti: bool = False) -> Figure:
    if not found.deviation.size:
        return message("No kept pairs have this condition.")
    scale = SLOT_MS if name == "time" else 1
    x, centres = found.condition * scale, found.centres * scale
    limits = (bulk if ti else span)(found.deviation)
    traces = cloud(x, found.deviation, span(x), limits, "Kept pairs")
    bars = {
        "type": "data",
        "array": theme.packed(np.nan_to_num(found.std)),
        "thickness": 1,
        "width": 0,
        "color": theme.ORANGE,
    }
    traces.append(curve(centres, found.mean, "Mean ± standard deviation", theme.ORANGE, error_y=bars))
    against = names.reference_speed if name == "speed" else CONDITIONS[name][0]
    across = axis(against, type="date" if name == "time" else "linear")
    up = axis(title, hoverformat=".3f", range=limits)
    return figure(traces, across, up, keep=(name, title), shapes=[theme.rule(0, "y")])


def clicked_row(pairs: Pairs | None, click: dict[str, Any] | None) -> int | None:
    """The device's row for a click, on a marker or on the density image. With none, the widest deviation."""
    if not pairs or not pairs.rows.size:
        return None
    if not click:
        return int(pairs.rows[np.argmax(np.where(pairs.in_range, np.abs(pairs.y - pairs.x), -1))])
    point = click["points"][0]
    return int(pairs.rows[np.argmin((pairs.x - point["x"]) ** 2 + (pairs.y - point["y"]) ** 2)])
