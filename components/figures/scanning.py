"""Lines of sight, and dual-Doppler wind."""

from typing import Any

import numpy as np

from windsieve.analysis.assessment.pairs import title_of
from windsieve.analysis.model.arrays import Array, Floats, Mask
from windsieve.analysis.model.directions import bearing, difference
from windsieve.analysis.model.rays import Rays, beam_directions
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.scanning.dual_doppler import DualDoppler, Wind, usual_step
from windsieve.analysis.scanning.filters import RAY_FILTERS
from windsieve.analysis.scanning.geometry import Crossing
from windsieve.analysis.verification.dual_doppler import RECOVERIES, Concurrent
from windsieve.components.figures import theme
from windsieve.components.figures.names import Names, shortened
from windsieve.components.figures.scatter import cloud, fit_lines, span, square_figure
from windsieve.components.figures.theme import Figure, axis, curve, figure, heatmap, line, markers, message

_COLUMNS, _PLAN_CELLS = 400, 170
_TIME, _RADIAL = axis("Time (UTC)", type="date"), "Radial speed (m/s)"
_NORTH = axis("North (m)", scaleanchor="x", tickformat=",d")
FILTER_STYLES = dict(
    zip(
        RAY_FILTERS,
        zip(theme.SERIES, ("circle", "square", "diamond", "triangle-up", "x"), strict=False),
        strict=True,
    )
)
SHORT = {"cnr": "CNR", "sigma": "3σ", "iqr": "IQR", "despike": "Despike", "density": "Density"}


def _speed_scale(rays: Rays, kept: Mask) -> dict[str, Any]:
    top = float(np.percentile(np.abs(rays.radial[kept]), 95)) if kept.any() else 10.0
    return {"title": _RADIAL, "scale": theme.DIVERGING, "zmin": -max(top, 0.5), "zmax": max(top, 0.5)}


