"""A comet or asteroid that follows the elements of a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pyarrow as pa

from trajcat import options as o
from trajcat.bodies.body import Body
from trajcat.bodies.elements.names import Designation, find
from trajcat.bodies.elements.orbits import STALE_YEARS, Orbits
from trajcat.bodies.elements.read import ElementFile
from trajcat.db.arrow import Tables
from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.models.arrays import Dates, Floats
from trajcat.models.time import as_dates, days_since_j2000, iso
from trajcat.remarks import remark

STALE_ADVICE = (
    "Two-body motion leaves out the planets' pull, and C3 can be far off. "
    f"Take elements of a nearer epoch, or a Horizons SPK file with {o.KERNEL}."
)
COARSE_ADVICE = "C3 and dates may be far off. Download them in full precision."
_ALL_DATES = days_since_j2000(as_dates([datetime(1, 1, 1), datetime(9999, 12, 31)]))


@dataclass(frozen=True)
class ConicBody(Body):
    orbits: Orbits  # of this body alone
    _warned: set[str] = field(default_factory=set, compare=False)

    @classmethod
    def named(cls, name: str, file: ElementFile) -> "ConicBody":
        orbits = file.orbits[np.array([find(file.orbits, name, file.source.name)])]
        return cls(orbits.column("small_body")[0].as_py(), (file.source,), [tuple(_ALL_DATES)], orbits)

    @property
    def planet(self) -> None:
        return None

    @property
    def short_name(self) -> str:
        return Designation.of(self.name).short_name

    def states(self, tdb_days: Floats) -> Floats:
        return self.orbits.states(tdb_days)[:, 0]

    def caution(self, dates: Dates) -> None:
        ends = np.array([dates.min(), dates.max()])
        gaps = self.orbits.gap_years(days_since_j2000(ends))
        if gaps.max() > STALE_YEARS:
            date = iso(ends[gaps.argmax()].astype("datetime64[D]"))
            self._warn(f"stale: {date} is {gaps.max():.1f} years from their epoch", STALE_ADVICE)
        if self.orbits.column("is_coarse")[0].as_py():
            self._warn("coarse: they are rounded to about four digits", COARSE_ADVICE)

    def _warn(self, fault: str, advice: str) -> None:
        if advice not in self._warned:
            self._warned.add(advice)
            remark(f"Warning: the elements of {self.name} are {fault}. {advice}")


def element_tables(bodies: Iterable[Body]) -> Tables:
    """The elements of those bodies that follow any, for a catalog to store."""
    tables = {body.name: body.orbits.table for body in bodies if isinstance(body, ConicBody)}
    return {ELEMENTS.name: pa.concat_tables(tables.values())} if tables else {}
