"""Splitting a series into level and sloping pieces."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windsieve.analysis.model.arrays import Floats

SHORTEST = 3  # points in a piece
SHORTEST_SLOPE = 21


@dataclass(frozen=True)
class Segment:
    """The points from `start` up to `end`."""

    start: int
    end: int
    sloping: bool = False

    def fit(self, x: Floats, y: Floats) -> Floats:
        """The fitted value at each of its points: their median, or the least-squares line."""
        x, y = x[self.start : self.end], y[self.start : self.end]
        if not self.sloping:
            return np.full(len(y), np.median(y))
        return np.asarray(np.polyval(np.polyfit(x - x[0], y, 1), x - x[0]))


def scatter(y: Floats) -> float:
    """The standard deviation of a finite series about its level, whatever steps that level takes.

    It is 1.4826 median |y[i + 3] - y[i]| / sqrt(2): three points apart, as neighbours share their weather.
    """
    return float(1.4826 * np.median(np.abs(y[3:] - y[:-3])) / np.sqrt(2))


def partition(x: Floats, y: Floats, penalty: float) -> list[Segment]:
    """The pieces that make the sum of squared residuals least, with `penalty` added for each piece and slope.

    `x` and `y` are (point,), finite, with `x` rising, and hold at least three points. `penalty` is in the
    square of y's unit. The search is exact, by dynamic programming over the start of the last piece.
    """
    x, y = x - x.mean(), y - y.mean()
    totals = np.pad(np.cumsum([np.ones(len(x)), x, y, x * x, x * y, y * y], axis=1), ((0, 0), (1, 0)))
    least = np.r_[0, np.full(len(x), np.inf)]
    last: dict[int, Segment] = {}
    for end in range(SHORTEST, len(x) + 1):
        n, sx, sy, sxx, sxy, syy = totals[:, end, None] - totals[:, : end - SHORTEST + 1]
        earned = (sxy - sx * sy / n) ** 2 / (sxx - sx**2 / n) - penalty
        sloping = (n >= SHORTEST_SLOPE) & (earned > 0)
        cost = least[: len(n)] + syy - sy**2 / n - np.where(sloping, earned, 0) + penalty
        start = int(cost.argmin())
        least[end], last[end] = cost[start], Segment(start, end, bool(sloping[start]))
    found = [last[len(x)]]
    while found[-1].start:
        found.append(last[found[-1].start])
    return found[::-1]


def simplified(segments: list[Segment], x: Floats, y: Floats, smallest: float) -> list[Segment]:
    """With each slope and step that amounts to less than `smallest` taken out, the least step first."""
    found: list[Segment] = []
    for segment in segments:
        fit = segment.fit(x, y)
        before = found[-1].fit(x, y)[-1] if found else fit[0]
        matters = min(np.ptp(fit), np.abs(fit - before).max()) >= smallest
        # A mild slope that lies wholly apart from what went before is a step, with some wander after it.
        step = bool(found) and abs(np.median(fit) - before) >= smallest and np.ptp(fit) < 1.5 * smallest
        found.append(Segment(segment.start, segment.end, bool(matters and not step)))
    while len(found) > 1:
        steps = [
            np.inf if a.sloping or b.sloping else abs(a.fit(x, y)[0] - b.fit(x, y)[0])
            for a, b in pairwise(found)
        ]
        at = int(np.argmin(steps))
        if steps[at] >= smallest:
            break
        found[at : at + 2] = [Segment(found[at].start, found[at + 1].end)]
    return found
