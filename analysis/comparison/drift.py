"""The 95 % interval of a sum of errors that may drift slowly under white scatter."""

from functools import cache

import numpy as np
from scipy.special import stdtr

from windsieve.analysis.model.arrays import Floats

_COSINES = 48
_BLOCKS = 256  # the terms are summed into this many first, which the slow cosines do not notice
_CORNERS = (1, 2, 4, 8, 16, 32)  # c: the cosine at which the drift's power has halved
_STRENGTHS = (1, 3, 10, 30, 100, 300, 10_000)  # k: the drift's power over the scatter's


@cache
def _models(cosines: int) -> tuple[Floats, Floats]:
    """Each model's spectrum, (model, 1 + cosine), and its weight beforehand. The first has no drift."""
    j = np.arange(cosines + 1)
    drifting = [1 + k / (1 + (j / c) ** 2) for c in _CORNERS for k in _STRENGTHS]
    return np.array([np.ones(len(j)), *drifting]), np.array([len(drifting), *[1] * len(drifting)], float)


@cache
def _basis(blocks: int) -> Floats:
    j = np.arange(1, min(_COSINES, blocks // 2) + 1)
    return np.sqrt(2) * np.cos(np.pi * np.outer(j, np.arange(blocks) + 0.5) / blocks)


def half_width(terms: Floats) -> float:
    """Half the 95 % interval of the sum of `terms`, from how they vary over the longest periods.

    The sums of the terms under the slowest cosines, Z(j), are nearly independent and normal, with variance

        s^2 (1 + k / (1 + (j / c)^2))

    for white scatter plus an error with one memory. The wanted sum is Z(0). Each (k, c) gives Student's t for
    it, and these are averaged by how well each fits Z(1) to Z(48). Half the weight beforehand is on k = 0.

    Parameters
    ----------
    terms : (term,)
        In time order, with no NaN, and summing to zero as residuals do.

    Returns
    -------
    float
        In the terms' unit. Zero if they all are.

    Notes
    -----
    A drift much slower than the record looks like a constant, and no method can tell it from a bias.
    Cosine sums are a usual way to a long-run variance. The models and their weights are ours.
    """
    blocks = min(len(terms), _BLOCKS)
    sums = np.add.reduceat(terms, np.arange(blocks) * len(terms) // blocks)
    power = np.einsum("jb,b", _basis(blocks), sums) ** 2
    if not power.any():
        return 0.0
    spectra, prior = _models(len(power))
    scale = (power / spectra[:, 1:]).mean(1)
    likelihood = -0.5 * (np.log(spectra[:, 1:]).sum(1) + len(power) * np.log(scale))
    weights = prior * np.exp(likelihood - likelihood.max())
    spread = np.sqrt(scale * spectra[:, 0])
    low, high = 1.9 * spread.min(), 2.2 * spread.max()
    for _ in range(3):  # each round narrows the bracket to a fifteenth
        trial = np.geomspace(low, high, 16)
        covered = (stdtr(len(power), trial[:, None] / spread) * weights).sum(1) / weights.sum()
        above = int(np.searchsorted(covered, 0.975))
        low, high = trial[above - 1], trial[above]
    return float(high)
