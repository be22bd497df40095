"""Tours as named arrays: a summary of each, and its events, which hold enough to fly it again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from trajcat.models.arrays import Batch, Bools, Dates, Floats, Ints, Records
from trajcat.models.flyby import passages
from trajcat.models.time import days_between, days_since_j2000
from trajcat.models.tours.legs import BALLISTIC, RESONANT, WITH_DSM, body_states, coast, dates_of, new_legs
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.resonance import trims
from trajcat.models.trajectory import Event, Trajectory
from trajcat.models.vectors import dot, length

Words = NDArray[np.str_]


@dataclass(frozen=True)
class Events(Batch):
    """In order of tour, and then of date. Vectors are heliocentric, on ICRF axes. What does not apply is NaN.

    The probe leaves each event from `position_km`, with the velocity `body_km_s + outgoing_km_s`.
    """

    tour: Ints  # its place in the summary
    kind: Words  # launch, flyby, dsm or arrival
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
    is_polished: Bools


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


def describe(mission: Mission, routes: Records, is_polished: bool = False, is_trimmed: bool = True) -> Tours:
    """The tours of these routes. Unless `is_trimmed`, a resonant return stays an ideal one, which does not quite fly."""
    is_last = routes["is_last"]
    tour, is_first = np.cumsum(is_last) - is_last, np.roll(is_last, 1)
    start = body_states(mission, routes["origin"], routes["start_day"])
    end = body_states(mission, routes["target"], routes["end_day"])
    outgoing, incoming = routes["outgoing"].T, routes["incoming"].T
    names = np.array([stop.name for stop in mission.stops])

    def leaving(kind: str, which: Bools, **fields: Any) -> Events:
        legs = routes[which]
        fields |= {"body": names[legs["origin"]], "revolutions": legs["turns"], "branch": legs["branch"]}
        fields |= {"outgoing_km_s": outgoing[:, which], "vinf_out_km_s": length(outgoing[:, which])}
        return _events(kind, tour[which], legs["start_day"], start[:, which], **fields)

    c3, arriving = dot(outgoing, outgoing)[is_first], incoming[:, is_last]
    launches = leaving("launch", is_first, dv_km_s=mission.ends.departure_dv_km_s(c3))
    flybys = leaving("flyby", ~is_first, **_flybys(mission, routes[~is_last], routes[~is_first]))
    arrivals = _events(
        "arrival",
        tour[is_last],
        routes["end_day"][is_last],
        end[:, is_last],
        body=names[routes["target"][is_last]],
        incoming_km_s=arriving,
        vinf_in_km_s=length(arriving),
        dv_km_s=mission.ends.capture_dv_km_s(dot(arriving, arriving)),
    )

    has_dsm, returns = routes["kind"] == WITH_DSM, (routes["kind"] == RESONANT) & is_trimmed
    legs = routes[has_dsm]
    before = coast(start[:, has_dsm], legs["dsm_day"] - legs["start_day"], legs["outgoing"].T)
    after = coast(end[:, has_dsm], legs["dsm_day"] - legs["end_day"], legs["incoming"].T)
    closing = trims(routes[returns], start[:, returns], end[:, returns])
    dsms = Events.joined(
        [
            _burns(tour[has_dsm], legs["dsm_day"], before, after[3:]),
            *(_burns(tour[returns], *burn) for burn in zip(*closing, strict=True)),
        ]
    )
    events = Events.joined([launches, flybys, dsms, arrivals])
    events = events[np.lexsort((events.date, events.tour))]
    return Tours(_summary(events, is_polished), events)


def trajectory_of(events: Events) -> Trajectory:
    """The path of one tour, from its events alone."""

    def event(n: int) -> Event:
        one = events[np.array([n])]
        kind: Any = "burn" if one.kind[0] == "dsm" else str(one.kind[0])
        body = partial(_states_after, one.date[0], np.vstack([one.position_km, one.body_km_s]))
        return Event(kind, one.date, body, one.incoming_km_s, one.outgoing_km_s)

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
        kind=np.choose(burns, [BALLISTIC, WITH_DSM, RESONANT]),
        turns=events.revolutions[starts],
        branch=events.branch[starts],
        is_last=ends == stops[-1],
    )


def _states_after(date: np.datetime64, state: Floats, dates: Dates) -> Floats:
    """A body on the conic that it had at its event. The place of a burn has no velocity, and stays."""
    states = np.repeat(state, len(dates), axis=1)
    return coast(states, days_between(date, dates)) if state[3:].any() else states


def _events(kind: str, tour: Ints, days: Floats, states: Floats, **fields: Any) -> Events:
    count = len(tour)
    blank: dict[str, Any] = dict.fromkeys(Events.__dataclass_fields__, np.full(count, np.nan))
    blank |= dict.fromkeys(("incoming_km_s", "outgoing_km_s"), np.zeros((3, count)))
    blank |= dict.fromkeys(("revolutions", "branch"), np.zeros(count, int))
    blank |= {"tour": tour, "kind": np.full(count, kind), "body": np.full(count, ""), "date": dates_of(days)}
    return Events(**blank | {"position_km": states[:3], "body_km_s": states[3:]} | fields)


def _burns(tour: Ints, days: Floats, before: Floats, after_km_s: Floats) -> Events:
    velocities = {"body_km_s": 0 * after_km_s, "incoming_km_s": before[3:], "outgoing_km_s": after_km_s}
    return _events("dsm", tour, days, before, dv_km_s=length(after_km_s - before[3:]), **velocities)


def _flybys(mission: Mission, arriving: Records, leaving: Records) -> dict[str, Floats]:
    incoming, body = arriving["incoming"].T.copy(), leaving["origin"]
    turn_rad, periapsis_per_gm, burn_km_s = passages(1.0, incoming, leaving["outgoing"].T.copy())
    periapsis_km = periapsis_per_gm * mission.gm[body]
    return {
        "incoming_km_s": incoming,
        "vinf_in_km_s": length(incoming),
        "turn_deg": np.degrees(turn_rad),
        "periapsis_km": periapsis_km,
        "altitude_km": periapsis_km - np.array([stop.radius_km for stop in mission.stops])[body],
        "dv_km_s": burn_km_s,
    }


def _summary(events: Events, is_polished: bool) -> Summary:
    launches, arrivals = events[events.kind == "launch"], events[events.kind == "arrival"]
    count = len(launches.tour)
    bodies = np.split(events.body, np.flatnonzero(events.kind == "arrival") + 1)[:-1]

    def total(which: Bools) -> Floats:
        return np.bincount(events.tour, events.dv_km_s * which, count).astype(float)

    return Summary(
        sequence=np.array(["-".join(filter(None, each.tolist())) for each in bodies], str),
        launch_date=launches.date,
        arrival_date=arrivals.date,
        flight_time_days=(arrivals.date - launches.date) / np.timedelta64(1, "D"),
        launch_km_s=launches.outgoing_km_s,
        c3_km2_s2=launches.vinf_out_km_s**2,
        arrival_vinf_km_s=arrivals.vinf_in_km_s,
        departure_dv_km_s=launches.dv_km_s,
        flyby_dv_km_s=total(events.kind == "flyby"),
        dsm_dv_km_s=total(events.kind == "dsm"),
        capture_dv_km_s=arrivals.dv_km_s,
        total_dv_km_s=total(events.kind != ""),
        is_polished=np.full(count, is_polished),
    )
