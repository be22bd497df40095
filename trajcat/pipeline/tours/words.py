"""A search's limits, and why it found nothing, as sentences."""

from collections.abc import Iterable
from math import isfinite

import numpy as np

from trajcat.models.constants import AU_KM
from trajcat.models.time import iso
from trajcat.models.tours.limits import Limit, Removed
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.routes.legs import dates_of
from trajcat.pipeline.tours.request import TourRequest
from trajcat.spelling import o

_OPENING = (Limit.MAX_FLIGHT, Limit.MAX_C3, Limit.MAX_DV)
_WAYS_OUT = {
    Limit.MAX_FLIGHT: f"Raise {o.max_flight}",
    Limit.MAX_C3: f"Raise {o.max_c3}",
    Limit.DLA: f"Widen it in {o.require}",
    Limit.MAX_DV: f"Raise {o.max_dv}",
    Limit.MAX_FLYBY_DV: f"Raise {o.max_flyby_dv}",
    Limit.MAX_DSM: f"Raise {o.max_dsm}",
    Limit.FLYBY_VINF: f"Raise {o.max_flyby_vinf}",
    Limit.MAX_ARRIVAL_VINF: f"Raise {o.max_arrival_vinf}",
    Limit.MIN_PERIAPSIS: f"Lower {o.min_altitude}, or try other planets or dates",
    Limit.SUN_DISTANCE: f"Lower it in {o.require}",
    Limit.ARRIVAL_DATE: f"Widen it in {o.require}",
}


def limits(plan: SearchPlan) -> str:
    """One line: the way that it goes, and the limits that most often bind."""
    return f"Searching {_way(plan)}, within: {', '.join(_value(plan, limit) for limit in _OPENING)}."


def why_none(plan: SearchPlan, removed: Removed, request: TourRequest) -> str:
    if (limit := removed.last) is None:
        return (
            f"No leg joins these bodies in the time. Widen {o.leg} and {o.last_leg}, or raise {o.max_flight}."
        )
    is_vehicles = request.vehicle and (
        (limit == Limit.MAX_C3 and plan.limits.max_c3_km2_s2 != request.max_c3)
        or (limit == Limit.DLA and plan.limits.dla_deg != request.declinations_deg())
    )
    way_out = (
        f"That is the vehicle's, so try another {o.vehicle} or other dates"
        if is_vehicles
        else _WAYS_OUT[limit]
    )
    return (
        f"No tour was found {_way(plan, 'of ')}. "
        f"The last routes were removed by this limit: {_value(plan, limit)}. {way_out}."
    )


def _way(plan: SearchPlan, before_sequence: str = "") -> str:
    mission = plan.mission
    names = [stop.name for stop in mission.via]
    if mission.is_sequence:
        return before_sequence + "-".join([mission.origin.name, *names, mission.target.name])
    return (
        f"by up to {plan.flyby_count} flybys of {_listed(names)}"
        if names and plan.flyby_count
        else "with no flyby"
    )


def _value(plan: SearchPlan, limit: Limit) -> str:
    given = plan.limits
    heights = {stop.name: stop.least_periapsis_km - stop.radius_km for stop in plan.mission.via}
    lowest = ", ".join(f"{name} {altitude_km:,.0f} km" for name, altitude_km in heights.items())
    arrivals = (iso(dates_of(np.array([day]))[0]) if isfinite(day) else "" for day in given.arrival_days)
    return {
        Limit.MAX_FLIGHT: f"flight {plan.max_flight_days:g} days",
        Limit.MAX_C3: f"C3 {given.max_c3_km2_s2:.4g} km²/s²",
        Limit.DLA: "launch declination {:g}° to {:g}°".format(*given.dla_deg or (-90, 90)),
        Limit.MAX_DV: f"total Δv {plan.max_dv_km_s:.4g} km/s",
        Limit.MAX_FLYBY_DV: f"burn at a flyby {given.max_flyby_dv_km_s:g} km/s",
        Limit.MAX_DSM: f"DSM {given.max_dsm_km_s:g} km/s" if given.max_dsm_km_s else "no DSM",
        Limit.FLYBY_VINF: f"V∞ at a flyby 1 to {plan.max_flyby_vinf_km_s:g} km/s",
        Limit.MAX_ARRIVAL_VINF: f"arrival V∞ {given.max_arrival_vinf_km_s:g} km/s",
        Limit.MIN_PERIAPSIS: f"lowest altitude at {lowest}",
        Limit.SUN_DISTANCE: f"{given.min_sun_distance_km / AU_KM:g} au from the Sun",
        Limit.ARRIVAL_DATE: f"arrival date {'..'.join(arrivals)}",
    }[limit]


def _listed(names: Iterable[str]) -> str:
    *first, last = [*names] or [""]
    return f"{', '.join(first)} and {last}" if first else last
