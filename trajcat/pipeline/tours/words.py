"""A search's limits, and why it found nothing, as sentences."""

from collections.abc import Iterable, Iterator
from math import isfinite

from trajcat.models.tours.limits import Limit, Removed, Span
from trajcat.models.tours.plan import SearchPlan
from trajcat.spelling import o


def limits(plan: SearchPlan) -> Iterator[str]:
    """All that bounds the search, whether the user set it or not."""
    mission, given = plan.mission, plan.limits
    names = [stop.name for stop in mission.via]
    steps = f"in steps of {given.step_days:g} days. Whole turns on a leg: up to {given.revolutions}."
    if names and plan.flyby_count:
        way = (
            ", ".join(names)
            if mission.is_sequence
            else f"up to {plan.flyby_count} flybys of {_listed(names)}"
        )
        resonances = ", ".join(f"{m}:{n}" for m, n in given.resonances) or "none"
        yield f"The search goes by {way}, {steps} Resonances: {resonances}."
        shown = list(_WAYS_OUT)
    else:
        yield f"The search goes by no flyby, {steps}"
        shown = [limit for limit in _WAYS_OUT if limit not in _OF_A_FLYBY]
    yield f"Limits: {'; '.join(text for limit in shown if (text := _value(plan, limit)))}."
    yield f"Days of a leg: {_legs(plan)}."


def why_none(plan: SearchPlan, removed: Removed) -> str | None:
    if (limit := removed.last) is None:
        return None
    return (
        f"No tour was found. The last routes were removed by this limit: {_value(plan, limit)}. "
        f"{_WAYS_OUT[limit]}. If it is only a little too tight, a shorter {o.step} may find a route."
    )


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
}
_OF_A_FLYBY = (Limit.MAX_FLYBY_DV, Limit.FLYBY_VINF, Limit.MIN_PERIAPSIS)


def _value(plan: SearchPlan, limit: Limit) -> str | None:
    given, arrival = plan.limits, plan.limits.max_arrival_vinf_km_s
    heights = {stop.name: stop.least_periapsis_km - stop.radius_km for stop in plan.mission.via}
    lowest = ", ".join(f"{name} {altitude_km:,.0f} km" for name, altitude_km in heights.items())
    return {
        Limit.MAX_FLIGHT: f"flight {plan.max_flight_days:g} days",
        Limit.MAX_C3: f"C3 {given.max_c3_km2_s2:g} km²/s²",
        Limit.DLA: given.dla_deg and "launch declination {:g}° to {:g}°".format(*given.dla_deg),
        Limit.MAX_DV: f"total Δv {plan.max_dv_km_s:.4g} km/s",
        Limit.MAX_FLYBY_DV: f"burn at a flyby {given.max_flyby_dv_km_s:g} km/s",
        Limit.MAX_DSM: f"DSM {given.max_dsm_km_s:g} km/s" if given.max_dsm_km_s else "no DSM",
        Limit.FLYBY_VINF: f"V∞ at a flyby 1 to {plan.max_flyby_vinf_km_s:g} km/s",
        Limit.MAX_ARRIVAL_VINF: f"arrival V∞ {arrival:g} km/s" if isfinite(arrival) else None,
        Limit.MIN_PERIAPSIS: lowest and f"lowest altitude at {lowest}",
    }[limit]


def _legs(plan: SearchPlan) -> str:
    """The most common range is named last, without its pairs."""
    pairs: dict[Span, list[str]] = {}
    for names, span in plan.leg_ranges().items():
        pairs.setdefault(span, []).append(" to ".join(names))
    usual = max(pairs, key=lambda span: len(pairs[span]))
    parts = [
        f"{span.low:g} to {span.high:g} from {_listed(each)}" for span, each in pairs.items() if span != usual
    ]
    rest = f"{usual.low:g} to {usual.high:g}"
    return "; ".join([*parts, f"{rest} otherwise"]) if parts else rest


def _listed(names: Iterable[str]) -> str:
    *first, last = [*names] or [""]
    return f"{', '.join(first)} and {last}" if first else last
