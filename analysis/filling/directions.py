"""Filling the directions at one height."""

from collections.abc import Iterator, Sequence

import numpy as np

from windsieve.analysis.filling.record import WindRecord, short_gaps, thinned
from windsieve.analysis.model.arrays import Floats, Mask
from windsieve.analysis.model.directions import circular_mean, difference


def _offered(record: WindRecord, height: float) -> Iterator[Floats]:
    if record.direction is not None:
        yield from (record.direction[:, column] for column in record.by_nearness(height))
    if record.vane is not None:
        yield record.vane


def fill_directions(
    own: WindRecord, column: int, others: Sequence[WindRecord], longest: int, wanted: Mask
) -> Floats:
    """Directions in degrees at one height, for the rows `wanted`; NaN elsewhere and where none is found.

    In order: the nearest height of the same profile, then its vane, then `others` as they are listed, each
    turned by its circular mean difference from this height; last, the short way round across gaps of at
    most `longest` rows. A height that never has a direction borrows its own device's unturned. Another
    device gives none unless the two have directions in common, as its north cannot otherwise be checked.
    The method is ours.
    """
    height = own.heights[column]
    kept = np.full(len(wanted), np.nan) if own.direction is None else own.direction[:, column]
    direction = kept.copy()
    for record in (own, *others):
        for donor in _offered(record, height):
            rows = np.flatnonzero(wanted & np.isnan(direction))
            if (rows := rows[np.isfinite(donor[rows])]).size:
                taught = kept if record is own else direction
                pairs = thinned(np.flatnonzero(np.isfinite(taught + donor)), 2000)
                if pairs.size or record is own:
                    turn = circular_mean(direction[pairs] - donor[pairs]) if pairs.size else 0.0
                    direction[rows] = (donor[rows] + turn) % 360
    rows, before, after, across = short_gaps(np.isfinite(direction), longest)
    direction[rows] = (direction[before] + across * difference(direction[after], direction[before])) % 360
    return np.where(wanted, direction, np.nan)
