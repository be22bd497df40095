"""A route as a smooth problem with constraints, for sequential quadratic programming.

The unknowns are the dates; a slack s ≥ |burn| for each flyby; and for each leg with a DSM, its two excess velocities
and the burn's share of its time. A resonant return becomes such a leg.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.kernel.passes import lambert_passes, workspace
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.polish import cost_and_constraints as m
from trajcat.models.tours.routes.legs import BALLISTIC, WITH_DSM
from trajcat.models.vectors import length

_NONE = np.arange(0)
_RETURN_SHARE = 0.2  # where a resonant return first burns: at the apsis, no burn could turn the line of nodes
_NO_BOUNDS = m.Bounds(-inf, inf, inf, inf, inf, inf, inf)


@dataclass(frozen=True)
class Freedom:
    """How far a route may move."""

    are_dates_free: bool = False
    is_arrival_held: bool = False  # while the other dates are free
    leg_days: Sequence[Span] | Span = Span(-inf, inf)  # noqa: RUF009
    max_dsm_km_s: Floats | float = inf
    held_dsms: Sequence[int] = ()  # the legs whose burns keep their dates
    bounds: m.Bounds = _NO_BOUNDS


class Problem:
    """On a Lambert arc, the unknown velocities are offsets, held at zero. Their derivatives give the primer."""

    def __init__(self, mission: Mission, tracks: m.Tracks, route: Records, freedom: Freedom) -> None:
        """The tracks may be quicker and rougher than those of the mission's own stops."""
        self.route, self.freedom = route, freedom
        self._days = np.append(route["start_day"], route["end_day"][-1])
        self._has_dsm = has_dsm = route["kind"] != BALLISTIC
        self._launch_days = Span(freedom.bounds.first_launch_day, freedom.bounds.last_launch_day)
        rules = np.zeros(len(route), m.RULE)
        rules["dsm"] = np.where(has_dsm, np.cumsum(has_dsm) - 1, -1)
        rules["turns"], rules["branch"] = route["turns"], route["branch"]
        rules["max_dsm_km_s"] = freedom.max_dsm_km_s
        rules["shortest_days"], rules["longest_days"] = np.transpose(freedom.leg_days)
        flybys = route["origin"][1:]
        rules["least_periapsis_per_gm"][1:] = mission.least_periapsis_km[flybys] / mission.gm[flybys]

        stops = np.append(route["origin"], route["target"][-1]).astype(int)
        passes = np.array([lambert_passes(False), lambert_passes(bool(route["turns"].any()))])
        bounds = m.Bounds(*map(float, freedom.bounds))
        self.model = m.Model(tracks, stops, self._days, rules, bounds, *mission.ends.compiled, passes)
        first_margin = m.MISSES + 3 * np.count_nonzero(has_dsm)
        # Rows of the table: the equality constraints, and the inequalities.
        self.misses, self.margins = slice(m.MISSES, first_margin), slice(first_margin, None)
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
            is_free[0, m.DATE], is_free[1:-1, m.DATE] = launch.low < launch.high, True
            is_free[-1, m.DATE] = not self.freedom.is_arrival_held
        return self.tightened(start.ravel()), is_free.ravel()

    def tightened(self, point: Floats) -> Floats:
        """With each slack just above its burn."""
        unknowns = point.reshape(-1, m.UNKNOWNS).copy()
        unknowns[1:-1, m.SLACK] -= (
            self._measure(point).flyby_margins[:, [m.SLACK_OVER_BURN, m.SLACK_OVER_MINUS_BURN], 0].min(axis=1)
            - m.LEAST_MARGIN
        )
        return unknowns.ravel()

    def jacobian(self, point: Floats, moved: Ints) -> tuple[Floats, Floats]:
        """The table of measures at a point, and its Jacobian against the numbered unknowns."""
        table = self._measure(point, moved).table
        return table[:, 0], (table[:, 1:] - table[:, :1]) * (1 / m.STEP)

    def route_at(self, point: Floats) -> Records:
        flight, route, has_dsm = self._measure(point), self.route.copy(), self._has_dsm
        days = flight.days[:, 0]
        days[0] = np.clip(days[0], *self._launch_days)  # which it may pass by a rounding
        route["start_day"], route["end_day"] = days[:-1], days[1:]
        route["outgoing"], route["incoming"] = flight.excess[..., 0].swapaxes(0, 1)
        shares = flight.points[:-1, m.SHARE, 0] * m.UNIT_SHARE
        route["dsm_day"][has_dsm] = (days[:-1] + shares * np.diff(days))[has_dsm]
        route["dsm_km_s"][has_dsm] = length((flight.coasts[:, 1, 3:, 0] - flight.coasts[:, 0, 3:, 0]).T)
        route["kind"][has_dsm] = WITH_DSM
        return route

    def places_km(self, point: Floats) -> Floats:
        """Of the stops, (3, n)."""
        return self._measure(point).bodies[:, :3, 0].T

    def space_for(self, moved: Ints) -> m.Space:
        return m.new_space(len(self.route), int(self._has_dsm.sum()), len(moved) + 1)

    def _measure(self, point: Floats, moved: Ints = _NONE) -> m.Space:
        space = self.space_for(moved)
        m.tabulate(workspace(), self.model, point, moved, space)
        return space
