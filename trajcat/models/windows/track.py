"""A body's path as a cubic Hermite curve, for searches that ask for millions of scattered dates.

It only steers the search. The rows that come out are solved again on the ephemeris itself.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Self

import numpy as np

from trajcat.compiled.jit import compiled
from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S
from trajcat.models.hermite import along_cubic
from trajcat.models.kernel.lanes import ARRIVAL_ROWS

_NODE_SPACING_RAD = 0.005  # keeps a planet's position within metres
_MAX_NODES = 500_000


@dataclass(frozen=True)
class Track:
    first_day: float
    spacing_days: float
    states: Floats
    fastest_rad_day: float

    @classmethod
    def fit(cls, states: Callable[[Floats], Floats], first_day: float, last_day: float) -> Self:
        span_days = last_day - first_day
        probes = states(np.linspace(first_day, last_day, ceil(span_days / 8) + 1))
        rates_squared = np.nan_to_num((probes[3:] ** 2).sum(0) / (probes[:3] ** 2).sum(0))
        fastest = DAY_S * float(np.sqrt(rates_squared.max()))
        steps = min(max(ceil(span_days * max(fastest / _NODE_SPACING_RAD, 1 / 8)), 1), _MAX_NODES)
        nodes = np.ascontiguousarray(states(np.linspace(first_day, last_day, steps + 1)))
        return cls(first_day, span_days / steps or 1.0, nodes, fastest)

    @property
    def gap_days(self) -> Floats:
        """A day in each stretch where the body has no states, and no transfer can end."""
        is_missing = np.isnan(self.states[0])
        return self.first_day + self.spacing_days * np.flatnonzero(
            np.diff(is_missing, prepend=False) & is_missing
        )

    def arrival_values(self, tdb_days: Floats) -> Floats:
        """States as the kernel takes arrivals. The Earth's place is left at zero: C3 does not need it."""
        values = np.zeros((ARRIVAL_ROWS, len(tdb_days)))
        _hermite(self.states, (tdb_days - self.first_day) / self.spacing_days, self.spacing_days, values)
        return values


@compiled
def _hermite(nodes: Floats, places: Floats, spacing_days: float, out: Floats) -> None:
    spacing_s = spacing_days * DAY_S
    for i in range(len(places)):
        k = min(max(int(places[i]), 0), nodes.shape[1] - 2)
        u = places[i] - k
        for axis in range(3):
            out[axis, i], slope = along_cubic(nodes, k, axis, spacing_s, u)
            out[axis + 3, i] = slope * (1 / spacing_s)
