"""From a request to the plan that the search follows."""

import numpy as np

from trajcat import options as o
from trajcat.models.constants import AU_KM
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.tours.default_limits import orbit_of
from trajcat.models.tours.mission import Stop, default_via
from trajcat.models.tours.plan import Plan
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.tours.request import TourRequest
from trajcat.remarks import muted

# Beyond Saturn, most years leave no time for flybys among the inner planets.
_PAST_SATURN_AU, _STRAIGHT_TO_JUPITER_KM2_S2 = 12.0, 120.0
_DIRECT_KM2_S2 = 200.0  # with no flyby, enough for any planet


def planned(request: TourRequest) -> tuple[Route, Plan]:
    """Dates that the ephemeris does not cover are refused here."""
    route, launches = request.route(), as_dates([request.launch.low, request.launch.high])
    with muted():  # the whole span has its own remarks, below
        for body in (route.origin, route.target):
            body.require(launches[:1], "Launch", "Choose other dates")
    reach_au = _reach_au(route, launches[0])
    if request.max_c3 is None:
        request = request.model_copy(update={"max_c3": _usual_max_c3(request, reach_au)})
    choices = default_via(reach_au) if request.via is None else request.via
    route = request.route_to(
        request.target, sorted(set(choices)) if request.sequence is None else request.sequence
    )
    mission = request.mission(route, is_sequence=request.sequence is not None)
    plan = Plan(mission, launches[0], launches[1], request.limits())
    for body in (route.origin, route.target, *route.via):
        body.require(plan.span, "A tour", f"Choose other dates or lower {o.MAX_FLIGHT}")
    return route, plan


def _usual_max_c3(request: TourRequest, reach_au: float) -> float:
    if request.max_flybys == 0 or () in (request.sequence, request.via):
        return _DIRECT_KM2_S2
    return _STRAIGHT_TO_JUPITER_KM2_S2 if reach_au > _PAST_SATURN_AU else float(o.TOUR_MAX_C3.default)


def _reach_au(route: Route, launch: np.datetime64) -> float:
    """The size of the larger of the two ends' orbits."""
    day = days_since_j2000(as_dates(launch)).item()
    sizes_km = (orbit_of(Stop(body.name, body.states), day).size_km for body in (route.origin, route.target))
    return max(sizes_km) / AU_KM
