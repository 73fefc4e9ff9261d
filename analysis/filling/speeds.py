"""Filling the speeds at one height."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windsieve.analysis.filling.patch import Patch
from windsieve.analysis.filling.record import (
    DEVICE,
    MEASURED,
    MISSING,
    PROFILE,
    TIME,
    WindRecord,
    edges_of,
    short_gaps,
    thinned,
)
from windsieve.analysis.filling.relation import (
    PAIRS_FOR_CURVE,
    edge_weights,
    learn,
    persistence,
)
from windsieve.analysis.model.arrays import Array, Floats, Ints, share

FEWEST_IN_PROFILE = 3  # pairs
FEWEST_WITH_DEVICE = 36
LEAST_CORRELATION = 0.7
# A relation is learned from this many pairs for each row that it fills, within bounds. More only add time.
_PAIRS_A_ROW, _PAIRS = 20, (1500, 8000)


@dataclass(frozen=True)
class Likeness:
    """How well another device follows this one, at its nearest height that shares enough intervals."""

    device: int
    height: float
    pairs: int
    correlation: float

    @property
    def usable(self) -> bool:
        return self.pairs >= FEWEST_WITH_DEVICE and self.correlation >= LEAST_CORRELATION


@dataclass(frozen=True, eq=False)
class FilledSpeeds:
    speed: Floats  # m/s, a row each; NaN where nothing could fill
    source: Array  # index in SOURCES
    patches: list[Patch]
    devices: list[Likeness]  # best first


def _likeness(own: WindRecord, column: int, other: WindRecord, index: int, donor: int) -> Likeness:
    pairs = np.flatnonzero(own.known[:, column] & other.known[:, donor])
    correlation, rows = np.nan, thinned(pairs, _PAIRS[0])
    if len(pairs) > 2:
        x, y = (v - v.mean() for v in (other.speed[:, donor][rows], own.speed[:, column][rows]))
        correlation = share(x @ y, np.sqrt((x @ x) * (y @ y)))
    return Likeness(index, float(other.heights[donor]), len(pairs), correlation)


def ranked(own: WindRecord, column: int, others: Sequence[WindRecord]) -> list[Likeness]:
    """The other devices, best correlated first."""
    found = []
    for index, other in enumerate(others):
        tried = []
        for donor in other.by_nearness(own.heights[column]):
            tried.append(_likeness(own, column, other, index, donor))
            if tried[-1].usable:
                break
        found.append(tried[-1] if tried[-1].usable else max(tried, key=lambda like: like.pairs))
    return sorted(found, key=lambda like: -np.nan_to_num(like.correlation, nan=-1))


def _in_profile(own: WindRecord, column: int) -> Iterator[tuple[int, int | None]]:
    """Donor heights, nearest first, each with a second: across the gap, else further out, else none."""
    for donor in own.by_nearness(own.heights[column]):
        if donor != column:
            outwards = 1 if donor > column else -1
            for second in (column - outwards, donor + outwards):
                if 0 <= second < len(own.heights):
                    yield donor, second
            yield donor, None


def _next_donor(other: WindRecord, donors: list[int], rows: Ints) -> int:
    """The nearest height that fills most of what any could, so that a few relations do for all."""
    offers = other.known[rows].sum(0)[donors]
    return donors[int(np.argmax(offers >= 0.6 * offers.max()))]


def fill_speeds(own: WindRecord, column: int, others: Sequence[WindRecord], longest: int) -> FilledSpeeds:
    """The speeds at one height, with their gaps filled as far as the data allow.

    In order: from the nearest kept height of the same profile; from `others`, best correlated first; and
    linearly in time across closed gaps of at most `longest` rows. The first two use a `Relation` and add
    its residual at the gap's edges, weighted by that residual's measured autocorrelation, and `Patch.lean`.
    Only kept values ever teach a relation or act as a donor. Known speeds are returned unchanged, and a
    filled one is never negative. The method is ours.
    """
    target, known = own.speed[:, column], own.known[:, column]
    speed, source = target.copy(), np.where(known, MEASURED, MISSING).astype(np.int8)
    size, patches, devices = len(target), [], ranked(own, column, others)

    def open_to(record: WindRecord) -> Ints:
        """The rows still missing that a record has any speed for, with their two edges."""
        rows = np.flatnonzero((source == MISSING) & record.occupied)
        return np.array([rows, *edges_of(known, rows)])

    wanting = open_to(own)

    def fill_from(record: WindRecord, donor: int, second: int | None, device: int | None) -> None:
        nonlocal wanting
        if not wanting.size:
            return
        columns = [donor] if second is None else [donor, second]
        offered = np.logical_and.reduce([record.known[:, c][wanting[0]] for c in columns])
        if not offered.any():
            return
        pairs = np.flatnonzero(np.logical_and.reduce([known, *(record.known[:, c] for c in columns)]))
        if len(pairs) < (FEWEST_IN_PROFILE if second is None else PAIRS_FOR_CURVE):
            return
        if device is not None and not _likeness(own, column, record, device, donor).usable:
            return
        beside = None if second is None else record.speed[:, second]
        (rows, before, after), wanting = wanting.compress(offered, 1), wanting.compress(~offered, 1)
        pairs = thinned(pairs, min(max(_PAIRS_A_ROW * len(rows), _PAIRS[0]), _PAIRS[1]))
        relation = learn(target, record.speed[:, donor], beside, pairs, line=device is not None)
        weights = edge_weights(persistence(relation.residual, pairs, size), rows, before, after, size)
        kind = PROFILE if device is None else DEVICE
        patches.append(Patch(kind, target, rows, before, after, weights, relation, device))
        speed[rows] = np.maximum(patches[-1].speeds() + patches[-1].lean.speeds, 0)
        source[rows] = kind

    for donor, second in _in_profile(own, column):
        fill_from(own, donor, second, None)
    for like in (like for like in devices if like.usable):
        other = others[like.device]
        wanting, donors = open_to(other), other.by_nearness(own.heights[column])
        donor = donors[0]
        while wanting.size:
            fill_from(other, donor, None, like.device)
            donors.remove(donor)
            if not donors:
                break
            donor = _next_donor(other, donors, wanting[0])
    rows, before, after, across = short_gaps(source != MISSING, longest)
    if rows.size:
        patches.append(Patch(TIME, speed, rows, before, after, (1 - across, across)))
        speed[rows], source[rows] = patches[-1].speeds(), TIME
    return FilledSpeeds(speed, source, patches, devices)
