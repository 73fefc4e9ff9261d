"""Availability against range, for one lidar and for a pair."""

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask, ratio
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.scanning.dual_doppler import PairedRays


def kept_share(rays: Rays, kept: Mask) -> Floats:
    """Per cent of each gate's samples."""
    return 100 * ratio(kept.sum(0), recorded_samples(rays))


def recorded_samples(rays: Rays) -> Ints:
    return (np.isfinite(rays.radial) | np.isfinite(rays.cnr)).sum(0)


def valid_intervals(pairs: PairedRays, least: float) -> dict[str, Array]:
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
