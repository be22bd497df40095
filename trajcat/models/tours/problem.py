"""A route as a smooth problem with constraints, for sequential quadratic programming.

The unknowns are the dates, a slack s ≥ |burn| for each flyby, and for each leg with a DSM its two excess velocities and
the burn's share of its time. Such a leg is flown forward from its start and backward from its end. The two positions
must match, and the two velocities differ by the burn. So no transfer angle is singular.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Bools, Floats, Records
from trajcat.models.flyby import passages
from trajcat.models.hyperbola import half_turn_rad
from trajcat.models.tours.legs import BALLISTIC, DSM_SHARES, WITH_DSM, coast, lambert
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.vectors import length

# The units of the unknowns, in which the cost curves about equally in all.
_UNIT_DAYS, _UNIT_SHARE, _UNIT_KM = 20.0, 0.1, 1e7
_STEP = 1e-6  # of a difference quotient
_SMOOTHING_KM_S = 1e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
MARGIN = 2e-6  # inside each limit, in km/s or radians, so that the last correction stays within it


@dataclass(frozen=True)
class Freedom:
    """How far a route may move. Days are from J2000."""

    earliest_days: Floats  # of each stop
    latest_days: Floats
    shortest_days: Floats  # of each leg
    longest_days: Floats
    max_dsm_km_s: Floats
    is_dsm_held: Bools
    max_flight_days: float = inf
    max_c3_km2_s2: float = inf
    max_flyby_dv_km_s: float = inf
    max_flyby_vinf_km_s: float = inf
    max_arrival_vinf_km_s: float = inf


class Values(NamedTuple):
    """At several points, along the last axis; or the slopes against each unknown."""

    cost: Floats  # with slacks and smoothing
    misses: Floats  # to be zero
    slacks: Floats  # not to be negative
    rooms: Floats  # nor these, which are the distances from the limits
    total_km_s: Floats


class _Flight(NamedTuple):
    days: Floats  # (stops, points)
    outgoing: Floats  # (3, legs, points)
    incoming: Floats
    mismatch: Floats  # (6, legs with a DSM, points)


class Problem:
    """A resonant return becomes a leg with a DSM. On a Lambert arc, the unknown velocities are offsets held at zero."""

    def __init__(self, mission: Mission, route: Records, freedom: Freedom) -> None:
        self.mission, self.route, self.freedom, legs = mission, route, freedom, len(route)
        self._stops = [mission.stops[body] for body in (*route["origin"], route["target"][-1])]
        self._days = np.append(route["start_day"], route["end_day"][-1])
        self._has_dsm = has_dsm = route["kind"] != BALLISTIC
        self._dsm_legs = np.flatnonzero(has_dsm)
        self._arcs = [
            (k, int(leg["turns"]), int(leg["branch"])) for k, leg in enumerate(route) if not has_dsm[k]
        ]
        self._least_per_gm = np.array([stop.least_periapsis_km / stop.gm for stop in self._stops[1:-1]])[
            :, None
        ]

        numbers = np.split(np.arange(9 * legs), np.cumsum([legs + 1, legs - 1, legs, 3 * legs]))
        self._dates, self._slacks, self._shares = numbers[:3]
        self.outgoing, self.incoming = (each.reshape(3, legs) for each in numbers[3:])
        self.start = np.zeros(9 * legs)
        self.start[self.outgoing] = route["outgoing"].T * has_dsm
        self.start[self.incoming] = route["incoming"].T * has_dsm
        shares = (route["dsm_day"] - route["start_day"]) / np.diff(self._days)
        self.start[self._shares] = np.where(np.isnan(shares), 0.5, shares) / _UNIT_SHARE

        self.low, self.high = self.start.copy(), self.start.copy()
        self.low[self._dates] = (freedom.earliest_days - self._days) / _UNIT_DAYS
        self.high[self._dates] = (freedom.latest_days - self._days) / _UNIT_DAYS
        moving = self._shares[has_dsm & ~freedom.is_dsm_held]
        self.low[moving], self.high[moving] = np.divide(DSM_SHARES, _UNIT_SHARE)
        for free in (self._slacks, self.outgoing[:, has_dsm], self.incoming[:, has_dsm]):
            self.low[free], self.high[free] = -inf, inf
        self.start = np.clip(self.start, self.low, self.high)
        self.start[self._slacks] = np.abs(self.values(self.start[:, None]).slacks[: legs - 1, 0])

    def values(self, points: Floats) -> Values:
        """At each column of unknowns."""
        freedom, ends, flight = self.freedom, self.mission.ends, self._fly(points)
        leaving, arriving, dsm = length(flight.outgoing), length(flight.incoming), length(flight.mismatch[3:])
        into, out = arriving[:-1], leaving[1:]
        turn, _, burn = passages(
            1.0, flight.incoming[:, :-1].reshape(3, -1).copy(), flight.outgoing[:, 1:].reshape(3, -1).copy()
        )
        turn, burn, slack = turn.reshape(out.shape), burn.reshape(out.shape), points[self._slacks]
        signed = np.copysign(burn, out - into)
        at_ends = ends.departure_dv_km_s(leaving[0] ** 2) + ends.capture_dv_km_s(arriving[-1] ** 2)
        smoothed = np.hypot(dsm, _SMOOTHING_KM_S)

        leg_days, faster = flight.days[1:] - flight.days[:-1], np.maximum(into, out)
        rooms = (
            half_turn_rad(1.0, self._least_per_gm, into) + half_turn_rad(1.0, self._least_per_gm, out) - turn,
            np.minimum(into, out) - LEAST_VINF_KM_S,
            freedom.max_flyby_vinf_km_s - faster,
            freedom.max_flyby_dv_km_s - slack,
            freedom.max_dsm_km_s[self._dsm_legs, None] - smoothed,
            freedom.max_c3_km2_s2**0.5 - leaving[:1],
            freedom.max_arrival_vinf_km_s - arriving[-1:],
            (leg_days - freedom.shortest_days[:, None]) / _UNIT_DAYS,
            (freedom.longest_days[:, None] - leg_days) / _UNIT_DAYS,
            (freedom.max_flight_days + flight.days[:1] - flight.days[-1:]) / _UNIT_DAYS,
        )
        return Values(
            cost=at_ends + slack.sum(axis=0) + smoothed.sum(axis=0),
            misses=flight.mismatch[:3].reshape(-1, points.shape[1]) / _UNIT_KM,
            slacks=np.concatenate([slack - signed, slack + signed]),
            rooms=np.minimum(np.concatenate(rooms) - MARGIN, 1e3),  # no limit is a distant one
            total_km_s=at_ends + burn.sum(axis=0) + dsm.sum(axis=0),
        )

    def slopes(self, point: Floats, which: Bools) -> tuple[Values, Values]:
        """The values at a point, and their slopes against the chosen unknowns."""
        moved = np.flatnonzero(which)
        points = np.repeat(point[:, None], len(moved) + 1, axis=1)
        points[moved, np.arange(1, len(moved) + 1)] += _STEP
        values = self.values(points)
        slopes = Values(*((each[..., 1:] - each[..., :1]) / _STEP for each in values))
        return Values(*(each[..., 0] for each in values)), slopes

    def route_at(self, point: Floats) -> Records:
        flight, route = self._fly(point[:, None]), self.route.copy()
        days = flight.days[:, 0]
        route["start_day"], route["end_day"] = days[:-1], days[1:]
        route["outgoing"], route["incoming"] = flight.outgoing[..., 0].T, flight.incoming[..., 0].T
        dsms = self._dsm_legs
        route["dsm_day"][dsms] = (days[:-1] + point[self._shares] * _UNIT_SHARE * np.diff(days))[dsms]
        route["dsm_km_s"][dsms], route["kind"][dsms] = length(flight.mismatch[3:, :, 0]), WITH_DSM
        return route

    def _fly(self, points: Floats) -> _Flight:
        days = self._days[:, None] + _UNIT_DAYS * points[self._dates]
        leg_days, states = days[1:] - days[:-1], np.empty((6, *days.shape))
        for k, stop in enumerate(self._stops):
            states[:, k] = stop.states(days[k])
        outgoing, incoming = points[self.outgoing], points[self.incoming]
        for k, turns, branch in self._arcs:
            leaving, arriving = lambert(states[:3, k], states[:3, k + 1], leg_days[k], turns, branch)
            outgoing[:, k] += leaving - states[3:, k]
            incoming[:, k] += arriving - states[3:, k + 1]

        dsms, count = self._dsm_legs, points.shape[1]
        if not len(dsms):
            return _Flight(days, outgoing, incoming, np.empty((6, 0, count)))
        forward = points[self._shares[dsms]] * _UNIT_SHARE * leg_days[dsms]
        met = coast(
            states[:, np.concatenate([dsms, dsms + 1])].reshape(6, -1),
            np.concatenate([forward, forward - leg_days[dsms]]).ravel(),
            np.concatenate([outgoing[:, dsms], incoming[:, dsms]], axis=1).reshape(3, -1),
        ).reshape(6, 2, len(dsms), count)
        return _Flight(days, outgoing, incoming, met[:, 1] - met[:, 0])
