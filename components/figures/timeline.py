"""Plots against time.

A long period is thinned to what the screen can show; zooming in reaches every value.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.pairs import match_at, quantity_of, reference_values
from windsieve.analysis.assessment.vertical import removed_from
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask, ratio
from windsieve.analysis.model.directions import bearing
from windsieve.analysis.model.profiles import Profiles
from windsieve.analysis.model.quantities import QUANTITIES
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.review.reasons import cause_label
from windsieve.analysis.uncertainty.tables import by_bin, record_bins
from windsieve.components.figures import theme
from windsieve.components.figures.names import Names
from windsieve.components.figures.theme import Figure, Trace, axis, figure, heatmap, line, markers

MAP_COLUMNS = 600
LINE_BUCKETS = 700
_SHADES = (0.45, 0.72, 1.0)  # up to a third, two thirds, and all of a cell removed


@dataclass(frozen=True, eq=False)
class Buckets:
    """Equal runs of rows."""

    first: int  # the profiles' first slot
    rows: slice
    size: int

    @classmethod
    def of(cls, profiles: Profiles, rows: slice, most: int) -> "Buckets":
        return cls(profiles.first, rows, -(-(rows.stop - rows.start) // most))

    @property
    def starts(self) -> Ints:
        return np.arange(0, self.rows.stop - self.rows.start, self.size)

    @property
    def times(self) -> Floats:
        return (self.first + self.rows.start + self.starts) * float(SLOT_MS)

    @property
    def centres(self) -> Floats:
        """A single slot is drawn at its stamp, so that hovering reads the stamp."""
        return self.times + (self.size - 1) * SLOT_MS / 2

    def reduce(self, function: np.ufunc, values: Array, **options: Any) -> Array:
        return function.reduceat(values[self.rows], self.starts, axis=0, **options)

    def count(self, mask: Mask) -> Ints:
        return self.reduce(np.add, mask, dtype=np.int32)

    def mean(self, values: Floats) -> Floats:
        return ratio(self.reduce(np.add, np.nan_to_num(values)), self.count(np.isfinite(values)))

    def around(self, slot: int) -> slice:
        start = (
            self.rows.start
            + min(max(slot - self.first - self.rows.start, 0) // self.size, len(self.starts) - 1) * self.size
        )
        return slice(start, min(start + self.size, self.rows.stop))

    def axis(self) -> dict[str, Any]:
        ends = [(self.first + row - 0.5) * SLOT_MS for row in (self.rows.start, self.rows.stop)]
        cells = "" if self.size == 1 else f"; {timegrid.duration(self.size)} a step"
        return axis(f"Time (UTC{cells})", type="date", range=ends, hoverformat="%Y-%m-%d %H:%M")


def envelope(buckets: Buckets, values: Floats) -> tuple[Floats, Floats]:
    """Times and values: each bucket's lowest and highest, so that no spike is lost."""
    if buckets.size == 1:
        return buckets.times, values[buckets.rows]
    extremes = np.column_stack([buckets.reduce(np.fmin, values), buckets.reduce(np.fmax, values)]).ravel()
    return buckets.centres.repeat(2), extremes


def thinned(
    buckets: Buckets, values: Floats, name: str, colour: str, width: float = 1.2, **more: Any
) -> Trace:
    if buckets.size == 1:
        few = len(buckets.starts) <= 300
        more = {"mode": "lines+markers", "marker": {"size": 4 if few else 2}} | more
        width = 1.6 if few else width
    return line(*envelope(buckets, values), name, colour, width, **more)


