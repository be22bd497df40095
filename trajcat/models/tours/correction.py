"""Differential correction: from routes that nearly fly to routes that do, and whether those keep the limits."""

from functools import cache

import numpy as np

from trajcat.models.arrays import Bools, Floats, Records
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Tours
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.tours.plan import Hop, SearchPlan
from trajcat.models.tours.routes.legs import (
    RESONANT,
    WITH_DSM,
    each_arc,
    end_states,
    route_numbers,
    whole_milliseconds,
)
from trajcat.models.tours.routes.two_body import coast, lambert
from trajcat.models.vectors import length

TRIM_KM_S = 0.025  # a return to the same planet may burn this much, even where DSMs are not allowed
_NUDGE_KM_S = 1e-6
_CLOSING_STEPS, _CLOSED_KM = 5, 0.01


def flyable(plan: SearchPlan, routes: Records) -> Tours:
    """A tour for each route of the lattice, in order. Only those with resonant returns change.

    A return on the lattice is up to half a step early or late. It moves to its true date, unless that breaks a limit
    or costs more than to trim it where it is.
    """
    mission, tour = plan.mission, route_numbers(routes)
    tours, returning = describe(mission, routes), np.unique(tour[routes["kind"] == RESONANT])
    retimed = settled(mission, _retimed(mission, routes[np.isin(tour, returning)]))
    others = describe(mission, retimed)
    is_better = others.summary.total_dv_km_s < tours.summary.total_dv_km_s[returning]
    is_better |= ~is_within_limits(plan, tours)[returning]
    is_better &= is_within_limits(plan, others) & _legs_fit(plan, retimed)
    chosen = np.arange(len(tours))
    chosen[returning[is_better]] = len(tours) + np.flatnonzero(is_better)
    return Tours.joined([tours, others])[chosen]


def is_within_limits(plan: SearchPlan, tours: Tours) -> Bools:
    """The limits that moving a date can break, apart from the ranges of the legs."""
    events, limits, mission = tours.events, plan.limits, plan.mission
    breaks = (events.kind == "dsm") & ~(events.dv_km_s <= max(limits.max_dsm_km_s, TRIM_KM_S))
    speeds = np.array([events.vinf_in_km_s, events.vinf_out_km_s])
    is_within = ((speeds >= LEAST_VINF_KM_S) & (speeds <= plan.max_flyby_vinf_km_s)).all(axis=0)
    is_within &= events.dv_km_s <= limits.max_flyby_dv_km_s
    for stop in mission.via:
        is_kept = (
            is_within & (events.periapsis_km >= stop.least_periapsis_km) if stop.gm else events.dv_km_s >= 0
        )
        breaks |= (events.kind == "flyby") & (events.body == stop.name) & ~is_kept
    summary, (first_day, last_day) = tours.summary, limits.arrival_days
    ends_fit = summary.arrival_vinf_km_s <= limits.max_arrival_vinf_km_s
    ends_fit &= (limits.past_dla_rad(summary.launch_km_s) == 0) & (summary.c3_km2_s2 <= limits.max_c3_km2_s2)
    ends_fit &= (first_day <= (days := days_since_j2000(summary.arrival_date))) & (days <= last_day)
    ends_fit &= summary.flight_time_days <= plan.max_flight_days
    ends_fit &= summary.min_sun_distance_km >= limits.min_sun_distance_km
    ends_fit &= summary.flyby_dv_km_s <= limits.max_all_flyby_dv_km_s
    ends_fit &= summary.dsm_dv_km_s <= limits.max_all_dsms_km_s
    return np.asarray(ends_fit & (np.bincount(events.tour[breaks], minlength=len(tours)) == 0))


def _retimed(mission: Mission, routes: Records) -> Records:
    """Each return after whole periods of its planet, with the V∞ that it left with."""
    routes, returns = routes.copy(), np.flatnonzero(routes["kind"] == RESONANT)
    periods = mission.period_days[routes["origin"][returns]]
    days = np.rint((routes["end_day"] - routes["start_day"])[returns] / periods) * periods
    for k, each in zip(returns, days, strict=True):
        routes["end_day"][k] = routes["start_day"][k] + each
        if not routes["is_last"][k]:
            routes["start_day"][k + 1] = routes["end_day"][k]
    routes["incoming"][returns] = routes["outgoing"][returns]
    return routes


def _legs_fit(plan: SearchPlan, routes: Records) -> Bools:
    """Which routes have every leg within its range of days."""
    is_first = np.roll(routes["is_last"], 1)
    tour, leg_days = route_numbers(routes), cache(plan.leg_days)
    flybys, hops = np.arange(len(routes)) - np.flatnonzero(is_first)[tour], routes[list(Hop._fields)].tolist()
    spans = [leg_days(k, Hop(*hop)) for k, hop in zip(flybys.tolist(), hops, strict=True)]
    (low, high), days = np.reshape(spans, (-1, 2)).T, (routes["end_day"] - routes["start_day"]).round(6)
    return np.asarray(np.bincount(tour[(days < low) | (days > high)], minlength=is_first.sum()) == 0)


def settled(mission: Mission, routes: Records) -> Records:
    """The routes on the ephemeris itself, with dates in whole milliseconds, and each leg closed to rounding.

    A leg with a DSM closes by Newton's method, with the least change to its two excess velocities. One that does
    not close gets NaN, which is within no limit.
    """
    routes = routes.copy()
    for name in ("start_day", "end_day", "dsm_day"):
        routes[name] = whole_milliseconds(routes[name])
    start, end = end_states(mission, routes)
    days = routes["end_day"] - routes["start_day"]
    for turns, branch, at in each_arc(routes):
        leaving, arriving = lambert(start[:3, at], end[:3, at], days[at], turns, branch)
        routes["outgoing"][at] = (leaving - start[3:, at]).T
        routes["incoming"][at] = (arriving - end[3:, at]).T

    _close_legs_with_dsms(routes, start, end)
    return routes


def _close_legs_with_dsms(routes: Records, start: Floats, end: Floats) -> None:
    at = np.flatnonzero(routes["kind"] == WITH_DSM)
    routes["turns"][at] = routes["branch"][at] = 0
    for step in range(_CLOSING_STEPS + 1):
        legs = routes[at]
        ahead, ahead_slopes = _reach(start[:, at], legs["dsm_day"] - legs["start_day"], legs["outgoing"].T)
        behind, behind_slopes = _reach(end[:, at], legs["dsm_day"] - legs["end_day"], legs["incoming"].T)
        is_open = ~(length(behind - ahead) < _CLOSED_KM)
        at, misses = at[is_open], (behind - ahead).T[is_open, :, None]
        if step == _CLOSING_STEPS or not len(at):
            break
        slopes = np.concatenate([ahead_slopes, -behind_slopes], axis=2)[is_open]
        change = (
            slopes.swapaxes(1, 2) @ np.linalg.solve(slopes @ slopes.swapaxes(1, 2) + np.eye(3), misses)
        )[..., 0]
        routes["outgoing"][at] += change[:, :3]
        routes["incoming"][at] += change[:, 3:]
    routes["outgoing"][at] = np.nan


def _reach(body: Floats, days: Floats, excess: Floats) -> tuple[Floats, Floats]:
    """Where each coast ends, and the slopes of that against the excess velocity, (n, 3, 3)."""
    position = coast(body, days, excess)[:3]
    nudged = [coast(body, days, excess + nudge[:, None])[:3] for nudge in _NUDGE_KM_S * np.eye(3)]
    return position, (np.array(nudged) - position).T / _NUDGE_KM_S
