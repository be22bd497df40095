"""A flight that has been targeted, and then flown forward. Dates are in TDB, and vectors on ICRF axes."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Dates, Floats
from trajcat.models.flights.departures import Countdown
from trajcat.models.flights.paths import Coast
from trajcat.models.flights.reasons import Caution
from trajcat.models.flights.sampling import Segment, sample_dates
from trajcat.models.nbody.masses import MASSES, SUN, Mass
from trajcat.models.vectors import length

_SHORTEST_SEGMENT_S = 60.0


@dataclass(frozen=True, eq=False)
class Injection:
    """The perigee, and the hyperbola that osculates there."""

    date: np.datetime64
    state: Floats  # about the Earth
    vinf_km_s: Floats
    c3_km2_s2: float
    dla_deg: float  # on the equator of the frame, as the conic's is
    rla_deg: float
    inclination_deg: float  # to the equator of the ICRF
    correction_km_s: float  # the distance from the conic's excess velocity to this one
    countdown: Countdown | None  # for a liftoff


@dataclass(frozen=True, eq=False)
class Encounter:
    """The least distance from a body, and the incoming hyperbola that osculates there.

    A small body bends no path, so B is the miss itself. It has no name, altitude or inclination here.
    """

    planet: str | None
    date: np.datetime64
    late_s: float  # after the conic's date
    periapsis_km: float
    altitude_km: float | None
    b_dot_t_km: float
    b_dot_r_km: float
    incoming_km_s: Floats  # the excess velocity
    inclination_deg: float | None  # to the planet's equator

    @property
    def vinf_km_s(self) -> float:
        return float(length(self.incoming_km_s))

    @property
    def b_angle_deg(self) -> float:
        return float(np.degrees(np.arctan2(self.b_dot_r_km, self.b_dot_t_km)))


class EntryPoint(NamedTuple):
    entry_date: np.datetime64
    entry_speed_km_s: float
    entry_angle_deg: float  # negative, as it descends
    entry_latitude_deg: float


@dataclass(frozen=True, eq=False)
class Leg:
    """The coast to one of the conic's events, or to the small burn that a resonant leg needs, and that event."""

    path: Coast
    date: np.datetime64
    position_km: Floats  # about the Sun
    miss_km: float  # by which the coast, flown forward, ends away from there
    encounter: Encounter | None  # None at a burn in deep space
    burn_km_s: Floats
    conic_date: np.datetime64
    conic_dv_km_s: float

    @property
    def dv_km_s(self) -> float:
        return float(length(self.burn_km_s))


@dataclass(frozen=True, eq=False)
class Flight:
    injection: Injection
    legs: tuple[Leg, ...]  # one for a plain transfer
    arrival: Encounter  # that of the last leg
    # Of the conic's own injection, with the first body; None if it has no hyperbola there.
    uncorrected: Encounter | None
    steps: int  # of Newton's method
    moon_distance_km: float  # the least
    cautions: tuple[Caution, ...]
    entry: EntryPoint | None  # if it comes so low at the target

    def segments(self) -> list[Segment]:
        """Split at each event and each sphere of influence. At a planet, it goes on for a day past the arrival."""
        return [segment for leg in self.legs for segment in _segments(leg.path)]


def _segments(path: Coast) -> list[Segment]:
    system, lanes = path.forces.system, path.steps["centre"]

    def about(mass: Mass, dates: Dates) -> Floats:
        return path.states(system.seconds(dates), mass)

    changes_s = np.rint(path.seconds[1:][np.diff(lanes) != 0])
    first_s, last_s = path.seconds[[0, -1]]
    inner_s = changes_s[
        (first_s + _SHORTEST_SEGMENT_S < changes_s) & (changes_s < last_s - _SHORTEST_SEGMENT_S)
    ]
    nearby = [partial(about, mass) for mass in path.nearby]
    segments = []
    for start_s, end_s in pairwise([first_s, *inner_s, last_s]):
        centre = MASSES[lanes[np.searchsorted(path.seconds, (start_s + end_s) / 2) - 1]]
        dates = sample_dates(system.date(start_s), system.date(end_s), partial(about, SUN), nearby)
        segments.append(Segment(centre, dates, about(centre, dates), about(SUN, dates)))
    return segments
