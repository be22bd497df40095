"""A route as a smooth problem with constraints, for sequential quadratic programming.

The unknowns are the dates; a slack s ≥ |burn| for each flyby; and for each leg with a DSM, its two excess velocities
and the burn's share of its time. A resonant return becomes such a leg.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, prod
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.constants import GM_SUN
from trajcat.models.kernel.passes import lambert_passes, workspace
from trajcat.models.propagator import advance
from trajcat.models.tours import measure as m
from trajcat.models.tours.legs import BALLISTIC, WITH_DSM
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import Mission
from trajcat.models.vectors import length

BodyStates = Callable[[Ints, Floats], Floats]  # of numbered stops on days, broadcast to (6, ...)

_STEP = 1e-6  # of a difference quotient
_RETURN_SHARE = 0.2  # where a resonant return first burns: at the apsis, no burn could turn the line of nodes
_NO_BOUNDS = m.Bounds(-inf, inf, inf, inf, inf, inf, inf)


@dataclass(frozen=True)
class Freedom:
    """How far a route may move."""

    are_dates_free: bool = False
    leg_days: Sequence[Span] | Span = Span(-inf, inf)  # noqa: RUF009
    max_dsm_km_s: Floats | float = inf
    held_dsms: Sequence[int] = ()  # the legs whose burns keep their dates
    bounds: m.Bounds = _NO_BOUNDS


class Rows(NamedTuple):
    """Where each kind of measure lies in a table of them."""

    total_km_s: int
    cost: int
    misses: slice
    rooms: slice


class Problem:
    """On a Lambert arc, the unknown velocities are offsets, held at zero. The slopes against them give the primer."""

    def __init__(self, mission: Mission, states: BodyStates, route: Records, freedom: Freedom) -> None:
        """The states may be quicker and rougher than those of the mission's own stops."""
        self.states, self.route, self.freedom = states, route, freedom
        self._stops = np.append(route["origin"], route["target"][-1]).astype(int)[:, None]
        self._days = np.append(route["start_day"], route["end_day"][-1])
        self._has_dsm = has_dsm = route["kind"] != BALLISTIC
        self._ends = mission.ends.compiled
        self._bounds = m.Bounds(*map(float, freedom.bounds))
        self._launch_days = Span(freedom.bounds.first_launch_day, freedom.bounds.last_launch_day)
        self._passes = np.array([lambert_passes(False), lambert_passes(bool(route["turns"].any()))])
        self._rules = rules = np.zeros(len(route), m.RULE)
        rules["dsm"] = np.where(has_dsm, np.cumsum(has_dsm) - 1, -1)
        rules["turns"], rules["branch"], rules["max_dsm_km_s"] = (
            route["turns"],
            route["branch"],
            freedom.max_dsm_km_s,
        )
        rules["shortest_days"], rules["longest_days"] = np.transpose(freedom.leg_days)
        flybys = route["origin"][1:]
        rules["least_periapsis_per_gm"][1:] = mission.least_periapsis_km[flybys] / mission.gm[flybys]

        legs, dsms = len(route), int(has_dsm.sum())
        self._shapes = [(), (), (dsms, 3), (legs - 1, 6), (dsms, 3), (legs, 2), (7,)]  # of the `Measures`
        self.rows = Rows(0, 1, slice(2, 2 + 3 * dsms), slice(2 + 3 * dsms, None))
        self._spaces: dict[int, tuple[m.Flight, m.Measures, Floats]] = {}
        self.start, self.is_free = self._unknowns()

    def _unknowns(self) -> tuple[Floats, Bools]:
        route, has_dsm, launch = self.route, self._has_dsm, self._launch_days
        start, is_free = (np.zeros((len(route) + 1, m.UNKNOWNS), kind) for kind in (float, bool))
        start[:-1, m.OUTGOING :] = np.hstack([route["outgoing"], route["incoming"]]) * has_dsm[:, None]
        shares = (route["dsm_day"] - route["start_day"]) / np.diff(self._days)
        start[:-1, m.SHARE] = np.where(np.isnan(shares), _RETURN_SHARE, shares) / m.UNIT_SHARE
        is_free[:-1, m.SHARE :], is_free[1:-1, m.SLACK] = has_dsm[:, None], True
        is_free[list(self.freedom.held_dsms), m.SHARE] = False
        if self.freedom.are_dates_free:
            start[0, m.DATE] = (np.clip(self._days[0], *launch) - self._days[0]) / m.UNIT_DAYS
            is_free[0, m.DATE], is_free[1:, m.DATE] = launch.low < launch.high, True
        return self.tightened(start.ravel()), is_free.ravel()

    def tightened(self, point: Floats) -> Floats:
        """With each slack just above its burn."""
        unknowns, (_, measures, _) = point.reshape(-1, m.UNKNOWNS).copy(), self._measure(point, np.arange(0))
        unknowns[1:-1, m.SLACK] -= measures.flyby_rooms[:, :2, 0].min(axis=1) - m.MARGIN
        return unknowns.ravel()

    def slopes(self, point: Floats, moved: Ints) -> tuple[Floats, Floats]:
        """The table of measures at a point, and its slopes against the numbered unknowns."""
        _, _, table = self._measure(point, moved)
        return table[:, 0].copy(), (table[:, 1:] - table[:, :1]) * (1 / _STEP)

    def route_at(self, point: Floats) -> Records:
        (flight, _, _), route, has_dsm = self._measure(point, np.arange(0)), self.route.copy(), self._has_dsm
        days = flight.days[:, 0].copy()
        days[0] = np.clip(days[0], *self._launch_days)  # which it may pass by a rounding
        route["start_day"], route["end_day"] = days[:-1], days[1:]
        route["outgoing"], route["incoming"] = flight.outgoing[..., 0], flight.incoming[..., 0]
        route["dsm_day"][has_dsm] = (
            days[:-1] + flight.points[:-1, m.SHARE, 0] * m.UNIT_SHARE * np.diff(days)
        )[has_dsm]
        route["dsm_km_s"][has_dsm] = length(np.diff(flight.coasts[3:, ..., 0]))[:, 0]
        route["kind"][has_dsm] = WITH_DSM
        return route

    def _measure(self, point: Floats, moved: Ints) -> tuple[m.Flight, m.Measures, Floats]:
        """At the point, and a step from it in each numbered unknown. The next call writes over the result."""
        count = len(moved) + 1
        flight, measures, _ = space = self._spaces.get(count) or self._spaces.setdefault(
            count, self._space(count)
        )
        points = flight.points.reshape(-1, count)
        points[:] = point[:, None]
        points[moved, np.arange(1, count)] += _STEP
        np.add(self._days[:, None], m.UNIT_DAYS * flight.points[:, m.DATE], out=flight.days)
        flight.bodies.swapaxes(0, 1)[:] = self.states(self._stops, flight.days)
        m.start_legs(workspace(), self._passes, self._rules, flight)
        advance(GM_SUN, flight.coasts.reshape(6, -1), flight.coast_s.ravel())
        m.measure(self._rules, self._bounds, *self._ends, flight, measures)
        return space

    def _space(self, count: int) -> tuple[m.Flight, m.Measures, Floats]:
        legs, dsms = len(self.route), int(self._has_dsm.sum())
        shapes = (
            (legs + 1, m.UNKNOWNS),
            (legs + 1,),
            (legs + 1, 6),
            (legs, 3),
            (legs, 3),
            (6, dsms, 2),
            (dsms, 2),
        )
        ends = np.cumsum([prod(shape) for shape in self._shapes])
        table = np.empty((ends[-1], count))
        views = (
            rows.reshape(*shape, count)
            for rows, shape in zip(np.split(table, ends), self._shapes, strict=False)
        )
        return m.Flight(*(np.empty((*shape, count)) for shape in shapes)), m.Measures(*views), table
