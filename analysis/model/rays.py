"""Lines of sight."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask
from windsieve.analysis.model.directions import difference

BEAM_TOLERANCE = 0.3  # degrees within which two rays have one direction


@dataclass(frozen=True, eq=False)
class Rays:
    """A scanning lidar's measurements: one row a ray, and one column a range gate.

    Times and angles are (ray,), with elevation in degrees above the horizontal. A missing sample is NaN.
    """

    times: Ints  # ms since 1970, UTC
    azimuth: Floats  # degrees clockwise from north, 0 to 360
    elevation: Floats
    ranges: Floats  # m: one a gate, or ray x gate where they differ by ray (NaN for no gate)
    radial: Array  # ray x gate, m/s, positive away
    cnr: Array  # dB
    status: Array | None = None  # the instrument's own flag: 1 is good

    def __len__(self) -> int:
        return len(self.times)

    def take(self, rays: Ints | Mask | slice, gates: Ints | slice = slice(None)) -> "Rays":
        radial, cnr, status = (
            None if v is None else v[rays][:, gates] for v in (self.radial, self.cnr, self.status)
        )
        assert radial is not None and cnr is not None
        ranges = self.ranges[gates] if self.ranges.ndim == 1 else self.ranges[rays][:, gates]
        return Rays(self.times[rays], self.azimuth[rays], self.elevation[rays], ranges, radial, cnr, status)

    def towards(self, azimuth: float, elevation: float) -> Mask:
        """The rays within 0.3 degrees of a direction, both sideways and in elevation, (ray,).

        The difference of azimuth is scaled by cos(elevation), so any azimuth matches a vertical beam.
        """
        turned = np.abs(difference(self.azimuth, azimuth)) * np.cos(np.radians(elevation))
        return (turned <= BEAM_TOLERANCE) & (np.abs(self.elevation - elevation) <= BEAM_TOLERANCE)


def cnr_of_intensity(intensity: Floats) -> Floats:
    """dB from a lidar's "intensity", which is the signal-to-noise ratio + 1. NaN at or below 1."""
    return 10 * np.log10(np.where(intensity > 1, intensity - 1, np.nan))


def joined(blocks: list[Rays]) -> Rays:
    """Blocks of rays as one, in time order, on the union of their ranges, with NaN where a ray has no gate.

    Of rays with the same time and direction, the first is kept. Where only some blocks have a status flag,
    the others count as good.
    """
    ranges = np.unique(np.concatenate([np.ravel(block.ranges) for block in blocks]))
    ranges = ranges[np.isfinite(ranges)]
    times = np.concatenate([block.times for block in blocks])
    radial, cnr = np.full((2, len(times), len(ranges)), np.nan, np.float32)
    status = np.ones(radial.shape, np.int8) if any(block.status is not None for block in blocks) else None
    start = 0
    for block in blocks:
        source: tuple[Ints | slice, ...] = (slice(None),)
        target: tuple[Ints | slice, ...] = (
            slice(start, start + len(block)),
            np.searchsorted(ranges, block.ranges),
        )
        if block.ranges.ndim == 2:
            source = rows, _ = np.nonzero(np.isfinite(block.ranges))
            target = (start + rows, np.searchsorted(ranges, block.ranges[source]))
        for whole, part in ((radial, block.radial), (cnr, block.cnr), (status, block.status)):
            if whole is not None and part is not None:
                whole[target] = part[source]
        start += len(block)
    azimuth, elevation = (
        np.concatenate([getattr(block, name) for block in blocks]) for name in ("azimuth", "elevation")
    )
    rays = Rays(times, azimuth, elevation, ranges, radial, cnr, status)
    if (np.diff(times) > 0).all():
        return rays
    order = np.lexsort((elevation, azimuth, times))
    return rays.take(order[np.r_[True, np.diff([times[order], azimuth[order], elevation[order]]).any(0)]])


def beam_directions(azimuth: Floats, elevation: Floats, counts: Floats | None = None) -> tuple[Floats, Ints]:
    """The distinct directions in which a lidar looked.

    Parameters
    ----------
    azimuth, elevation : (ray,), degrees
        With no NaN.
    counts : (ray,), optional
        How many rays each entry stands for. By default, one.

    Returns
    -------
    beams : (beam, 3)
        Mean azimuth, mean elevation and number of rays, commonest first.
    beam : (ray,)
        Each ray's row in `beams`.

    Notes
    -----
    Pointing jitters, so each direction, commonest first, takes in those within about 0.3 degrees of it in
    both angles. A vertical ray has azimuth 0. The rule is ours.
    """
    upright = np.abs(elevation - 90) <= BEAM_TOLERANCE
    codes = np.round(20 * np.where(upright, 0, azimuth)) * 10_000 + np.round(20 * elevation) + 5000
    _, first, which = np.unique(codes, return_index=True, return_inverse=True)
    weights = np.ones(len(which)) if counts is None else counts
    sizes, azimuths, elevations = (
        np.bincount(which, weights),
        np.where(upright, 0, azimuth)[first],
        elevation[first],
    )
    label = np.full(len(first), -1)
    leaders: list[int] = []
    for leader in np.argsort(-sizes, kind="stable"):
        if label[leader] < 0:
            near = (np.abs(difference(azimuths, azimuths[leader])) <= BEAM_TOLERANCE) & (
                np.abs(elevations - elevations[leader]) <= BEAM_TOLERANCE
            )
            label[near & (label < 0)] = len(leaders)
            leaders.append(leader)
    beam = label[which]
    totals = np.bincount(beam, weights)
    turn = (
        np.bincount(beam, weights * difference(np.where(upright, 0, azimuth), azimuths[leaders][beam]))
        / totals
    )
    beams = np.column_stack(
        [np.round(azimuths[leaders] + turn, 6) % 360, np.bincount(beam, weights * elevation) / totals, totals]
    )
    order = np.argsort(-totals, kind="stable")
    return beams[order], np.argsort(order)[beam]
