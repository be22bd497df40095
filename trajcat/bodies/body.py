"""What the rest of trajcat knows of a body."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from trajcat import options as o
from trajcat.bodies.source import Source
from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Floats
from trajcat.models.planets import PLANETS, Planet
from trajcat.models.time import J2000, add_days, days_since_j2000, iso

Spans = list[tuple[float, float]]  # in days from J2000, in order, not touching


@dataclass(frozen=True)
class Body(ABC):
    name: str
    sources: tuple[Source, ...]
    spans: Spans  # the dates that it has states for

    @abstractmethod
    def states(self, tdb_days: Floats) -> Floats:
        """Heliocentric ICRF positions and velocities, (6, n) in km and km/s, on days from J2000."""

    @property
    def planet(self) -> Planet | None:
        return PLANETS.get(self.name)

    @property
    def short_name(self) -> str:
        """Its part in the default name of a catalog."""
        return self.name

    def caution(self, dates: Dates) -> None:  # noqa: B027
        """Warn, once, if its states on these dates deserve little trust. A kernel's always do deserve it."""

    def states_on(self, dates: Dates) -> Floats:
        return self.states(days_since_j2000(dates))

    def require(self, dates: Dates, event: str, way_out: str) -> None:
        """Refuse unless there are states from the first of the dates to the last."""
        first, last = days_since_j2000(dates).min(), days_since_j2000(dates).max()
        if any(start <= first and last <= end for start, end in self.spans):
            self.caution(dates)
            return
        if last > self.spans[-1][1]:
            fault = f"on {iso(dates.max())} is past the end of"
        elif first < self.spans[0][0]:
            fault = f"on {iso(dates.min())} is before the start of"
        else:
            fault = f"between {iso(dates.min())} and {iso(dates.max())} meets a gap in"
        raise InputError(
            f"{event} {fault} {self.coverage}.\n{way_out}, or give a longer ephemeris with {o.KERNEL}."
        )

    @property
    def coverage(self) -> str:
        spans = (
            " to ".join(iso(date).rpartition("T")[0] or iso(date) for date in add_days(J2000, span))
            for span in self.spans
        )
        return f"{' and '.join(source.name for source in self.sources)} ({', '.join(spans)})"
