"""A curve as SQL, so that the database can filter and rank by it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, sqrt
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.polynomial.polynomial import polyval

from trajcat.models.arrays import Floats

Expression = sa.ColumnElement[Any]
_WIDEST = 18  # pieces in one CASE


@dataclass(frozen=True)
class Piecewise:
    """Between each two breaks, a polynomial in the distance from the lower one, lowest power first."""

    breaks: Sequence[float]
    coefficients: Sequence[Sequence[float]]

    def at(self, x: Expression) -> Expression:
        """NULL outside the breaks: a curve is never extrapolated."""
        inside = x.between(float(self.breaks[0]), float(self.breaks[-1]))
        return sa.case((inside, self._among(x, 0, len(self.coefficients))))

    def of(self, x: Floats) -> Floats:
        """The same for an array, with NaN for NULL."""
        breaks = np.array(self.breaks)
        piece = np.clip(np.searchsorted(breaks, x, "right") - 1, 0, len(self.coefficients) - 1)
        values = polyval(x - breaks[piece], np.transpose(self.coefficients)[:, piece], tensor=False)
        return np.where((breaks[0] <= x) & (x <= breaks[-1]), values, np.nan)

    def _among(self, x: Expression, first: int, stop: int) -> Expression:
        if stop - first > 1:  # in two levels at most, since SQLite's parser cannot nest deeply
            size = 1 if stop - first <= _WIDEST else ceil(sqrt(stop - first))
            *starts, last = range(first, stop, size)
            whens = (
                (x < float(self.breaks[each + size]), self._among(x, each, each + size)) for each in starts
            )
            return sa.case(*whens, else_=self._among(x, last, stop))
        *lower, highest = map(float, self.coefficients[first])
        value: Expression = sa.literal(highest, sa.Double)
        for coefficient in reversed(lower):
            value = value * (x - float(self.breaks[first])) + coefficient
        return value