def _time_range(rays: Rays, values: Array, **style: Any) -> Figure:
    """Every so many rays, not averages, so that noise still looks like noise."""
    chosen = slice(None, None, -(-len(rays) // _COLUMNS))
    times, z = rays.times[chosen].astype(float), values[chosen].astype(float)
    step = usual_step(rays.times[chosen])
    gaps = np.flatnonzero(np.diff(times) > 4 * step) + 1
    times = np.insert(
        times, gaps.repeat(2), np.column_stack([times[gaps - 1] + step, times[gaps] - step]).ravel()
    )
    z = np.insert(z, gaps.repeat(2), np.nan, axis=0)
    trace = heatmap(times, rays.ranges, z.T, hovertemplate="%{x}, %{y} m: %{z:.2f}<extra></extra>", **style)
    across = _TIME | {"showgrid": False, "nticks": 5, "tickangle": 0}
    if len(times) == 1:
        trace |= {"x": None, "x0": times[0], "dx": 1000}
    return figure([trace], across, axis("Range (m)", showgrid=False, tickformat=",d"), keep=rays.times[0])


def range_maps(rays: Rays, kept: Mask) -> tuple[Figure, Figure, Figure]:
    scale = _speed_scale(rays, kept)
    return (
        _time_range(rays, rays.cnr, title="CNR (dB)"),
        _time_range(rays, rays.radial, **scale),
        _time_range(rays, np.where(kept, rays.radial, np.nan), **scale),
    )


def plan_view(rays: Rays, kept: Mask) -> Figure:
    """The first sweep at the commonest elevation, from above."""
    elevations, counts = np.unique(np.round(rays.elevation * 2) / 2, return_counts=True)
    level = np.flatnonzero(np.abs(rays.elevation - elevations[counts.argmax()]) <= 0.5)
    chosen = level[
        np.unique(beam_directions(rays.azimuth[level], rays.elevation[level])[1], return_index=True)[1]
    ]
    if len(chosen) < 6 or len(rays.ranges) < 2:
        return message("A plan view needs a sector or a full sweep; this period has fewer than six azimuths.")
    azimuth, ground = rays.azimuth[chosen], rays.ranges * np.cos(np.radians(elevations[counts.argmax()]))
    reach = ground[np.flatnonzero(kept[chosen].any(0)).max(initial=1)]
    edges = [np.append(reach * part(np.radians(azimuth)), 0) for part in (np.sin, np.cos)]
    east, north = (np.linspace(edge.min(), edge.max(), _PLAN_CELLS) for edge in edges)
    angle, distance = bearing(*np.meshgrid(east, north)), np.hypot(*np.meshgrid(east, north))
    off = np.abs(difference(np.arange(720)[:, None] / 2, azimuth))
    half_degree = np.round(2 * angle).astype(int) % 720
    gate = np.searchsorted((ground[1:] + ground[:-1]) / 2, distance)
    seen = (
        (off.min(1)[half_degree] <= 0.75 * np.median(np.diff(np.sort(azimuth))) + 0.25)
        & (distance >= ground[0])
        & (distance <= reach)
    )
    z = np.where(seen, np.where(kept, rays.radial, np.nan)[chosen[off.argmin(1)[half_degree]], gate], np.nan)
    traces = [
        heatmap(east, north, z, hovertemplate="%{z:.2f} m/s<extra></extra>", **_speed_scale(rays, kept)),
        markers([0], [0], colour=theme.GREY, size=8),
    ]
    return figure(traces, axis("East (m)", tickformat=",d"), _NORTH, keep=rays.times[0])


def cnr_against_speed(rays: Rays, kept: Mask) -> Figure:
    known = np.isfinite(rays.radial + rays.cnr)
    if not known.any():
        return message("No sample has both a speed and a CNR.")
    limits = span(rays.radial[known]), span(rays.cnr[known])
    traces = []
    for name, chosen, colour in (("Removed", known & ~kept, theme.RED), ("Kept", known & kept, theme.BLUE)):
        parts = cloud(rays.radial[chosen].astype(float), rays.cnr[chosen].astype(float), *limits, name)
        parts[0] |= (
            {"colorscale": [[0, theme.translucent(colour, 0.3)], [1, colour]]} if len(parts) > 1 else {}
        )
        parts[-1]["marker"] |= {"color": colour, "symbol": "x" if name == "Removed" else "circle"}
        traces += parts
    return figure(traces, axis(_RADIAL), axis("CNR (dB)"), keep=rays.times[0])


def by_filter(x: Array, series: dict[str, Floats], across: str, up: str, **y: Any) -> Figure:
    every = {"maxdisplayed": 12}
    traces = [curve(x, values, SHORT[name], *FILTER_STYLES[name]) for name, values in series.items()]
    for trace in traces:
        trace["marker"] |= every
    return figure(
        traces, axis(across, tickformat=",d"), axis(up, hoverformat=".4~f", **y), keep=up, hovermode="x"
    )


def availability_by_range(ranges: Floats, shares: dict[str, Floats], title: str) -> Figure:
    return by_filter(ranges, shares, "Range (m)", title, range=[-2, 103])


def beam_plan(crossing: Crossing, names: tuple[str, str] = ("A", "B")) -> Figure:
    traces, (first, second) = [], map(theme.literal, shortened(names))
    for name, stare, colour, symbol in (
        (first, crossing.a, theme.BLUE, "square"),
        (second, crossing.b, theme.ORANGE, "diamond"),
    ):
        east, north = -stare.reach
        traces += [
            line([east, 0], [north, 0], colour=colour, hoverinfo="skip"),
            markers([east], [north], f"{name}, {stare.range:,.0f} m", colour, 11, symbol),
        ]
    traces.append(markers([0], [0], f"Target, {crossing.angle:.0f}°", theme.GREY, 11, "x"))
    return figure(traces, axis("East of the target (m)", tickformat=",d"), _NORTH)


def dual_series(found: DualDoppler, recovery: float, wind: Wind | None) -> Figure:
    """The 10-minute records, and the single-ray wind of one chunk."""
    valid = found.valid(recovery)
    times = (found.first + np.arange(len(found.speed))) * float(SLOT_MS)
    traces = [
        line(
            times + SLOT_MS / 2,
            np.where(valid, found.speed, np.nan),
            "10 minutes",
            connectgaps=False,
            mode="lines+markers" if len(times) < 100 else "lines",
        )
    ]
    # A line leaves out a record that has no valid neighbour.
    around = np.pad(valid, 1)
    if len(times) >= 100 and (lone := valid & ~around[:-2] & ~around[2:]).any():
        traces.append(markers(times[lone] + SLOT_MS / 2, found.speed[lone], size=3))
    across = dict(_TIME)
    if wind is not None and wind.times.size:
        traces.insert(0, line(wind.times, wind.speed, "Each pair of rays", theme.GREY, 0.8))
        across["range"] = wind.times[[0, -1]].tolist()
    return figure(traces, across, axis("Wind speed (m/s)", hoverformat=".2f"), keep=across.get("range"))


def against_recovery(found: dict[str, Concurrent], quantity: str, figure_of_merit: str, title: str) -> Figure:
    series: dict[str, Floats] = {
        name: np.array([getattr(c.fit(quantity, float(r)), figure_of_merit) for r in RECOVERIES], np.float64)
        for name, c in found.items()
    }
    return by_filter(RECOVERIES, series, "Recovery threshold (%)", title)


def validation_scatter(
    found: Concurrent, quantity: str, recovery: float, within: Mask, names: Names
) -> Figure:
    (x, y), every = found.pairs(quantity, recovery, within), found.pairs(quantity, recovery)
    if not x.size:
        return message("No valid records in these sectors.")
    limits = span(*every, zero=True)
    traces = cloud(x, y, limits, limits, "Records") + fit_lines(
        found.fit(quantity, recovery, within), limits, False
    )
    what = title_of(quantity)
    return square_figure(traces, limits, f"{names.as_reference}: {what}", f"{names.device}: {what}", quantity)


def turbulence_spectrum(
    frequency: Floats, found: tuple[int, Floats, Floats | None] | None, names: Names
) -> Figure:
    if found is None:
        return message("No interval in these sectors has 90 % of its samples.")
    intervals, own, other = found
    anchor = own if other is None else other
    near = int(np.argmin(np.abs(np.log(frequency / 0.03))))
    slope = frequency[frequency > 0.015]
    traces = [
        line(frequency, own, f"{names.device} ({intervals:,})"),
        *([] if other is None else [line(frequency, other, names.reference, theme.REFERENCE, dash="dash")]),
        line(slope, 3 * anchor[near] * (slope / frequency[near]) ** (-5 / 3), "−5/3", theme.GREY, 1.5, "dot"),
    ]
    return figure(
        traces,
        axis("Frequency (Hz)", type="log", dtick=1),
        axis("Spectral density (m²/s)", type="log", dtick=1),
    )
