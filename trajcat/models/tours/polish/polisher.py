"""Routes off the lattice: free dates, resonant returns as real legs, and burns where the primer vector asks."""

from collections.abc import Iterator
from math import ceil, inf, radians, sqrt

import numpy as np

from trajcat.models.arrays import Dates, Records
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.correction import TRIM_KM_S, is_within_limits, settled
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Events, Tours, route_of
from trajcat.models.tours.limits import Span
from trajcat.models.tours.plan import Hop, SearchPlan
from trajcat.models.tours.polish.cost_and_constraints import Bounds, Tracks
from trajcat.models.tours.polish.optimum import Optimum, optimum_of, with_another_dsm
from trajcat.models.tours.polish.problem import Freedom, Problem
from trajcat.models.tours.routes.legs import BALLISTIC, joined
from trajcat.models.windows.track import Track

_COARSER = 3  # than a track of its own, which still keeps a planet within some tens of metres
_WORTHWHILE_KM_S = 0.002  # the least that a further burn must save


class Polisher:
    """Polishes routes that launch within these days. It steers by interpolated bodies; `tours` uses true ones."""

    def __init__(self, plan: SearchPlan, launch_days: Span) -> None:
        self.plan, days = plan, plan.days_needed(launch_days)
        spacing_days = _COARSER * min(
            Track.fit(stop.states, *days).spacing_days for stop in plan.mission.stops
        )
        nodes = np.linspace(*days, ceil((days.high - days.low) / spacing_days) + 1)
        self._tracks = Tracks(nodes, np.array([stop.states(nodes) for stop in plan.mission.stops]))

    def polish(self, route: Records, launch_days: Span, hopeless_km_s: float = inf) -> Optimum:
        """Further burns are tried only if the total without them is under `hopeless_km_s`."""
        best = self.refine(route, launch_days)
        while self.plan.limits.max_dsm_km_s and best.total_km_s < hopeless_km_s:
            tries = (self.refine(further, launch_days) for further in with_another_dsm(best))
            better = next(
                (each for each in tries if each.total_km_s < best.total_km_s - _WORTHWHILE_KM_S), None
            )
            if better is None:
                break
            best = better
        return best

    def refine(self, route: Records, launch_days: Span, is_arrival_held: bool = False) -> Optimum:
        """With the burns that it has."""
        plan, limits = self.plan, self.plan.limits
        hops = map(Hop._make, route[list(Hop._fields)].tolist())
        dla_deg = limits.dla_deg or Span(-inf, inf)
        freedom = Freedom(
            are_dates_free=True,
            is_arrival_held=is_arrival_held,
            leg_days=[plan.leg_days(flybys, hop) for flybys, hop in enumerate(hops)],
            max_dsm_km_s=np.maximum(limits.max_dsm_km_s, TRIM_KM_S * (route["origin"] == route["target"])),
            bounds=Bounds(
                first_launch_day=launch_days.low,
                last_launch_day=launch_days.high,
                flight_days=plan.max_flight_days,
                launch_vinf_km_s=sqrt(limits.max_c3_km2_s2),
                flyby_dv_km_s=limits.max_flyby_dv_km_s,
                flyby_vinf_km_s=plan.max_flyby_vinf_km_s,
                arrival_vinf_km_s=limits.max_arrival_vinf_km_s,
                least_dla_rad=radians(dla_deg.low),
                greatest_dla_rad=radians(dla_deg.high),
            ),
        )
        return optimum_of(Problem(plan.mission, self._tracks, route, freedom))

    def tours(self, routes: list[Records]) -> Tours:
        return describe(self.plan.mission, settled(self.plan.mission, joined(routes)), is_polished=True)


def launch_period(
    plan: SearchPlan, events: Events, launch_dates: Dates, is_arrival_held: bool = False
) -> Tours:
    """One tour, polished again with its launch held on each of these dates, in order of date.

    It keeps its sequence and its number of burns, and its date of arrival if that is held.
    Each date starts from its neighbour, outward from the tour's own.
    A date with no route within the plan's limits has no tour. Its launch dates and its limit on the total do not apply.
    """
    chosen, days = route_of(plan.mission, events), np.unique(days_since_j2000(launch_dates))
    own_day = float(chosen["start_day"][0])
    polisher = Polisher(plan, Span(days.min(initial=own_day), days.max(initial=own_day)))
    routes = {}
    for side in (days[days >= own_day], days[days < own_day][::-1]):
        route = chosen
        for day in side:
            starts = _starts(route, day, is_arrival_held)
            tries = (polisher.refine(start, Span(day, day), is_arrival_held) for start in starts)
            if best := next((each for each in tries if each.total_km_s < inf), None):
                routes[day] = route = best.route
    tours = polisher.tours([routes[day] for day in sorted(routes)])
    return tours[is_within_limits(plan, tours)]


def _starts(route: Records, launch_day: float, is_arrival_held: bool) -> Iterator[Records]:
    """The neighbour's route, and what to try if that fails.

    A first leg with whole turns has no arc below some flight time, where its two branches meet. Near there, moving
    only the launch may leave it none. So move its end too, and then go on to the other branch.
    """
    yield route
    if route["kind"][0] == BALLISTIC and route["turns"][0]:
        for branch in (route["branch"][0], 3 - route["branch"][0]):
            moved = route.copy()
            if not (is_arrival_held and route["is_last"][0]):
                moved["end_day"][0] += launch_day - route["start_day"][0]
            moved["start_day"][1:2] = moved["end_day"][0]
            moved["start_day"][0], moved["branch"][0] = launch_day, branch
            yield moved
