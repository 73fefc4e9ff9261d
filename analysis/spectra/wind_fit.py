"""The wind from unsigned line-of-sight speeds."""

import numpy as np

from windsieve.analysis.model.arrays import Floats

FEWEST_BEAMS = 12
_TRIAL_DIRECTIONS = np.radians(np.arange(0, 180, 15))


def rectified_fit(beams: Floats, speeds: Floats) -> Floats:
    """The wind w that minimises the sum over beams of (|beam . w| - speed)^2.

    Parameters
    ----------
    beams : (scan, beam, 3)
        Unit vectors, as (north, east, down).
    speeds : (scan, beam), m/s
        Unsigned. A beam whose speed or vector has a NaN is skipped.

    Returns
    -------
    (scan, 3), m/s
        In the beams' axes. Its sign is unknown: -w fits as well. NaN with fewer than 12 valid beams.

    Notes
    -----
    On a level cone this is the usual |a cos(azimuth - b) + c|, which we have second-hand: step 9 of
    QinetiQ's UpWind report on cloud removal does not print it. The solver is ours. Once each beam's sign is
    chosen the fit is linear, so it starts from the signs of twelve directions, refines each in four passes,
    and takes the best.
    """
    valid = np.isfinite(speeds) & np.isfinite(beams).all(-1)
    beams, speeds = np.where(valid[..., None], beams, 0), np.where(valid, speeds, 0)
    solve = np.linalg.pinv(beams)
    level = beams - beams.sum(1, keepdims=True) / np.maximum(valid.sum(1), 1)[:, None, None]
    predicted = level[..., :1] * np.cos(_TRIAL_DIRECTIONS) + level[..., 1:2] * np.sin(_TRIAL_DIRECTIONS)
    for _ in range(4):
        winds = solve @ (np.sign(predicted) * speeds[..., None])
        predicted = beams @ winds
    best = ((np.abs(predicted) - speeds[..., None]) ** 2).sum(1).argmin(1)
    return np.where(valid.sum(1, keepdims=True) >= FEWEST_BEAMS, winds[np.arange(len(best)), :, best], np.nan)


def along(beams: Floats, wind: Floats) -> Floats:
    """The unsigned speed |beam . wind|, (..., beam) in m/s, from beams (..., beam, 3) and winds (..., 3).

    NaN where either is.
    """
    return np.abs((beams * wind[..., None, :]).sum(-1))
