"""Routes from their dates, and what a solver needs to know of their bodies."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from trajcat.bodies.body import Body
from trajcat.bodies.naif import find_planet
from trajcat.columns.routes import TOUR_EVENTS, TOURS
from trajcat.errors import InputError
from trajcat.models.arrays import Dates
from trajcat.models.hyperbola import Periapsis, parking_orbit
from trajcat.models.planets import Planet
from trajcat.models.time import as_dates, days_since_j2000, iso
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Tours
from trajcat.models.tours.mission import Ends, Mission, Stop
from trajcat.models.tours.routes.legs import (
    BALLISTIC,
    DSM_SHARES,
    WITH_DSM,
    new_legs,
)
from trajcat.pipeline.engine.bodies import Bodies, find_bodies
from trajcat.pipeline.engine.request import BodyOptions
from trajcat.pipeline.routes.ends import conics_of
from trajcat.pipeline.routes.request import MissionOptions
from trajcat.pipeline.routes.route import Routes
from trajcat.pipeline.routes.rows import tour_tables
from trajcat.pipeline.routes.typed import ALL_PLANETS, DSM, Call
from trajcat.pipeline.routes.words import explaining
from trajcat.spelling import o


def mission_of(options: MissionOptions, bodies: Bodies, is_sequence: bool) -> Mission:
    ends = Ends(parking_orbit(bodies.origin.planet), _capture(options, bodies.target))
    origin, target, *flybys = (_stop(options, body) for body in (bodies.origin, bodies.target, *bodies.via))
    return Mission(origin, target, tuple(flybys), is_sequence, ends)


def _stop(options: MissionOptions, body: Body) -> Stop:
    if body.planet is None:
        return Stop(body.name, body.states)
    return Stop.at_planet(body.planet, body.states, _least_periapsis_km(options, body.planet))


def _least_periapsis_km(options: MissionOptions, planet: Planet) -> float | None:
    altitudes = options.min_altitude or {}
    if (altitude_km := altitudes.get(planet.name, altitudes.get(ALL_PLANETS))) is not None:
        return planet.radius_km + altitude_km
    return options.min_periapsis and options.min_periapsis * planet.radius_km


def _capture(options: MissionOptions, target: Body) -> Periapsis | None:
    if target.planet is None:  # any orbit about a small body costs the whole excess speed
        return parking_orbit(None) if options.rendezvous or options.capture_altitude is not None else None
    if options.rendezvous:
        raise InputError(
            f"{o.rendezvous} is for a small body. To stay at {target.name}, give {o.capture_altitude}."
        )
    return options.capture_periapsis(target.planet)


def at_dates(calls: Sequence[Call], given: BodyOptions, options: MissionOptions, revolutions: int) -> Routes:
    stops, dsms = [call for call in calls if call.name != DSM], _dsms(calls)
    origin, *via, target = (call.name for call in stops)
    planets = [find_planet(name, o.events).name for name in via]
    bodies = find_bodies(given.but(origin=origin), target, planets)
    return along(bodies, as_dates([call.date for call in stops if call.date]), dsms, options, revolutions)


def along(
    bodies: Bodies,
    dates: Dates,
    dsms: dict[int, np.datetime64 | None],
    options: MissionOptions,
    revolutions: int,
) -> Routes:
    """The tour that meets each body of a route on its date."""
    from trajcat.models.tours.at_dates.tour import tour_at_dates

    for body, date in zip((bodies.origin, *bodies.via, bodies.target), dates, strict=True):
        body.require(as_dates(date), "An event", "Choose another date")
    mission = mission_of(options, bodies, is_sequence=True)
    _require_order([body.name for body in (bodies.origin, *bodies.via, bodies.target)], dates, dsms)
    with explaining():
        return solved_routes(tour_at_dates(mission, dates, dsms, revolutions), bodies, mission)


def with_their_burns(rows: pd.DataFrame, bodies: Bodies, mission: Mission) -> Routes:
    """Each row of `broken_planes` is a route of one leg."""
    ends = conics_of(rows, bodies.frame, bodies.origin.states_on, bodies.target.states_on)
    has_dsm = rows.dsm_date.notna().to_numpy()
    legs = new_legs(
        len(rows),
        start_day=days_since_j2000(ends.launch.dates),
        end_day=days_since_j2000(ends.arrival.dates),
        dsm_day=days_since_j2000(ends.launch.dates) + rows.dsm_after_days.to_numpy(float),
        outgoing=ends.launch.outgoing_km_s,
        incoming=ends.arrival.incoming_km_s,
        origin=mission.number_of(bodies.origin.name),
        target=mission.number_of(bodies.target.name),
        kind=np.where(has_dsm, WITH_DSM, BALLISTIC),
        is_last=True,
    )
    return solved_routes(describe(mission, legs), bodies, mission)


def solved_routes(tours: Tours, bodies: Bodies, mission: Mission, number: int = 1) -> Routes:
    tables = tour_tables(tours, np.full(len(tours), number), mission, bodies.frame)
    rows = tables[TOUR_EVENTS.name].to_pandas()
    each = [rows[tours.events.tour == tour].reset_index(drop=True) for tour in range(len(tours))]
    return Routes.of_events(tables[TOURS.name].to_pandas(), each, bodies, mission)


def _dsms(calls: Sequence[Call]) -> dict[int, np.datetime64 | None]:
    """The date of each burn, by its leg."""
    if len(calls) < 2 or DSM in (calls[0].name, calls[-1].name):
        raise InputError(
            "A tour starts at a body and ends at one. "
            "Write it like earth@2024-10-14 mars@2025-03-01 earth@2026-12-03 jupiter@2030-04-11."
        )
    dsms: dict[int, np.datetime64 | None] = {}
    for place, call in enumerate(calls):
        if call.name == DSM:
            if calls[place - 1].name == DSM:
                raise InputError("A leg can hold one burn. Give a body between the two, or leave one out.")
            dsms[place - len(dsms) - 1] = as_dates(call.date)[0] if call.date else None
    return dsms


def _require_order(names: list[str], dates: Dates, dsms: Mapping[int, np.datetime64 | None]) -> None:
    events = []
    for leg, name in enumerate(names):
        events.append((name, dates[leg]))
        if (date := dsms.get(leg)) is not None:
            events.append(("the burn", date))
    for (before, earlier), (name, date) in pairwise(events):
        if not date > earlier:
            raise InputError(
                f"The date of {name}, {iso(date)}, is not after that of {before}, {iso(earlier)}. "
                "Give the events in the order of flight."
            )
    for leg, date in dsms.items():
        earliest, latest = (dates[leg] + share * (dates[leg + 1] - dates[leg]) for share in DSM_SHARES)
        if date is not None and not earliest <= date <= latest:
            raise InputError(
                f"A burn on {iso(date)} is too near a body to be in deep space. "
                f"Give a date from {iso(earliest)[:16]} to {iso(latest)[:16]}."
            )
