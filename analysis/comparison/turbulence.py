"""A device's turbulence intensity (TI) against its reference's: the relative errors of DNV-RP-0661."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, binned, mean

REPRESENTATIVE = 1.28  # standard deviations above the mean: the 90th percentile of a normal spread


@dataclass(frozen=True, eq=False)
class Levels:
    """One device's TI, as a fraction, each (bin,). A bin of one pair has no representative TI."""

    mean: Floats
    representative: Floats


@dataclass(frozen=True, eq=False)
class TiBins:
    """The bins that hold a pair, each (bin,). The errors are in per cent."""

    speed: Floats  # the bin's centre, m/s
    pairs: Ints
    mrbe: Floats
    rrmse: Floats
    reference: Levels
    device: Levels


@dataclass(frozen=True, eq=False)
class TiErrors:
    """MRBE and RRMSE in per cent, over all pairs and by speed."""

    pairs: int
    mrbe: float
    rrmse: float
    bins: TiBins


def nearest_whole(speed: Floats) -> Floats:
    """The centre of each speed's 1 m/s bin. A bin includes its lower edge: 7.5 m/s belongs to 8."""
    return np.floor(np.round(speed, 9) + 0.5)


def levels(index: Ints, ti: Floats, size: int) -> Levels:
    """Mean TI, and mean + 1.28 sample standard deviations as in IEC 61400-1 (second-hand), in each bin.

    `index` and `ti` are (pair,), with no NaN, and `size` is the number of bins.
    """
    _, means, deviations = binned(index, ti, size)
    return Levels(means, means + REPRESENTATIVE * deviations)


def ti_errors(speed: Floats, reference: Floats, device: Floats) -> TiErrors:
    """Mean relative bias error (MRBE) and relative root mean square error (RRMSE) of a device's TI.

        e = device / reference - 1
        MRBE = 100 mean(e)              RRMSE = 100 sqrt(mean(e^2))

    Parameters
    ----------
    speed : (pair,), m/s
        The reference's mean speed. Bins are 1 m/s wide and centred on its whole numbers.
    reference, device : (pair,)
        TI, as fractions.

    Returns
    -------
    TiErrors
        Over the pairs that have a speed and in which both TIs exceed 0, so NaN is skipped. With no such
        pair, both errors are NaN and there are no bins.

    References
    ----------
    DNV-RP-0661, second-hand from the CFARS TACT tool.
    """
    valid = np.isfinite(speed + reference + device) & (reference > 0) & (device > 0)
    reference, device = reference[valid], device[valid]
    error = 100 * (device / reference - 1)
    centres, index = np.unique(nearest_whole(speed[valid]), return_inverse=True)
    size = len(centres)
    pairs, bias, _ = binned(index, error, size)
    rrmse = np.sqrt(binned(index, error**2, size)[1])
    bins = TiBins(centres, pairs, bias, rrmse, levels(index, reference, size), levels(index, device, size))
    return TiErrors(len(error), mean(error), float(np.sqrt(mean(error**2))), bins)
