"""What a search may use, and which limits removed something."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from math import inf
from typing import NamedTuple, Self, SupportsInt

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.vectors import declination_and_right_ascension_deg


class Resonance(NamedTuple):
    planet_turns: int
    probe_turns: int


class Span(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Limits:
    """A None is settled by `SearchPlan`, to suit the bodies. docs/methods/tours.md gives the reasons."""

    step_days: float = 5.0
    max_flybys: int = 4  # of a free sequence
    leg_days: Span | None = None  # of every leg but the last
    last_leg_days: Span | None = None
    each_leg_days: tuple[Span, ...] | None = None  # of a fixed sequence, in place of those two
    max_flight_days: float | None = None
    arrival_days: Span = Span(-inf, inf)  # noqa: RUF009
    revolutions: int | None = None
    resonances: tuple[Resonance, ...] | None = None
    min_c3_km2_s2: float = 0.0
    max_c3_km2_s2: float = 40.0
    dla_deg: Span | None = None  # the declination of the launch V∞, on the ICRF's equator; None for any
    max_flyby_dv_km_s: float = 0.5  # at each flyby
    max_all_flyby_dv_km_s: float = inf
    max_flyby_vinf_km_s: float | None = None
    max_dsm_km_s: float = 1.0  # on each leg; 0 for none
    max_all_dsms_km_s: float = inf
    min_sun_distance_km: float = 0.0
    max_arrival_vinf_km_s: float = inf
    max_dv_km_s: float | None = None
    window_days: float = 365.25  # launch dates are cut into windows of this length, from the first

    def past_dla_rad(self, launch_km_s: Floats) -> Floats:
        """How far each excess velocity, (3, n), points outside the declinations that are allowed."""
        if self.dla_deg is None:
            return np.zeros(launch_km_s.shape[1])
        dla_deg, _ = declination_and_right_ascension_deg(launch_km_s)
        return np.asarray(np.radians(np.abs(dla_deg - dla_deg.clip(*self.dla_deg))))


class Limit(IntEnum):
    """What can remove a route, in the order in which one stage of the search applies them."""

    MAX_DSM = 0
    FLYBY_VINF = 1
    MAX_ARRIVAL_VINF = 2
    MAX_FLYBY_DV = 3
    MIN_PERIAPSIS = 4
    MAX_C3 = 5
    DLA = 6
    MAX_DV = 7
    MAX_FLIGHT = 8
    SUN_DISTANCE = 9
    ARRIVAL_DATE = 10


class Stage(IntEnum):
    """The parts of a search, in order."""

    DATES = 0
    LEGS = 1
    BACKWARD = 2  # in a step for each flyby
    FORWARD = 3  # likewise
    FLYING = 4  # with true burns for the resonant returns, or polished
    DIAGNOSIS = 5  # if no route is left, a limit that alone removed them all


@dataclass
class Removed:
    """The limits that removed legs or parts of routes, each with its stage and step. Those of chunks add up."""

    notes: set[tuple[Stage, int, Limit]] = field(default_factory=set)

    def note(self, stage: Stage, limit: Limit, count: SupportsInt = 1, step: int = 0) -> None:
        if int(count):
            self.notes.add((stage, step, limit))

    def include(self, parts: Iterable[Self]) -> None:
        self.notes.update(*(part.notes for part in parts))

    def __add__(self, other: Self) -> Self:
        return type(self)(self.notes | other.notes)

    def reached(self, stage: Stage) -> bool:
        return any(each >= stage for each, _, _ in self.notes)

    @property
    def last(self) -> Limit | None:
        """If nothing was found, the limit to loosen: that which acted last. None if no limit removed any."""
        return max(self.notes)[-1] if self.notes else None
