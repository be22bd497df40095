"""From routes to tours: the events of each, with their burns, and its summary."""

from itertools import pairwise
from typing import Any

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.time import days_between
from trajcat.models.tours.events import ON_THE_WAY, Events, Summary, Tours, Words
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.routes.flybys import flybys_of
from trajcat.models.tours.routes.legs import RESONANT, STAY, WITH_DSM, dates_of, end_states, route_numbers
from trajcat.models.tours.routes.resonance import trims
from trajcat.models.tours.routes.two_body import coast, least_sun_distances_km
from trajcat.models.vectors import dot, length


def describe(mission: Mission, routes: Records, is_polished: bool = False, is_trimmed: bool = True) -> Tours:
    """Unless `is_trimmed`, a resonant return stays an ideal one, which does not quite fly."""
    is_last = routes["is_last"]
    tour, is_first = route_numbers(routes), np.roll(is_last, 1)
    start, end = end_states(mission, routes)
    outgoing, incoming = routes["outgoing"].T, routes["incoming"].T
    names = np.array([stop.name for stop in mission.stops])

    def leaving(kind: str | Words, which: Bools, **fields: Any) -> Events:
        legs = routes[which]
        fields |= {"body": names[legs["origin"]], "revolutions": legs["turns"], "branch": legs["branch"]}
        fields |= {"outgoing_km_s": outgoing[:, which], "vinf_out_km_s": length(outgoing[:, which])}
        return _events(kind, tour[which], legs["start_day"], start[:, which], **fields)

    c3, arriving = dot(outgoing, outgoing)[is_first], incoming[:, is_last]
    launches = leaving("launch", is_first, dv_km_s=mission.ends.departure_dv_km_s(c3))
    is_stay = routes["kind"] == STAY
    kinds = np.where(is_stay, "rendezvous", np.where(np.roll(is_stay, 1), "departure", "flyby"))[~is_first]
    flybys = leaving(kinds, ~is_first, **_flybys(mission, routes[~is_last], routes[~is_first]))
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


def _events(kind: str | Words, tour: Ints, days: Floats, states: Floats, **fields: Any) -> Events:
    count = len(tour)
    blank: dict[str, Any] = dict.fromkeys(Events.__dataclass_fields__, np.full(count, np.nan))
    blank |= dict.fromkeys(("incoming_km_s", "outgoing_km_s"), np.zeros((3, count)))
    blank |= dict.fromkeys(("revolutions", "branch"), np.zeros(count, int))
    blank |= {
        "tour": tour,
        "kind": np.broadcast_to(kind, count),
        "body": np.full(count, ""),
        "date": dates_of(days),
    }
    blank |= {"position_km": states[:3], "body_km_s": states[3:]}
    return Events(**blank | fields)


def _burns(tour: Ints, days: Floats, before: Floats, after_km_s: Floats) -> Events:
    velocities = {"body_km_s": 0 * after_km_s, "incoming_km_s": before[3:], "outgoing_km_s": after_km_s}
    return _events("dsm", tour, days, before, dv_km_s=length(after_km_s - before[3:]), **velocities)


def _flybys(mission: Mission, arriving: Records, leaving: Records) -> dict[str, Floats]:
    incoming, flybys = arriving["incoming"].T, flybys_of(mission, arriving, leaving)
    return {
        "incoming_km_s": incoming,
        "vinf_in_km_s": length(incoming),
        "turn_deg": np.degrees(flybys.turn_rad),
        "periapsis_km": flybys.periapsis_km,
        "altitude_km": flybys.periapsis_km - mission.radius_km[leaving["origin"]],
        "dv_km_s": flybys.burn_km_s,
    }


def _summary(events: Events, is_polished: bool) -> Summary:
    launches, arrivals = events[events.kind == "launch"], events[events.kind == "arrival"]
    count = len(launches.tour)
    bodies = np.where(events.kind == "departure", "", events.body).tolist()
    ends = (np.flatnonzero(events.kind == "arrival") + 1).tolist()

    def total(which: Bools) -> Floats:
        return np.bincount(events.tour, events.dv_km_s * which, count).astype(float)

    return Summary(
        sequence=np.array(["-".join(filter(None, bodies[a:b])) for a, b in pairwise([0, *ends])], str),
        launch_date=launches.date,
        arrival_date=arrivals.date,
        flight_time_days=days_between(launches.date, arrivals.date),
        launch_km_s=launches.outgoing_km_s,
        c3_km2_s2=launches.vinf_out_km_s**2,
        arrival_vinf_km_s=arrivals.vinf_in_km_s,
        departure_dv_km_s=launches.dv_km_s,
        flyby_dv_km_s=total(np.isin(events.kind, ON_THE_WAY)),
        dsm_dv_km_s=total(events.kind == "dsm"),
        capture_dv_km_s=arrivals.dv_km_s,
        total_dv_km_s=total(events.kind != ""),
        min_sun_distance_km=_least_sun_distances_km(events, count),
        is_polished=np.full(count, is_polished),
    )


def _least_sun_distances_km(events: Events, count: int) -> Floats:
    starts, least_km = np.flatnonzero(events.kind != "arrival"), np.full(count, np.inf)
    states = np.vstack([events.position_km, events.body_km_s + events.outgoing_km_s])[:, starts]
    days = days_between(events.date[starts], events.date[starts + 1])
    np.minimum.at(least_km, events.tour[starts], least_sun_distances_km(states, days))
    return least_km
