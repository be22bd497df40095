"""The orbits of many bodies, in columns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa

from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import J2000_JD, YEAR_DAYS
from trajcat.models.kepler import ELEMENT_ROWS, orbit_states

STALE_YEARS = 2.0


@dataclass(frozen=True)
class Orbits:
    rows: pa.Table  # the columns of `elements`, and `aliases`: a body's other names, between bars
    starts: Ints  # body k has the rows from starts[k] up to starts[k + 1], in order of epoch

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, bodies: Ints | slice) -> Self:
        firsts = self.starts[:-1][bodies]
        counts = self.starts[1:][bodies] - firsts
        starts = np.concatenate([[0], np.cumsum(counts)])
        return type(self)(
            self.rows.take(np.repeat(firsts - starts[:-1], counts) + np.arange(starts[-1])), starts
        )

    def column(self, name: str) -> pa.ChunkedArray:
        """One value for each body: that of its first epoch."""
        return self.rows[name] if len(self) == len(self.rows) else self.rows[name].take(self.starts[:-1])

    @property
    def table(self) -> pa.Table:
        return self.rows.select(ELEMENTS.names)

    @cached_property
    def _elements(self) -> Floats:
        return np.array([self.rows[name].to_numpy() for name in ELEMENT_ROWS])

    def states(self, tdb_days: Floats, bodies: slice = slice(None)) -> Floats:
        """Heliocentric ICRF states, of shape (6, bodies, dates)."""
        first, stop, _ = bodies.indices(len(self))
        starts = self.starts[first : stop + 1]
        return orbit_states(self._elements[:, starts[0] : starts[-1]], starts - starts[0], tdb_days)

    def gap_years(self, tdb_days: Floats | float) -> Floats:
        """How far each body's elements are carried to reach a date; between epochs, at the worst."""
        epoch_jd, tp_jd = (self.rows[name].to_numpy() for name in ("epoch_jd", "tp_jd"))
        days = np.where(np.isnan(epoch_jd), tp_jd, epoch_jd) - J2000_JD  # an orbit is found near perihelion
        firsts, lasts = self.starts[:-1], self.starts[1:] - 1
        spacing = np.diff(days, prepend=0.0)
        spacing[firsts] = 0
        outside = np.maximum(days[firsts] - tdb_days, tdb_days - days[lasts])
        return np.where(outside >= 0, outside, np.maximum.reduceat(spacing, firsts) / 2) / YEAR_DAYS
