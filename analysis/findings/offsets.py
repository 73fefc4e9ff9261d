"""Evidence of a clock or direction offset against the reference. Nothing here corrects anything."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, ratio
from windsieve.analysis.model.directions import circular_mean, difference
from windsieve.analysis.model.profiles import Profiles

LONGEST_LAG = 15 * 6  # slots: every time zone
FEWEST_PAIRS = 36
NOTABLE_TURN = 5.0  # degrees: the OWA best-practice limit
_STEADY_SPEED = 4.0  # m/s


@dataclass(frozen=True, eq=False)
class ClockOffset:
    height: float
    reference_height: float
    minutes: Ints  # added to the device's stamps
    r2: Floats  # of the speeds, at each shift
    change_correlation: Floats  # of their 10-minute changes
    best: int  # index of the shift that fits best
    clear: bool  # whether that shift stands out from the others

    @property
    def shift(self) -> int:
        return int(self.minutes[self.best])


@dataclass(frozen=True, eq=False)
class DirectionOffset:
    height: float
    reference_height: float
    slots: Ints
    differences: Floats  # device minus reference
    offset: float
    steady: bool  # most differences lie close to the offset

    @property
    def notable(self) -> bool:
        return self.steady and abs(self.offset) >= NOTABLE_TURN


def _best_pair(device: Profiles, reference: Profiles, quantity: str) -> tuple[int, int] | None:
    """The closest two heights that both have data, the higher pair winning among near equals."""
    usable = []
    for profiles in (device, reference):
        counts = np.isfinite(profiles.values[quantity]).sum(0) if quantity in profiles.values else np.zeros(1)
        usable.append(np.flatnonzero((counts >= FEWEST_PAIRS) & (counts >= 0.8 * counts.max())))
    pairs = [(int(a), int(b)) for a in usable[0] for b in usable[1]]
    return min(
        pairs, key=lambda p: (abs(device.heights[p[0]] - reference.heights[p[1]]) // 5, -p[0]), default=None
    )


def clock_offset(device: Profiles, reference: Profiles) -> ClockOffset | None:
    """Lagged correlation. Speeds correlate well at any small lag, so the verdict rests on their changes."""
    pair = _best_pair(device, reference, "speed")
    if pair is None:
        return None
    own, other = device.speed[:, pair[0]], reference.speed[:, pair[1]]
    lags = np.arange(-LONGEST_LAG, LONGEST_LAG + 1)
    wide = np.full(len(own) + 2 * LONGEST_LAG, np.nan)
    rows = reference.rows(device.first - LONGEST_LAG, device.end + LONGEST_LAG)
    start = reference.first + rows.start - device.first + LONGEST_LAG
    wide[max(start, 0) :][: rows.stop - rows.start] = other[rows]
    # Clipped, so that a few wild values cannot decide.
    changes, counts = _lagged_correlation(np.clip(np.diff(own), -3, 3), np.clip(np.diff(wide), -3, 3))
    if np.isnan(changes).all():
        return None
    strength = np.nan_to_num(np.arctanh(np.clip(changes, -0.999, 0.999)) * np.sqrt(np.maximum(counts - 3, 0)))
    best = int(np.argmax(strength))
    # In standard errors: above what chance gives among 181 lags, and above no shift at all.
    clear = strength[best] > 4.5 and (lags[best] == 0 or strength[best] - strength[LONGEST_LAG] > 2)
    r2 = _lagged_correlation(own, wide)[0] ** 2
    heights = float(device.heights[pair[0]]), float(reference.heights[pair[1]])
    return ClockOffset(*heights, 10 * lags, r2, changes, best, bool(clear))


def _lagged_correlation(own: Floats, wide: Floats) -> tuple[Floats, Floats]:
    """Pearson's r and the pair count for `own` at each position along `wide`, skipping gaps."""
    x, y = np.nan_to_num(own), np.nan_to_num(wide)
    has_x, has_y = np.isfinite(own).astype(float), np.isfinite(wide).astype(float)
    terms = ((has_x, has_y), (x, has_y), (has_x, y), (x * x, has_y), (has_x, y * y), (x, y))
    n, sx, sy, sxx, syy, sxy = (np.correlate(b, a, "valid") for a, b in terms)
    spread = np.sqrt(np.maximum((n * sxx - sx**2) * (n * syy - sy**2), 0))
    return np.where(n >= FEWEST_PAIRS, ratio(n * sxy - sx * sy, spread), np.nan), n


def direction_offset(device: Profiles, reference: Profiles) -> DirectionOffset | None:
    pair = _best_pair(device, reference, "direction")
    if pair is None:
        return None
    other = device.aligned(reference.values["direction"][:, pair[1]], reference.first)
    differences = difference(device.values["direction"][:, pair[0]], other)
    rows = np.flatnonzero(np.isfinite(differences) & (device.speed[:, pair[0]] >= _STEADY_SPEED))
    if len(rows) < FEWEST_PAIRS:
        return None
    differences = differences[rows]
    # The median about the circular mean: flips and wakes barely move it.
    centre = circular_mean(differences)
    offset = float(difference(np.asarray(np.median(difference(differences, centre)) + centre), 0))
    steady = bool(np.mean(np.abs(difference(differences, offset)) < 15) > 0.7)
    heights = float(device.heights[pair[0]]), float(reference.heights[pair[1]])
    return DirectionOffset(*heights, device.first + rows, differences, offset, steady)
