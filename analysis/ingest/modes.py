"""The two modes of an interval's unaveraged speeds, for the histogram filter.

They are found once, free of any threshold, so that the filter's sliders never go back to the samples.
"""

import numpy as np

from windsieve.analysis.model.arrays import Floats, ratio

FEWEST_SAMPLES = 10
FEWEST_IN_A_MODE = 2
_MOST_SEPARATION = 99.0


def speed_modes(samples: Floats) -> dict[str, Floats]:
    """Each interval's speeds split into a slower and a faster group, and how distinct the two are.

    The split is where n1 n2 gap^2, and so the variance between the groups, is greatest (Otsu's rule). Each
    group has at least two samples.

        gap = mean2 - mean1
        D = gap / sqrt((variance1 + variance2) / 2), Ashman's separation

    Parameters
    ----------
    samples : (interval, sample), m/s
        In any order, padded with NaN.

    Returns
    -------
    dict of (interval,) arrays
        `mode_gap` in m/s, the faster group's `mode_share` in per cent, and `mode_separation`, which is D up
        to at most 99. All are NaN with fewer than 10 samples.

    Notes
    -----
    Every row is split, even one with a single peak: a normal one gives D = 2.65. Fugro, "Below the clouds",
    names a histogram filter and gives no formula, so using these two textbook measures is ours.
    """
    ordered = np.sort(samples, axis=1)
    count = np.isfinite(ordered).sum(1, keepdims=True)
    ordered = np.nan_to_num(ordered - ordered[:, :1])
    sums, squares = ordered.cumsum(1), (ordered**2).cumsum(1)
    lower = np.arange(1, ordered.shape[1] + 1)
    upper = count - lower
    gaps = (sums[:, -1:] - sums) / np.maximum(upper, 1) - sums / lower
    allowed = (lower >= FEWEST_IN_A_MODE) & (upper >= FEWEST_IN_A_MODE)
    rows, split = np.arange(len(ordered)), np.argmax(np.where(allowed, lower * upper * gaps**2, -1), axis=1)
    below, above, gap = lower[split], upper[rows, split], gaps[rows, split]
    low_sum, low_squares = sums[rows, split], squares[rows, split]
    variances = low_squares / below - (low_sum / below) ** 2
    variances += ratio(squares[:, -1] - low_squares, above) - ratio(sums[:, -1] - low_sum, above) ** 2
    found = {
        "mode_gap": gap,
        "mode_share": 100 * ratio(above, count[:, 0]),
        "mode_separation": np.minimum(gap / np.sqrt(np.maximum(variances / 2, 1e-12)), _MOST_SEPARATION),
    }
    return {name: np.where(count[:, 0] >= FEWEST_SAMPLES, values, np.nan) for name, values in found.items()}
