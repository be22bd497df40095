"""A comet or asteroid that follows the elements or the state vectors of a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

import numpy as np
import pyarrow as pa

from trajcat import options as o
from trajcat.bodies.body import Body
from trajcat.bodies.elements.names import Designation
from trajcat.bodies.elements.orbits import STALE_YEARS, Orbits
from trajcat.bodies.source import Source
from trajcat.db.arrow import Tables
from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Floats
from trajcat.models.time import as_dates, days_since_j2000, iso
from trajcat.remarks import remark

STALE_ADVICE = (
    "Two-body motion leaves out the planets' pull, and C3 can be far off. "
    f"Take elements of a nearer epoch, or a Horizons SPK file with {o.KERNEL}."
)
COARSE_ADVICE = "C3 and dates may be far off. Download them in full precision."
STEP_ADVICE = "Give a table with a shorter step, above all near a planet."
MOST_STEP_ERROR_KM = 1000.0  # about 0.1 m/s in a flight of four months
_ALL_DATES = days_since_j2000(as_dates([datetime(1, 1, 1), datetime(9999, 12, 31)]))


@dataclass(frozen=True)
class ConicBody(Body):
    orbits: Orbits  # of this body alone
    _warned: set[str] = field(default_factory=set, compare=False)

    @classmethod
    def of(cls, orbits: Orbits, source: Source) -> "ConicBody":
        """A table of vectors has states only within its blocks, as a kernel has within its segments."""
        spans = orbits.spans(0) if orbits.is_path[0] else [(_ALL_DATES[0], _ALL_DATES[1])]
        return cls(orbits.column("small_body")[0].as_py(), (source,), spans, orbits)

    @property
    def is_tabulated(self) -> bool:
        return bool(self.orbits.is_path[0])

    @property
    def longer_ephemeris(self) -> str:
        return f"a longer table with {o.ELEMENTS}" if self.is_tabulated else super().longer_ephemeris

    @property
    def planet(self) -> None:
        return None

    @property
    def short_name(self) -> str:
        return Designation.of(self.name).short_name

    def states(self, tdb_days: Floats) -> Floats:
        for (_, end), (start, _) in pairwise(self.spans):
            if ((end < tdb_days) & (tdb_days < start)).any():
                raise InputError(
                    f"A date for {self.name} is in a gap of {self.coverage}. Give {self.longer_ephemeris}."
                )
        return self.orbits.states(tdb_days)[:, 0]

    def caution(self, dates: Dates) -> None:
        ends = np.array([dates.min(), dates.max()])
        days = days_since_j2000(ends)
        if self.is_tabulated:
            if (error_km := self.orbits.step_error_km(0, *days)) > MOST_STEP_ERROR_KM:
                miss = f"between them its place may be off by {float(f'{error_km:.1g}'):,.0f} km or more"
                self._warn(f"rows of {self.name} are too far apart: {miss}", STEP_ADVICE)
            return
        gaps, elements = self.orbits.gap_years(days), f"elements of {self.name}"
        if gaps.max() > STALE_YEARS:
            date = iso(ends[gaps.argmax()].astype("datetime64[D]"))
            self._warn(
                f"{elements} are stale: {date} is {gaps.max():.1f} years from their epoch", STALE_ADVICE
            )
        if self.orbits.column("is_coarse")[0].as_py():
            self._warn(f"{elements} are coarse: they are rounded to about four digits", COARSE_ADVICE)

    def _warn(self, fault: str, advice: str) -> None:
        if advice not in self._warned:
            self._warned.add(advice)
            remark(f"Warning: the {fault}. {advice}")


def element_tables(bodies: Iterable[Body]) -> Tables:
    """The elements of those bodies that follow any, for a catalog to store."""
    tables = {body.name: body.orbits.table for body in bodies if isinstance(body, ConicBody)}
    return {ELEMENTS.name: pa.concat_tables(tables.values())} if tables else {}
