"""A mast's wake, found from the ratio of two cups at one height. The method is ours."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.directions import sector_index

STEP = 5.0  # degrees
CELLS = 72
LOWEST_SPEED = 3.0  # m/s, of the faster cup: below it, friction and offsets rule the ratio
_FEWEST_IN_WINDOW = 3
_FEWEST_IN_WAKE = 10
_DEEP = 0.05  # a wake's centre loses at least this, beyond three standard errors
_EDGE = 0.02  # and it ends where the loss is under this
_WIDEST = 120.0  # degrees


@dataclass(frozen=True, eq=False)
class RatioCurve:
    """One cup over another, in windows of 10 degrees centred on 0, 5, ... 355. Arrays are (72,).

    Quartiles are NaN in a window of under three records.
    """

    count: Ints
    lower: Floats
    median: Floats
    upper: Floats


def ratio_curve(cup: Floats, other: Floats, direction: Floats) -> RatioCurve:
    """The quartiles of cup / other by direction.

    Speeds (m/s) and directions (degrees) are (record,). A record counts if it has all three, one cup reads
    3 m/s or more, and neither reads under a third of the other, as a stopped or iced one does.
    """
    faster, slower = np.maximum(cup, other), np.minimum(cup, other)
    used = (faster >= LOWEST_SPEED) & (3 * slower >= faster) & np.isfinite(direction)
    ratio, cell = cup[used] / other[used], sector_index(direction[used] - STEP / 2, CELLS)
    count = np.bincount(cell, minlength=CELLS)
    cells = np.split(ratio[np.argsort(cell, kind="stable")], count.cumsum()[:-1])
    quartiles = np.full((3, CELLS), np.nan)
    for i in range(CELLS):
        if len(window := np.concatenate([cells[i - 1], cells[i]])) >= _FEWEST_IN_WINDOW:
            quartiles[:, i] = np.percentile(window, [25, 50, 75])
    return RatioCurve(count + np.roll(count, 1), *quartiles)


def wake_sector(curve: RatioCurve) -> tuple[float, float, float] | None:
    """Where the curve's first cup is in the mast's wake.

    A mast casts one wake on a cup, so only the deepest dip is taken. It is measured from the level of the
    other directions, so that a difference in calibration is no wake.

    Returns
    -------
    (start, end, excess) or None
        The sector runs clockwise, in degrees, to the far edges of its outer windows.
        `excess` is how much more the other cup reads at the deepest
        point, as a fraction. None if no dip passes 5 % by three standard errors, or if it holds under ten
        records or is wider than 120 degrees.
    """
    known = np.isfinite(curve.median)
    if not known.any():
        return None
    level = np.median(curve.median[known])
    if known.sum() < CELLS / 2:  # most of the directions seen may be in the wake
        level = np.clip(level, 1 - _EDGE, 1 + _EDGE)
    loss = 1 - curve.median / level
    spread = (curve.upper - curve.lower) / 1.349
    error = 1.253 * np.maximum(spread, np.median(spread[known])) / np.sqrt(np.maximum(curve.count, 1))
    centre = int(np.nanargmax(loss - 3 * error))
    if loss[centre] - 3 * error[centre] < _DEEP:
        return None
    first, last = (centre + way * _reach(loss, centre, way) for way in (-1, 1))
    inside = np.arange(first, last + 1) % CELLS
    # Windows overlap by half, so each record is in two.
    if len(inside) * STEP > _WIDEST or curve.count[inside].sum() < 2 * _FEWEST_IN_WAKE:
        return None
    return (first - 1) * STEP % 360, (last + 1) * STEP % 360, float(1 / curve.median[centre] - 1)


def _reach(loss: Floats, centre: int, way: int) -> int:
    """How many windows the dip runs on for. Up to three empty ones in a row do not end it."""
    reach = 0
    for step in range(1, CELLS // 2):
        here = loss[(centre + way * step) % CELLS]
        if here < _EDGE or step - reach > 4:
            break
        if here >= _EDGE:
            reach = step
    return reach
