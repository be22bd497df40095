"""One route at given dates: the cheapest choice of arcs, resonant returns and burns between its bodies."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from math import inf

import numpy as np

from trajcat.models.arrays import Dates, Floats, Records
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.tours.at_dates.candidates import Course, Seed, cheapest_route
from trajcat.models.tours.correction import settled
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Tours
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.tours.polish.optimum import optimum_of
from trajcat.models.tours.polish.problem import Freedom, Problem
from trajcat.models.tours.reasons import LowFlyby, NoBurn, SlowFlyby
from trajcat.models.tours.routes.flybys import flybys_of
from trajcat.models.tours.routes.legs import RESONANT, whole_milliseconds
from trajcat.models.tours.routes.resonance import local_axes, on_cone
from trajcat.models.vectors import length, onto

_START_SHARES = (0.15, 0.3, 0.5, 0.7, 0.85)


def tour_at_dates(
    mission: Mission,
    dates: Dates,
    dsms: Mapping[int, np.datetime64 | None] | None = None,
    revolutions: int = 2,
) -> Tours:
    """The tour that meets the origin, each body of `via` in order, and the target on these dates.

    `dsms` names the legs that have a burn, from 0, each with its date or with None for the best. With no burn on any
    leg, a resonant return stays an ideal one: it gives back the same V∞, and passes over the planet's small offset.
    """
    dsms = dsms or {}
    names = [stop.name for stop in (mission.origin, *mission.via, mission.target)]
    bodies, days = [mission.number_of(name) for name in names], whole_milliseconds(days_since_j2000(dates))
    states = np.hstack([mission.stops[body].states(days[[k]]) for k, body in enumerate(bodies)])
    course = Course(mission, bodies, days, states, revolutions)
    route = _with_burns(course, dsms) if dsms else _without_burns(course)
    tours = describe(mission, route, is_polished=bool(dsms), is_trimmed=False)
    _require_flybys(mission, tours)
    return tours


def _with_burns(course: Course, dsms: Mapping[int, np.datetime64 | None]) -> Records:
    """The best of several starts."""
    days = course.days
    held = {leg: days_since_j2000(as_dates(date)).item() for leg, date in dsms.items() if date is not None}
    freedom = Freedom(held_dsms=list(held))
    shares = _START_SHARES if len(held) < len(dsms) else _START_SHARES[:1]
    dsm_days = ({leg: days[leg] + share * np.diff(days)[leg] for leg in dsms} | held for share in shares)
    starts = (cheapest_route(course, *start) for start in product(dsm_days, Seed))
    distinct = {route.tobytes(): route for route in starts}.values()
    optima = [optimum_of(Problem(course.mission, course.states_on, route, freedom)) for route in distinct]
    best = min(optima, key=lambda each: each.total_km_s)
    if best.total_km_s < inf:
        return settled(course.mission, best.route)
    nearest = min(distinct, key=partial(_shortfall, course.mission))
    _require_flybys(course.mission, describe(course.mission, nearest))
    raise NoBurn


def _shortfall(mission: Mission, route: Records) -> float:
    return float(flybys_of(mission, route[:-1], route[1:]).excess_rad.max(initial=0))


def _without_burns(course: Course) -> Records:
    """Each resonant return is cranked about its cone, until the lowest pass beside one is as high as it can be."""
    route = cheapest_route(course, {}, Seed.ARC)
    returns = np.flatnonzero(route["kind"] == RESONANT)
    if not len(returns):
        return route
    from scipy.optimize import minimize  # most routes need not wait for it to load

    planet, excess = course.states[:, returns], route["outgoing"][returns].T
    periods = np.diff(course.days)[returns] / route["turns"][returns]
    beside = np.union1d(returns, returns + 1)

    def cranked(cranks_rad: Floats) -> Records:
        turned, on_cones = route.copy(), on_cone(planet, periods, length(excess), cranks_rad)
        turned["outgoing"][returns] = turned["incoming"][returns] = on_cones.T
        return turned

    def depth(cranks_rad: Floats) -> float:
        turned = cranked(cranks_rad)
        return -float(flybys_of(course.mission, turned[beside - 1], turned[beside]).periapsis_km.min())

    _, outward, normal = onto(local_axes(planet), excess)
    return cranked(minimize(depth, np.arctan2(normal, outward), method="Nelder-Mead", tol=1e-6).x)


def _require_flybys(mission: Mission, tours: Tours) -> None:
    flybys = tours.events[tours.events.kind == "flyby"]
    for k, name in enumerate(flybys.body):
        stop, date = mission.stops[mission.number_of(name)], flybys.date[k]
        if (slowest := min(flybys.vinf_in_km_s[k], flybys.vinf_out_km_s[k])) < LEAST_VINF_KM_S:
            raise SlowFlyby(name, date, slowest)
        if flybys.periapsis_km[k] < stop.least_periapsis_km:
            least_km = stop.least_periapsis_km - stop.radius_km
            raise LowFlyby(name, date, flybys.turn_deg[k], flybys.altitude_km[k], least_km)
