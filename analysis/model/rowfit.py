"""A least-squares line for every 10-minute profile at once."""

import numpy as np

from windsieve.analysis.model.arrays import Floats, ratio


def log_positive(values: Floats) -> Floats:
    """The natural logarithm, and NaN without a warning where a value is not above zero."""
    return np.log(np.where(values > 0, values, np.nan))


class RowFit:
    """Ordinary least squares of y on x, for many rows that share their x.

    It takes one height at a time, and skips missing values. Given the logarithms of height and speed, it fits
    a power law, whose exponent is the slope.
    """

    def __init__(self, rows: int) -> None:
        self._n, self._x, self._y, self._xx, self._xy = np.zeros((5, rows))

    def add(self, x: float, y: Floats) -> None:
        """One more point for every row: `y` is (row,). A NaN skips its row, and a NaN `x` skips them all."""
        if np.isfinite(x):
            valid = np.isfinite(y)
            y = np.where(valid, y, 0.0)
            self._n += valid
            self._x += valid * x
            self._xx += valid * x * x
            self._y += y
            self._xy += x * y

    def slope(self, fewest: int) -> Floats:
        """(n sum(xy) - sum(x) sum(y)) / (n sum(x^2) - sum(x)^2), (row,). NaN with under `fewest` points."""
        slope = ratio(self._n * self._xy - self._x * self._y, self._n * self._xx - self._x**2)
        return np.where(self._n >= fewest, slope, np.nan)

    def at(self, x: float, fewest: int) -> Floats:
        """Each line's value, mean(y) + slope (x - mean(x)), (row,). NaN with under `fewest` points."""
        return ratio(self._y + self.slope(fewest) * (x * self._n - self._x), self._n)
