"""From a request to the plan that the search follows."""

from math import inf

import numpy as np

from trajcat.errors import InputError
from trajcat.inputs.ranges import Range
from trajcat.models.constants import AU_KM
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.tours.default_limits import orbit_of
from trajcat.models.tours.grid.size import size_of
from trajcat.models.tours.limits import Limits, Resonance, Span
from trajcat.models.tours.mission import Stop, default_via
from trajcat.models.tours.plan import SearchPlan
from trajcat.pipeline.engine.bodies import Bodies, find_bodies
from trajcat.pipeline.routes.solving import mission_of
from trajcat.pipeline.routes.words import explaining
from trajcat.pipeline.tours.request import USUAL_C3_KM2_S2, USUAL_FLYBYS, TourRequest
from trajcat.remarks import muted
from trajcat.spelling import o

# Beyond Saturn, most years leave no time for flybys among the inner planets.
_PAST_SATURN_AU, _STRAIGHT_TO_JUPITER_KM2_S2 = 12.0, 120.0
_DIRECT_KM2_S2 = 200.0  # with no flyby, enough for any planet


def planned(request: TourRequest) -> tuple[Bodies, SearchPlan]:
    """A search that is too large, or that the ephemeris does not cover, is refused here."""
    bodies, launches = (
        find_bodies(request, request.target),
        as_dates([request.launch.low, request.launch.high]),
    )
    with muted():  # the whole span has its own remarks, below
        for body in (bodies.origin, bodies.target):
            body.require(launches[:1], "Launch", "Choose other dates")
    reach_au = _reach_au(bodies, launches[0])
    if request.max_c3 is None:
        request = request.but(max_c3=_usual_max_c3(request, reach_au))
    choices = default_via(reach_au) if request.via is None else request.via
    bodies = find_bodies(
        request, request.target, sorted(set(choices)) if request.sequence is None else request.sequence
    )
    mission = mission_of(request, bodies, is_sequence=request.sequence is not None)
    with explaining():
        plan = SearchPlan(mission, launches[0], launches[1], limits_of(request))
    for body in (bodies.origin, bodies.target, *bodies.via):
        body.require(plan.span, "A tour", f"Choose other dates or lower {o.max_flight}")
    _require_size(plan)
    return bodies, plan


def _usual_max_c3(request: TourRequest, reach_au: float) -> float:
    if request.max_flybys == 0 or () in (request.sequence, request.via):
        return _DIRECT_KM2_S2
    return _STRAIGHT_TO_JUPITER_KM2_S2 if reach_au > _PAST_SATURN_AU else USUAL_C3_KM2_S2


def _reach_au(bodies: Bodies, launch: np.datetime64) -> float:
    """The size of the larger of the two ends' orbits."""
    day = days_since_j2000(as_dates(launch)).item()
    sizes_km = (
        orbit_of(Stop(body.name, body.states), day).size_km for body in (bodies.origin, bodies.target)
    )
    return max(sizes_km) / AU_KM


def limits_of(request: TourRequest) -> Limits:
    def span(days: Range[float] | None) -> Span | None:
        return None if days is None else Span(days.low, days.high)

    return Limits(
        step_days=request.step,
        max_flybys=USUAL_FLYBYS if request.max_flybys is None else request.max_flybys,
        leg_days=span(request.leg),
        last_leg_days=span(request.last_leg),
        each_leg_days=tuple(Span(days.low, days.high) for days in request.each_leg or ()) or None,
        max_flight_days=request.max_flight,
        revolutions=request.revolutions,
        resonances=tuple(map(Resonance._make, request.resonances)),
        max_c3_km2_s2=request.max_c3 or USUAL_C3_KM2_S2,
        max_flyby_dv_km_s=request.max_flyby_dv,
        max_flyby_vinf_km_s=request.max_flyby_vinf,
        max_dsm_km_s=request.max_dsm,
        max_arrival_vinf_km_s=request.max_arrival_vinf or inf,
        max_dv_km_s=request.max_dv,
        dla_deg=Span(*request.declinations_deg()) if request.require else None,
    )


MAX_WINDOW_CELLS = 25_000_000
MAX_CELLS = 500_000_000
MAX_SEQUENCES = 100_000


def _require_size(plan: SearchPlan) -> None:
    size = size_of(plan)
    fewer_flybys = f"Lower {o.max_flybys}, or give fewer planets in {o.via}"
    fewer_dates = f"Raise {o.step}, or lower {o.max_flight}"
    for count, most, what, way_out in (
        (size.sequences, MAX_SEQUENCES, "sequences", fewer_flybys),
        (size.window_cells, MAX_WINDOW_CELLS, "legs for one launch window", fewer_dates),
        (size.cells, MAX_CELLS, "legs", f"Raise {o.step}, or narrow {o.launch}"),
    ):
        if count > most:
            raise InputError(
                f"The search has {count:,} {what}, which is past the limit of {most:,}.\n{way_out}."
            )
