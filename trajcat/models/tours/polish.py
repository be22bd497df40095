"""Routes off the lattice: free dates, resonant returns as real legs, and burns where the primer vector asks."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from trajcat.models.arrays import Dates, Floats, Records
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.events import Events, Tours, describe, route_of
from trajcat.models.tours.legs import joined
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.optimum import Optimum, optimum_of, settled, with_another_dsm
from trajcat.models.tours.plan import Hop, Plan
from trajcat.models.tours.problem import Freedom, Problem
from trajcat.models.windows.track import Track

TRIM_KM_S = 0.1  # a resonant return may burn this much, even where DSMs are not allowed
_WORTHWHILE_KM_S = 0.002  # the least that a further burn must save


class Polisher:
    """Polishes routes that launch within these days. It steers by interpolated bodies, and `tours` ends on true ones."""

    def __init__(self, plan: Plan, launch_days: Span) -> None:
        self.plan = plan
        mission, days = plan.mission, (launch_days.low, launch_days.high + plan.max_flight_days)
        tracked = {
            stop.name: replace(stop, states=partial(_on_track, Track.fit(stop.states, *days)))
            for stop in mission.stops
        }
        via = tuple(tracked[stop.name] for stop in mission.via)
        self._steering: Mission = replace(
            mission, origin=tracked[mission.origin.name], target=tracked[mission.target.name], via=via
        )

    def polish(self, route: Records, launch_days: Span) -> Optimum:
        best = self.refine(route, launch_days)
        while self.plan.limits.max_dsm_km_s and best.total_km_s < inf:
            if (further := with_another_dsm(best)) is None:
                break
            tried = self.refine(further, launch_days)
            if not tried.total_km_s < best.total_km_s - _WORTHWHILE_KM_S:
                break
            best = tried
        return best

    def refine(self, route: Records, launch_days: Span) -> Optimum:
        """With the burns that it has."""
        plan, limits, count = self.plan, self.plan.limits, len(route)
        hops = map(Hop._make, route[list(Hop._fields)].tolist())
        shortest, longest = np.array([plan.leg_days(k, hop) for k, hop in enumerate(hops)], float).T
        is_return = route["origin"] == route["target"]
        freedom = Freedom(
            earliest_days=np.full(count + 1, launch_days.low),
            latest_days=np.append(launch_days.high, np.full(count, launch_days.high + plan.max_flight_days)),
            shortest_days=shortest,
            longest_days=longest,
            max_dsm_km_s=np.maximum(limits.max_dsm_km_s, TRIM_KM_S * is_return),
            is_dsm_held=np.zeros(count, bool),
            max_flight_days=plan.max_flight_days,
            max_c3_km2_s2=limits.max_c3_km2_s2,
            max_flyby_dv_km_s=limits.max_flyby_dv_km_s,
            max_flyby_vinf_km_s=plan.max_flyby_vinf_km_s,
            max_arrival_vinf_km_s=limits.max_arrival_vinf_km_s,
        )
        return optimum_of(Problem(self._steering, route, freedom))

    def tours(self, routes: list[Records]) -> Tours:
        return describe(self.plan.mission, settled(self.plan.mission, joined(routes)), is_polished=True)


def launch_period(plan: Plan, events: Events, launch_dates: Dates) -> Tours:
    """One tour, polished again with its launch held on each of these dates, in order of date.

    It keeps its sequence and its number of burns. Each date starts from its neighbour, outward from the tour's own. A
    date with no route within the plan's limits has no tour; the plan's launch dates and limit on the total do not apply.
    """
    chosen, days = route_of(plan.mission, events), np.unique(days_since_j2000(launch_dates))
    own_day = float(chosen["start_day"][0])
    polisher = Polisher(plan, Span(days.min(initial=own_day), days.max(initial=own_day)))
    routes = {}
    for side in (days[days >= own_day], days[days < own_day][::-1]):
        route = chosen
        for day in side:
            best = polisher.refine(route, Span(day, day))
            if best.total_km_s < inf:
                routes[day] = route = best.route
    return polisher.tours([routes[day] for day in sorted(routes)])


def _on_track(track: Track, days: Floats) -> Floats:
    return track.arrival_values(days)[:6]
