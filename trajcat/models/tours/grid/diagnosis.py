"""Which limit to loosen when a search finds nothing.

The limit that acted last need not be at fault: in too short a flight, every route needs too low a flyby. So each limit
that is tighter than its default is put back to it in turn, until the lattice holds a route.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import sqrt
from typing import Any

import numpy as np

from trajcat.models.arrays import Spread
from trajcat.models.planets import PLANETS
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.passes import search_grid
from trajcat.models.tours.grid.size import size_of
from trajcat.models.tours.limits import Limit, Limits
from trajcat.models.tours.mission import Stop
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.reasons import NoTour
from trajcat.models.tours.routes.legs import dates_of

_TRIAL_CELLS = 1_000_000  # a larger trial takes a longer step, so that each lasts about a second
# Those that a user seldom sets come first, since they are the likelier cause.
_UPPER_LIMITS = {
    Limit.MAX_ARRIVAL_VINF: "max_arrival_vinf_km_s",
    Limit.FLYBY_VINF: "max_flyby_vinf_km_s",
    Limit.MAX_FLYBY_DV: "max_flyby_dv_km_s",
    Limit.MAX_DV: "max_dv_km_s",
    Limit.MAX_FLIGHT: "max_flight_days",
    Limit.MAX_C3: "max_c3_km2_s2",
    Limit.MAX_DSM: "max_dsm_km_s",
}


def limit_at_fault(plan: SearchPlan, launches: range, spread: Spread) -> Limit | None:
    """A limit that alone keeps these launches from having routes. None if there is none."""
    first, last = dates_of(plan.days_at(np.array([launches[0], launches[-1]])).clip(*plan.launch_days))
    for limit, looser in _loosened(replace(plan, first_launch=first, last_launch=last)):
        with suppress(NoTour):  # a trial that is refused shows nothing
            step_days = looser.limits.step_days * max(sqrt(size_of(looser).cells / _TRIAL_CELLS), 1)
            trial = _with_limits(looser, step_days=step_days)
            routes = search_grid(Lattice(trial, range(trial.launch_count)), spread).routes
            if len(routes):
                return limit
    return None


def _loosened(plan: SearchPlan) -> Iterator[tuple[Limit, SearchPlan]]:
    via = tuple(map(_with_usual_periapsis, plan.mission.via))
    if via != plan.mission.via:
        yield Limit.MIN_PERIAPSIS, replace(plan, mission=replace(plan.mission, via=via))
    if plan.limits.dla_deg:
        yield Limit.DLA, _with_limits(plan, dla_deg=None)
    if plan.limits.min_sun_distance_km:
        yield Limit.SUN_DISTANCE, _with_limits(plan, min_sun_distance_km=0.0)
    if plan.limits.arrival_days != Limits().arrival_days:
        yield Limit.ARRIVAL_DATE, _with_limits(plan, arrival_days=Limits().arrival_days)
    for limit, name in _UPPER_LIMITS.items():
        with suppress(NoTour):  # the default flight may be too short for these legs
            usual = _with_limits(plan, **{name: getattr(Limits(), name)})
            if _in_force(usual, name) > _in_force(plan, name):
                yield limit, usual
    # C3 acts first, so it would never be named as the last to act.
    most_c3 = 4 * max(plan.limits.max_c3_km2_s2, Limits().max_c3_km2_s2)
    yield Limit.MAX_C3, _with_limits(plan, max_c3_km2_s2=most_c3)


def _in_force(plan: SearchPlan, name: str) -> float:
    """The plan itself settles the limits that may be left as None."""
    return float(getattr(plan if hasattr(plan, name) else plan.limits, name))


def _with_limits(plan: SearchPlan, **limits: Any) -> SearchPlan:
    return replace(plan, limits=replace(plan.limits, **limits))


def _with_usual_periapsis(stop: Stop) -> Stop:
    usual = Stop.at_planet(PLANETS[stop.name], stop.states) if stop.name in PLANETS else stop
    return replace(stop, least_periapsis_km=min(stop.least_periapsis_km, usual.least_periapsis_km))
