"""From a request to the plan that the search follows."""

import numpy as np

from trajcat import options as o
from trajcat.models.constants import AU_KM
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.tours.mission import Stop, default_via
from trajcat.models.tours.plan import Plan
from trajcat.models.tours.suited import orbit_of
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.tours.request import TourRequest
from trajcat.remarks import muted


def planned(request: TourRequest) -> tuple[Route, Plan]:
    """Dates that the ephemeris does not cover are refused here."""
    route, launches = request.route(), as_dates([request.launch.low, request.launch.high])
    with muted():  # the whole span has its own remarks, below
        for body in (route.origin, route.target):
            body.require(launches[:1], "Launch", "Choose other dates")
    route = request.route_to(request.target, _via(request, route, launches[0]))
    mission = request.mission(route, route.via, is_sequence=request.sequence is not None)
    plan = Plan(mission, launches[0], launches[1], request.limits())
    for body in (route.origin, route.target, *route.via):
        body.require(plan.span, "A tour", f"Choose other dates or lower {o.MAX_FLIGHT}")
    return route, plan


def _via(request: TourRequest, route: Route, launch: np.datetime64) -> tuple[str, ...]:
    if request.sequence is not None:
        return request.sequence
    if request.via is not None:
        return tuple(sorted(set(request.via)))
    day = days_since_j2000(as_dates(launch)).item()
    sizes_km = (orbit_of(Stop(body.name, body.states), day).size_km for body in (route.origin, route.target))
    return tuple(sorted(default_via(max(sizes_km) / AU_KM)))
