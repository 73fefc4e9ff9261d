"""How the speed at one height follows another speed, learned from the times when both were kept."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from windsieve.analysis.filling.record import thinned
from windsieve.analysis.model.arrays import Floats, Ints

PAIRS_FOR_CURVE = 300  # with fewer, one ratio or one straight line
_KNOT_QUANTILES = (0.1, 0.45, 0.8, 0.97)
_LAGS = np.array([1, 4, 12, 36, 108, 288])  # rows


def scale_of(speed: Floats) -> Floats:
    """A residual grows with the speed, except in light wind."""
    return np.maximum(speed, 3.0)


@dataclass(frozen=True, eq=False)
class Relation:
    """U = r(D) D + b (D - S) + c, by least squares.

    D is the donor's speed. The ratio r is linear between knots and level beyond them, so a storm stronger
    than any that was kept takes the ratio of the strongest that were. S is the speed at a second height,
    which brings in that moment's own shear. Speeds are in m/s, one a row; NaN gives NaN.
    """

    target: Floats
    donor: Floats
    second: Floats | None
    offset: bool  # whether c is fitted
    pairs: Ints  # the rows that it is learned from
    knots: Floats
    strongest: float = np.inf  # of the donor's speeds among them, but for a stray few

    def _ramps(self, donor: Floats) -> list[Floats]:
        return [np.minimum(np.maximum(donor, low), high) - low for low, high in pairwise(self.knots)]

    def terms(self, rows: Ints) -> Floats:
        """Term x row: D, D times each ramp between two knots, then D - S and 1 where they are used."""
        donor = self.donor[rows]
        terms = [donor, *(donor * ramp for ramp in self._ramps(donor))]
        if self.second is not None:
            terms.append(donor - self.second[rows])
        if self.offset:
            terms.append(np.ones(len(rows)))
        return np.array(terms)

    @cached_property
    def _fit(self) -> tuple[Floats, Floats, Floats]:
        terms = self.terms(self.pairs)
        inverse = np.linalg.pinv(terms @ terms.T, rcond=1e-13, hermitian=True)
        return terms, inverse, inverse @ (terms @ self.target[self.pairs])

    def predict(self, rows: Ints) -> Floats:
        """For rows of any shape."""
        donor, weights, count = self.donor[rows], self._fit[2], len(self.knots)
        speed = donor * sum(
            (w * ramp for w, ramp in zip(weights[1:], self._ramps(donor), strict=False)), weights[0]
        )
        if self.second is not None:
            speed += weights[count] * (donor - self.second[rows])
        return speed + weights[-1] if self.offset else speed

    def residual(self, rows: Ints) -> Floats:
        """As a share of `scale_of` the prediction."""
        predicted = self.predict(rows)
        return (self.target[rows] - predicted) / scale_of(predicted)

    def beyond(self, rows: Ints) -> float:
        """What the rows' summed prediction would gain if the ratio's trend went on past the last knot."""
        if len(self.knots) < 2:
            return 0.0
        donor, slope = self.donor[rows], self._fit[2][len(self.knots) - 1]
        width = self.knots[-1] - self.knots[-2]
        # Just past the knot some pairs still check the ratio. Past the strongest of them, none do.
        past = (donor - self.knots[-1]).clip(0, 0.7 * width) + (donor - self.strongest).clip(0, 3 * width)
        return float(slope * (donor @ past))

    def influence(self, total: Floats) -> Floats:
        """What each pair adds, through the fit, to a sum of predictions whose terms add up to `total`.

        Summed within independent blocks of time and squared, these give the cluster-robust variance of
        that sum (Liang and Zeger 1986).
        """
        terms, inverse, weights = self._fit
        return (total @ inverse @ terms) * (self.target[self.pairs] - weights @ terms)


def learn(target: Floats, donor: Floats, second: Floats | None, pairs: Ints, line: bool) -> Relation:
    """The richest relation that the rows `pairs` can bear. With `line`, even the plainest has an offset."""
    if len(pairs) < PAIRS_FOR_CURVE:
        return Relation(target, donor, None, line, pairs, np.zeros(1))
    speeds = np.sort(donor[thinned(pairs, 1000)])
    knots = np.unique(speeds[(np.array(_KNOT_QUANTILES) * len(speeds)).astype(np.int64)])
    return Relation(target, donor, second, True, pairs, knots, float(speeds[int(0.998 * len(speeds))]))


def persistence(residual: Callable[[Ints], Floats], rows: Ints, size: int) -> Callable[[Ints], Floats]:
    """A residual's autocorrelation as a function of lag in rows: measured, never rising, 0 after 4 days.

    `rows` have a residual, and `size` is the length of the record.
    """
    rows = thinned(rows, 600)
    later = rows + _LAGS[:, None]
    now, then = residual(rows), residual(np.minimum(later, size - 1))
    both = np.isfinite(then) & (later < size)
    now, then = np.where(both, now, 0.0), np.where(both, then, 0.0)
    products, squares = (now * then).sum(1), (now * now + then * then).sum(1) / 2
    found = products / np.maximum(squares, 1e-20)
    found = np.minimum.accumulate(np.clip(np.where(both.sum(1) >= 20, found, 0), 0, 0.99))
    table = np.interp(np.arange(2 * _LAGS[-1] + 1), [*_LAGS, 2 * _LAGS[-1]], [*found, 0.0])
    return lambda lag: table.take(lag, mode="clip")


def edge_weights(
    correlation: Callable[[Ints], Floats], rows: Ints, before: Ints, after: Ints, size: int
) -> tuple[Floats, Floats]:
    """Simple kriging of a residual from a gap's two edges. An edge outside the record gets no weight."""
    left = np.where(before >= 0, correlation(rows - before), 0.0)
    right = np.where(after < size, correlation(after - rows), 0.0)
    across = np.where((before >= 0) & (after < size), correlation(after - before), 0.0)
    return (left - across * right) / (1 - across**2), (right - across * left) / (1 - across**2)