def _dots(
    buckets: Buckets, values: Floats, name: str, colour: str, size: float, symbol: str = "circle"
) -> Trace:
    """One real value from each bucket that has any, at its own time."""
    rows = np.flatnonzero(np.isfinite(values[buckets.rows]))
    rows = rows[np.unique(rows // buckets.size, return_index=True)[1]] + buckets.rows.start
    return markers((buckets.first + rows) * float(SLOT_MS), values[rows], name, colour, size, symbol)


def quantity_title(quantity: str) -> str:
    return {"ti": "Turbulence intensity", "ti_corrected": "TI, motion-corrected"}.get(quantity) or QUANTITIES[
        quantity
    ].title


def values_of(assessment: Assessment, quantity: str) -> Floats:
    values = quantity_of(assessment, quantity)
    assert values is not None
    return values


def time_series(
    assessment: Assessment, column: int, quantity: str, rows: slice, filtered: bool = True, band: bool = False
) -> Figure:
    profiles = assessment.profiles
    buckets = Buckets.of(profiles, rows, LINE_BUCKETS)
    if quantity in profiles.series:
        values, removed = profiles.series[quantity], np.zeros(len(profiles), bool)
    else:
        values = values_of(assessment, quantity)[:, column]
        removed = removed_from(assessment, quantity)[:, column] & filtered
    shown, turning = np.where(removed, np.nan, values), "direction" in quantity

    def draw(series: Floats, name: str, colour: str, weight: float = 1) -> Trace:
        if turning:
            return _dots(buckets, series, name, colour, 2 + 2 * weight)
        trace = thinned(buckets, series, name, colour)
        return trace | {"line": trace["line"] | {"width": weight * trace["line"]["width"]}}

    traces, names = [], Names.of(assessment)
    match = match_at(assessment, column)
    other = reference_values(assessment, match, quantity) if match and not band else None
    if other is not None:
        # Wider, so that it shows where the device agrees with it and is drawn on top.
        traces.append(draw(other, names.as_reference, theme.REFERENCE, 2.2))
    if band:
        traces += _band(buckets, shown, by_bin("average")[record_bins(profiles)[:, column]])
    which = "kept" if filtered and quantity not in profiles.series else "measured"
    traces.append(draw(shown, f"{names.device}, {which}", theme.BLUE))
    if removed[rows].any():
        traces.append(_dots(buckets, np.where(removed, values, np.nan), "Removed", theme.RED, 6, "x"))
    if (
        quantity in ("speed", "vertical_speed")
        and assessment.rain is not None
        and assessment.rain[rows, column].any()
    ):
        traces.append(
            _dots(
                buckets,
                np.where(assessment.rain[:, column], 0.0, np.nan),
                "Rain",
                theme.SKY,
                6,
                "triangle-down",
            )
        )
    y = axis(
        quantity_title(quantity),
        fixedrange=True,
        hoverformat=".3~f",
        **({"range": [0, 360], "dtick": 90} if turning else {}),
    )
    return figure(traces, buckets.axis(), y, keep=(quantity, rows))


def _band(buckets: Buckets, speed: Floats, sigma: Floats) -> list[Trace]:
    """One closed shape for each unbroken stretch, so that gaps stay empty."""
    low, high = buckets.reduce(np.fmin, speed - sigma), buckets.reduce(np.fmax, speed + sigma)
    x, y = [np.zeros(0)], [np.zeros(0)]
    for part in np.ma.clump_unmasked(np.ma.masked_invalid(low)):  # type: ignore[no-untyped-call]
        x += [buckets.centres[part], buckets.centres[part][::-1], np.array([np.nan])]
        y += [low[part], high[part][::-1], np.array([np.nan])]
    fill = {"fill": "toself", "fillcolor": theme.translucent(theme.ORANGE, 0.45), "hoverinfo": "skip"}
    return [
        line(np.concatenate(x), np.concatenate(y), "± uncertainty (average table)", theme.ORANGE, 0.5, **fill)
    ]


def _labels(profiles: Profiles) -> list[str]:
    return [f"{height:g}" for height in profiles.heights]


def _cell_width(buckets: Buckets) -> dict[str, Any]:
    return {"x0": buckets.centres[0], "dx": buckets.size * SLOT_MS}


def height_map(assessment: Assessment, quantity: str, rows: slice, filtered: bool = True) -> Figure:
    profiles = assessment.profiles
    buckets = Buckets.of(profiles, rows, MAP_COLUMNS)
    values = values_of(assessment, quantity)
    values = np.where(removed_from(assessment, quantity), np.nan, values) if filtered else values
    if quantity == "direction":
        angle = np.radians(values.astype(np.float32))
        z, limits = bearing(buckets.mean(np.sin(angle)), buckets.mean(np.cos(angle))), (0.0, 360.0)
    else:
        z = buckets.mean(values)
        limits = tuple(np.nanpercentile(z, [0.5, 99.5])) if np.isfinite(z).any() else (0.0, 1.0)
    trace = heatmap(
        None,
        _labels(profiles),
        z.T,
        quantity_title(quantity),
        theme.CYCLIC if quantity == "direction" else "Viridis",
        zmin=limits[0],
        zmax=limits[1],
        hovertemplate="%{x}, %{y} m: %{z:.3~f}<extra></extra>",
        **_cell_width(buckets),
    )
    return figure(
        [trace],
        buckets.axis() | {"showgrid": False},
        theme.height_ticks(profiles.heights),
        keep=(quantity, rows),
    )


def cause_map(
    profiles: Profiles, causes: dict[str, tuple[str, Mask]], rows: slice, rest: str = "Kept"
) -> Figure:
    """Each cell takes the colour of the cause with most values in it, and is darker the more that is."""
    buckets = Buckets.of(profiles, rows, MAP_COLUMNS)
    measured = profiles.masks.get(
        ("measured", rows.start, rows.stop), lambda: buckets.count(profiles.measured)
    )
    z = np.where(measured > 0, 0.0, np.nan)
    if causes:
        counts = np.array([buckets.count(mask) for _, mask in causes.values()])
        shade = np.ceil(len(_SHADES) * counts.max(0) / np.maximum(measured, 1))
        z = np.where(shade > 0, len(_SHADES) * counts.argmax(0) + shade, z)
    colours = [
        theme.KEPT_FILL,
        *(theme.translucent(colour, alpha) for colour, _ in causes.values() for alpha in _SHADES),
    ]
    scale = [[(i + edge) / len(colours), colour] for i, colour in enumerate(colours) for edge in (0, 1)]
    trace = heatmap(
        None,
        _labels(profiles),
        z.T,
        scale=scale,
        zmin=-0.5,
        zmax=len(colours) - 0.5,
        hovertemplate="%{x}, %{y} m<extra></extra>",
        **_cell_width(buckets),
    )
    keys = {
        rest: theme.translucent(theme.BLUE, 0.3),
        **{name: colour for name, (colour, _) in causes.items()},
    }
    legend = [
        markers([np.nan], [np.nan], name, colour, 11, "square") | {"y": [None]}
        for name, colour in keys.items()
    ]
    x = buckets.axis() | {"showgrid": False}
    # Grid lines part the rows. With a `ygap`, Plotly paints cell by cell, which doubles the map's time.
    lines = {"showgrid": True, "gridcolor": theme.translucent(theme.GREY, 0.45), "tickson": "boundaries"}
    y = theme.height_ticks(profiles.heights) | lines | {"ticks": ""}
    return figure(
        [trace, *legend],
        x,
        y,
        keep=rows,
        legend={"itemclick": False, "itemdoubleclick": False},
    )


def removal_map(assessment: Assessment, rows: slice) -> Figure:
    causes = {
        theme.literal(cause_label(name)): (theme.cause_colour(name), mask)
        for name, mask in assessment.removed_by.items()
    }
    return cause_map(assessment.profiles, causes, rows)
