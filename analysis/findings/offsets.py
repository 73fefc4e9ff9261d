"""Evidence of a clock or direction offset against the reference. Nothing here corrects anything.

Both methods are ours.
"""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, ratio
from windsieve.analysis.model.directions import circular_mean, difference
from windsieve.analysis.model.profiles import Profiles

LONGEST_LAG = 15 * 6  # slots: every time zone
FEWEST_PAIRS = 36
NOTABLE_TURN = 5.0  # degrees: the OWA best-practice limit
STEADY_SPEED = 4.0  # m/s


@dataclass(frozen=True, eq=False)
class ClockOffset:
    """How well two devices agree at each shift of the clock. Heights are in m, and arrays are (shift,)."""

    height: float
    reference_height: float
    minutes: Ints  # added to the device's stamps
    r2: Floats  # of the speeds, at each shift
    change_correlation: Floats  # of their 10-minute changes
    best: int  # index of the shift that fits best
    clear: bool  # whether that shift stands out from the others

    @property
    def shift(self) -> int:
        """The minutes to add to the device's stamps for the best fit."""
        return int(self.minutes[self.best])


@dataclass(frozen=True, eq=False)
class DirectionOffset:
    """How far a device's directions are turned from its reference's, in degrees. Arrays are (pair,)."""

    height: float
    reference_height: float
    slots: Ints
    differences: Floats  # device minus reference
    offset: float
    steady: bool  # most differences lie close to the offset

    @property
    def notable(self) -> bool:
        """Whether the offset is steady, and 5 degrees or more either way."""
        return self.steady and abs(self.offset) >= NOTABLE_TURN


def best_pair(device: Profiles, reference: Profiles, quantity: str) -> tuple[int, int] | None:
    """The closest two heights that both have data, the higher pair winning among near equals.

    A height needs 36 values, and 80 % as many as its device's best. Distances are ranked in steps of 5 m.
    """
    usable = []
    for profiles in (device, reference):
        counts = np.isfinite(profiles.values[quantity]).sum(0) if quantity in profiles.values else np.zeros(1)
        usable.append(np.flatnonzero((counts >= FEWEST_PAIRS) & (counts >= 0.8 * counts.max())))
    pairs = [(int(a), int(b)) for a in usable[0] for b in usable[1]]
    return min(
        pairs, key=lambda p: (abs(device.heights[p[0]] - reference.heights[p[1]]) // 5, -p[0]), default=None
    )


def clock_offset(device: Profiles, reference: Profiles) -> ClockOffset | None:
    """The shift of the device's clock, up to 15 hours either way, that best fits the reference.

    Speeds correlate well at any small lag, so the verdict rests on their 10-minute changes, clipped to 3 m/s
    either way. For a correlation r over n pairs, the best shift has the greatest

        z = artanh(r) sqrt(n - 3)

    Parameters
    ----------
    device, reference : Profiles
        Their measured speeds are used, unfiltered, at one pair of heights.

    Returns
    -------
    ClockOffset or None
        `clear` if z is over 4.5 and, for a shift other than zero, over 2 more than with no shift. Gaps are
        skipped. A shift with fewer than 36 pairs or no spread is NaN, and the result is None if all are.
    """
    pair = best_pair(device, reference, "speed")
    if pair is None:
        return None
    step = max(int(np.median(profiles.record_lengths)) for profiles in (device, reference))
    own, other = over_records(device, pair[0], step), over_records(reference, pair[1], step)
    lags = np.arange(-LONGEST_LAG, LONGEST_LAG + 1)
    wide = np.full(len(own) + 2 * LONGEST_LAG, np.nan)
    rows = reference.rows(device.first - LONGEST_LAG, device.end + LONGEST_LAG)
    start = reference.first + rows.start - device.first + LONGEST_LAG
    wide[max(start, 0) :][: rows.stop - rows.start] = other[rows]
    # Clipped, so that a few wild values cannot decide.
    changes, counts = _lagged_correlation(*(np.clip(u[step:] - u[:-step], -3, 3) for u in (own, wide)))
    if np.isnan(changes).all():
        return None
    strength = np.nan_to_num(np.arctanh(np.clip(changes, -0.999, 0.999)) * np.sqrt(np.maximum(counts - 3, 0)))
    best = int(np.argmax(strength))
    # In standard errors: above what chance gives among 181 lags, and above no shift at all.
    clear = strength[best] > 4.5 and (lags[best] == 0 or strength[best] - strength[LONGEST_LAG] > 2)
    r2 = _lagged_correlation(own, wide)[0] ** 2
    heights = float(device.heights[pair[0]]), float(reference.heights[pair[1]])
    return ClockOffset(*heights, 10 * lags, r2, changes, best, bool(clear))


def over_records(profiles: Profiles, column: int, step: int) -> Floats:
    """The mean speed over `step` rows from each row that begins a record, and NaN at the other rows."""
    speed = profiles.speed[:, column]
    if step > 1:
        speed = np.convolve(np.r_[speed, np.full(step - 1, np.nan)], np.full(step, 1 / step), "valid")
    return np.where(profiles.record_starts, speed, np.nan)


def _lagged_correlation(own: Floats, wide: Floats) -> tuple[Floats, Floats]:
    """Pearson's r and the pair count for `own` at each position along `wide`, skipping gaps.

    Both have len(wide) - len(own) + 1 values. r is NaN with fewer than 36 pairs, or with no spread.
    """
    x, y = np.nan_to_num(own), np.nan_to_num(wide)
    has_x, has_y = np.isfinite(own).astype(float), np.isfinite(wide).astype(float)
    terms = ((has_x, has_y), (x, has_y), (has_x, y), (x * x, has_y), (has_x, y * y), (x, y))
    n, sx, sy, sxx, syy, sxy = (np.correlate(b, a, "valid") for a, b in terms)
    spread = np.sqrt(np.maximum((n * sxx - sx**2) * (n * syy - sy**2), 0))
    return np.where(n >= FEWEST_PAIRS, ratio(n * sxy - sx * sy, spread), np.nan), n


def direction_offset(device: Profiles, reference: Profiles) -> DirectionOffset | None:
    """The typical difference of direction, device minus reference, from -180 up to 180 degrees.

        offset = c + median(d - c), with c the circular mean of the differences d, all taken the short way

    Parameters
    ----------
    device, reference : Profiles
        Their measured directions are used, unfiltered, at one pair of heights.

    Returns
    -------
    DirectionOffset or None
        Over the intervals with both directions and at least 4 m/s at the device, and None with fewer than 36.
        It is `steady` if over 70 % of the differences are within 15 degrees of the offset.
    """
    pair = best_pair(device, reference, "direction")
    if pair is None:
        return None
    other = device.aligned(reference.values["direction"][:, pair[1]], reference.first)
    differences = difference(device.values["direction"][:, pair[0]], other)
    begins = device.record_starts & (
        device.aligned(reference.record_starts.astype(float), reference.first) == 1
    )
    rows = np.flatnonzero(begins & np.isfinite(differences) & (device.speed[:, pair[0]] >= STEADY_SPEED))
    if len(rows) < FEWEST_PAIRS:
        return None
    differences = differences[rows]
    # The median about the circular mean: flips and wakes barely move it.
    centre = circular_mean(differences)
    offset = float(difference(np.asarray(np.median(difference(differences, centre)) + centre), 0))
    steady = bool(np.mean(np.abs(difference(differences, offset)) < 15) > 0.7)
    heights = float(device.heights[pair[0]]), float(reference.heights[pair[1]])
    return DirectionOffset(*heights, device.first + rows, differences, offset, steady)
