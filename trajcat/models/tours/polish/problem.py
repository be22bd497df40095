"""A route as a smooth problem with constraints, for sequential quadratic programming.

The unknowns are the dates; a slack s ≥ |burn| for each flyby; and for each leg with a DSM, its two excess velocities
and the burn's share of its time. A resonant return becomes such a leg.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, pi

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.constants import YEAR_DAYS
from trajcat.models.kernel.passes import lambert_passes, workspace
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.tours.objective import Objective
from trajcat.models.tours.polish import model as m
from trajcat.models.tours.polish.measures import tabulate
from trajcat.models.tours.routes.legs import RESONANT, STAY, WITH_DSM

_SMALL_BODY_DAYS, _MOST_DATE_SCALE = 700.0, 5.0
_NONE = np.arange(0)
_RETURN_SHARE = 0.2  # where a resonant return first burns: at the apsis, no burn could turn the line of nodes


@dataclass(frozen=True)
class Freedom:
    """How far a route may move, and what it lowers."""

    are_dates_free: bool = False
    is_arrival_held: bool = False  # while the other dates are free
    leg_days: Sequence[Span] | Span = Span(-inf, inf)  # noqa: RUF009
    max_dsm_km_s: Floats | float = inf
    least_vinf_km_s: Floats | float = LEAST_VINF_KM_S  # at the start of each leg that follows a flyby
    held_dsms: Sequence[int] = ()  # the legs whose burns keep their dates
    bounds: m.Bounds = m.Bounds()  # noqa: RUF009
    objective: Objective = Objective()  # noqa: RUF009


class Problem:
    """On a Lambert arc, the unknown velocities are offsets, held at zero. Their derivatives give the primer."""

    def __init__(self, mission: Mission, tracks: m.Tracks, route: Records, freedom: Freedom) -> None:
        """The tracks may be quicker and rougher than those of the mission's own stops."""
        self.route, self.freedom = route, freedom
        self._days = np.append(route["start_day"], route["end_day"][-1])
        self.has_dsm = has_dsm = (route["kind"] == WITH_DSM) | (route["kind"] == RESONANT)
        self._launch_days = Span(freedom.bounds.first_launch_day, freedom.bounds.last_launch_day)
        rules = np.zeros(len(route), m.RULE)
        rules["dsm"] = np.where(
            has_dsm, has_dsm.cumsum() - 1, np.where(route["kind"] == STAY, m.STAYING, m.NO_DSM)
        )
        rules["turns"], rules["branch"] = route["turns"], route["branch"]
        rules["max_dsm_km_s"], rules["least_vinf_km_s"] = freedom.max_dsm_km_s, freedom.least_vinf_km_s
        rules["shortest_days"], rules["longest_days"] = np.transpose(freedom.leg_days)
        rules["least_periapsis_per_gm"] = mission.least_periapsis_per_gm[route["origin"]]

        stops = np.append(route["origin"], route["target"][-1]).astype(int)
        passes = np.array([lambert_passes(False), lambert_passes(bool(route["turns"].any()))])
        bounds, ends = m.Bounds(*map(float, freedom.bounds)), mission.ends.compiled
        self._period_days = np.where(mission.gm[stops] > 0, mission.period_days[stops], _SMALL_BODY_DAYS)
        rates_rad = 2 * pi * m.UNIT_DAYS / self._period_days
        self.model = m.Model(
            tracks, stops, self._days, rates_rad, rules, bounds, freedom.objective, *ends, passes
        )
        self.dsm_count = int(np.count_nonzero(has_dsm))
        self.start, self.is_free = self._unknowns()

    def _unknowns(self) -> tuple[Floats, Bools]:
        route, has_dsm, launch = self.route, self.has_dsm, self._launch_days
        start, is_free = (np.zeros((len(route) + 1, m.UNKNOWNS), kind) for kind in (float, bool))
        start[:-1, m.OUTGOING :] = np.hstack([route["outgoing"], route["incoming"]]) * has_dsm[:, None]
        shares = (route["dsm_day"] - route["start_day"]) / (route["end_day"] - route["start_day"])
        start[:-1, m.SHARE] = np.where(np.isnan(shares), _RETURN_SHARE, shares) / m.UNIT_SHARE
        is_free[:-1, m.SHARE :] = has_dsm[:, None]
        is_free[:-1, m.SLACK], is_free[0, m.EXCESS] = self.model.rules["least_periapsis_per_gm"] < inf, True
        is_free[list(self.freedom.held_dsms), m.SHARE] = False
        if self.freedom.are_dates_free:
            start[0, m.DATE] = (
                min(max(self._days[0], launch.low), launch.high) - self._days[0]
            ) / m.UNIT_DAYS
            is_free[0, m.DATE], is_free[1:-1, m.DATE] = launch.low < launch.high, True
            is_free[-1, m.DATE] = not self.freedom.is_arrival_held
        # Each slack starts just above its burn.
        self._at_start = self.measure(start.ravel())
        over = self._at_start.flyby_margins[:, m.SLACK_OVER_BURN : m.SLACK_OVER_MINUS_BURN + 1, 0].min(axis=1)
        start[1:-1, m.SLACK] = np.where(over < inf, m.LEAST_MARGIN - over, 0)
        return start.ravel(), is_free.ravel()

    @cached_property
    def rows(self) -> Ints:
        """The constraints in the table of measures that can bind: the misses first, and then the margins."""
        return m.MISSES + np.flatnonzero(self._at_start.table[m.MISSES :, 0] != inf)

    @cached_property
    def scales(self) -> Floats:
        """Of the unknowns. A fast planet's date, and a burn on a leg of many turns, should move by less than a unit."""
        scales, years = np.ones((len(self.route) + 1, m.UNKNOWNS)), self._period_days / YEAR_DAYS
        scales[:, m.DATE] = np.minimum(years, _MOST_DATE_SCALE)
        scales[:-1, m.SHARE] = np.minimum(
            YEAR_DAYS * np.sqrt(years[1:] * years[:-1]) / (self._days[1:] - self._days[:-1]), 1
        )
        return scales.ravel()

    def space_for(self, moved: Ints) -> m.Space:
        return m.new_space(len(self.route), self.dsm_count, len(moved) + 1)

    def measure(self, point: Floats, moved: Ints = _NONE) -> m.Space:
        """The limit on the flight time is each descent's own, so here it is 0."""
        space = self.space_for(moved)
        tabulate(workspace(), self.model, 0.0, point, moved, space)
        return space
