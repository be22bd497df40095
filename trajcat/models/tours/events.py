"""Tours as named arrays: a summary of each, and its events, which hold enough to fly it again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from trajcat.models.arrays import Batch, Bools, Dates, Floats, Ints, Records
from trajcat.models.time import days_between, days_since_j2000
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.objective import Objective
from trajcat.models.tours.routes.legs import BALLISTIC, RESONANT, STAY, WITH_DSM, new_legs
from trajcat.models.tours.routes.two_body import coast
from trajcat.models.trajectory import Event, Trajectory

Words = NDArray[np.str_]
ON_THE_WAY = ("flyby", "rendezvous", "departure")  # the last two begin and end a stay with a small body
_ON_A_PATH = {"dsm": "burn", "rendezvous": "arrival", "departure": "launch"}


@dataclass(frozen=True)
class Events(Batch):
    """In order of tour, and then of date. Vectors are heliocentric, on ICRF axes. What does not apply is NaN.

    The probe leaves each event from `position_km`, with the velocity `body_km_s + outgoing_km_s`.
    """

    tour: Ints  # its place in the summary
    kind: Words  # launch, dsm, arrival, or one of ON_THE_WAY
    body: Words  # empty at a DSM
    date: Dates
    position_km: Floats
    body_km_s: Floats  # zero at a DSM, so the next two are then the probe's own velocities
    incoming_km_s: Floats  # zero at launch
    outgoing_km_s: Floats  # zero at arrival
    dv_km_s: Floats
    revolutions: Ints  # of the leg that starts here, if it is one Lambert arc or a resonant return
    branch: Ints
    vinf_in_km_s: Floats
    vinf_out_km_s: Floats
    turn_deg: Floats
    periapsis_km: Floats
    altitude_km: Floats


@dataclass(frozen=True)
class Summary(Batch):
    sequence: Words  # such as earth-mars-earth-jupiter
    launch_date: Dates
    arrival_date: Dates
    flight_time_days: Floats
    launch_km_s: Floats  # the excess velocity, which gives the declination
    c3_km2_s2: Floats
    arrival_vinf_km_s: Floats
    departure_dv_km_s: Floats
    flyby_dv_km_s: Floats
    dsm_dv_km_s: Floats
    capture_dv_km_s: Floats
    total_dv_km_s: Floats
    min_sun_distance_km: Floats
    is_polished: Bools

    def scores_km_s(self, objective: Objective) -> Floats:
        return (
            objective.of_launch(np.sqrt(self.c3_km2_s2), self.departure_dv_km_s)
            + objective.flybys * self.flyby_dv_km_s
            + objective.dsms * self.dsm_dv_km_s
            + objective.of_arrival(self.arrival_vinf_km_s, self.capture_dv_km_s)
        )


@dataclass(frozen=True)
class Tours:
    summary: Summary
    events: Events

    def __len__(self) -> int:
        return len(self.summary.sequence)

    def __getitem__(self, which: Ints | Bools) -> Self:
        """These tours, each at most once, numbered anew."""
        chosen = np.arange(len(self))[which]
        places = np.full(len(self), -1)
        places[chosen] = np.arange(len(chosen))
        events = replace(self.events, tour=places[self.events.tour])
        events = events[events.tour >= 0]
        return type(self)(self.summary[chosen], events[np.argsort(events.tour, kind="stable")])

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        firsts = np.cumsum([0, *map(len, parts[:-1])])
        events = [
            replace(p.events, tour=p.events.tour + first) for p, first in zip(parts, firsts, strict=True)
        ]
        return cls(Summary.joined([part.summary for part in parts]), Events.joined(events))

    def events_of(self, tour: int) -> Events:
        return self.events[self.events.tour == tour]


def trajectory_of(events: Events) -> Trajectory:
    """The path of one tour, from its events alone."""

    def event(n: int) -> Event:
        one = events[np.array([n])]
        kind: Any = _ON_A_PATH.get(one.kind[0], str(one.kind[0]))
        body = partial(_states_after, one.date[0], np.vstack([one.position_km, one.body_km_s]))
        return Event(kind, one.date, body, one.incoming_km_s, one.outgoing_km_s, one.altitude_km[0])

    return Trajectory(tuple(map(event, range(len(events.date)))))


def route_of(mission: Mission, events: Events) -> Records:
    """The legs of one tour, from its events."""
    stops, days = np.flatnonzero(events.kind != "dsm"), days_since_j2000(events.date)
    starts, ends = stops[:-1], stops[1:]
    bodies = [mission.number_of(name) for name in events.body[stops]]
    burns = ends - starts - 1
    return new_legs(
        len(starts),
        start_day=days[starts],
        end_day=days[ends],
        outgoing=events.outgoing_km_s[:, starts],
        incoming=events.incoming_km_s[:, ends],
        dsm_day=np.where(burns == 1, days[starts + 1], np.nan),
        origin=bodies[:-1],
        target=bodies[1:],
        kind=np.where(
            events.kind[starts] == "rendezvous", STAY, np.choose(burns, [BALLISTIC, WITH_DSM, RESONANT])
        ),
        turns=events.revolutions[starts],
        branch=events.branch[starts],
        is_last=ends == stops[-1],
    )


def _states_after(date: np.datetime64, state: Floats, dates: Dates) -> Floats:
    """A body on the conic that it had at its event. The place of a burn has no velocity, and stays."""
    states = np.repeat(state, len(dates), axis=1)
    return coast(states, days_between(date, dates)) if state[3:].any() else states
