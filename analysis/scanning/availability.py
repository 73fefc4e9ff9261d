"""Availability against range, for one lidar and for a pair."""

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask, ratio
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.scanning.dual_doppler import PairedRays


def kept_share(rays: Rays, kept: Mask) -> Floats:
    """100 x kept / recorded samples, (gate,), for a (ray, gate) mask. NaN for a gate with none recorded."""
    return 100 * ratio(kept.sum(0), recorded_samples(rays))


def recorded_samples(rays: Rays) -> Ints:
    """How many rays have a radial speed or a CNR at each gate, (gate,)."""
    return (np.isfinite(rays.radial) | np.isfinite(rays.cnr)).sum(0)


def valid_intervals(pairs: PairedRays, least: float) -> dict[str, Array]:
    """How many 10-minute intervals would be valid, if the two beams crossed at each range.

        recovery = 100 x pairs of rays that both lidars keep / pairs in a full interval

    Parameters
    ----------
    pairs : PairedRays
        With all their gates. Each of the first lidar's goes with the second's nearest in range.
    least : float, per cent
        An interval is valid if its recovery is above this, or is complete. The slides take 50.

    Returns
    -------
    dict of (gate,) arrays
        `ranges` (m), the valid intervals `kept`, and `of`, the intervals with any pair of rays. Gates with no
        speed, or beyond the second lidar's last, are left out. With no pairs, all three are empty.
    """
    a, b, keep_a, keep_b, possible = pairs
    if not len(a):
        return dict.fromkeys(("ranges", "kept", "of"), np.zeros(0))
    gates = np.flatnonzero(np.isfinite(a.radial).any(0) & (a.ranges <= b.ranges[-1] + 1))
    twins = np.abs(a.ranges[gates, None] - b.ranges).argmin(1)
    starts = np.unique(a.times // SLOT_MS, return_index=True)[1]
    recovery = (
        100 * np.add.reduceat(keep_a[:, gates] & keep_b[:, twins], starts, dtype=int) / np.round(possible)
    )
    return {
        "ranges": a.ranges[gates],
        "kept": ((recovery > least) | (recovery >= 100)).sum(0),
        "of": np.full(len(gates), len(starts)),
    }
