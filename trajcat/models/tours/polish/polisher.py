"""Routes off the lattice: free dates, resonant returns as real legs, and burns where the primer vector asks."""

from collections.abc import Callable, Iterable
from math import ceil, inf, radians, sqrt

import numpy as np

from trajcat.models.arrays import Records
from trajcat.models.tours.correction import TRIM_KM_S, settled
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Tours
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import LEAST_VINF_KM_S
from trajcat.models.tours.plan import Hop, SearchPlan
from trajcat.models.tours.polish.burns import with_other_burns, without_idle_burns
from trajcat.models.tours.polish.descent import Effort
from trajcat.models.tours.polish.model import Bounds, Tracks
from trajcat.models.tours.polish.optimum import QUICK, Optimum, optimum_of
from trajcat.models.tours.polish.problem import Freedom, Problem
from trajcat.models.tours.routes.legs import joined
from trajcat.models.windows.track import Track

_COARSER = 3  # than a track of its own, which still keeps a planet within some tens of metres
_WORTHWHILE_KM_S = 0.002  # the least that another burn must save
BURNS_GAIN_KM_S = 0.4
_MOST_CHANGES = 8  # of its burns


class Polisher:
    """Polishes routes that launch within these days. It steers by interpolated bodies; `tours` uses true ones."""

    def __init__(
        self, plan: SearchPlan, launch_days: Span, pulse: Callable[[], object] = lambda: None
    ) -> None:
        """`pulse` is called before each descent, and may raise to end the work."""
        self._pulse = pulse
        self.plan, days, stops = plan, plan.days_needed(launch_days), plan.mission.stops
        spacing_days = _COARSER * min(Track.fit(stop.states, *days).spacing_days for stop in stops)
        nodes = np.linspace(*days, ceil((days.high - days.low) / spacing_days) + 1)
        nodes = np.union1d(nodes, np.clip([stop.known_days for stop in stops], *days))
        self._tracks = Tracks(nodes, np.array([stop.states(nodes) for stop in stops]))

    def polish(
        self,
        route: Records,
        launch_days: Span,
        flight_days: float = inf,
        rival_km_s: float = inf,
        burns_gain_km_s: float = BURNS_GAIN_KM_S,
        effort: Effort = QUICK,
    ) -> Optimum:
        """It gives up once it has no hope of beating the rival's score. Then the result is not polished to its end.

        Other burns are tried on a route that they might make good enough, by gaining `burns_gain_km_s`.
        """

        def refine(start: Records, most_km_s: float = inf) -> Optimum:
            problem = self.problem(start, launch_days)
            return optimum_of(problem, min(flight_days, self.plan.max_flight_days), effort, most_km_s)

        if not self.plan.limits.max_dsm_km_s:
            return refine(route, rival_km_s)
        best = refine(route, hopeless_km_s := rival_km_s + burns_gain_km_s)
        for _ in range(_MOST_CHANGES if best.score_km_s < hopeless_km_s else 0):
            enough_km_s = best.merit_km_s - _WORTHWHILE_KM_S
            tries = (refine(other, enough_km_s + BURNS_GAIN_KM_S / 10) for other in with_other_burns(best))
            if (better := next((each for each in tries if each.merit_km_s < enough_km_s), None)) is None:
                break
            best = better
        if best.score_km_s < rival_km_s and (plain := without_idle_burns(best.route)) is not None:
            simpler = refine(plain)
            return simpler if simpler.merit_km_s < best.merit_km_s + _WORTHWHILE_KM_S / 2 else best
        return best

    def problem(self, route: Records, launch_days: Span, is_arrival_held: bool = False) -> Problem:
        self._pulse()
        plan, limits = self.plan, self.plan.limits
        hops = map(Hop._make, route[list(Hop._fields)].tolist())
        dla_deg, (first_day, last_day) = limits.dla_deg or Span(-inf, inf), plan.mission.target.known_days
        comes_back = route["origin"] == route["target"]
        to_return_km_s = plan.mission.least_return_vinf_km_s[route["origin"]] * comes_back
        freedom = Freedom(
            are_dates_free=True,
            is_arrival_held=is_arrival_held,
            leg_days=[plan.leg_days(flybys, hop) for flybys, hop in enumerate(hops)],
            max_dsm_km_s=np.maximum(limits.max_dsm_km_s, TRIM_KM_S * comes_back),
            least_vinf_km_s=np.maximum(to_return_km_s, LEAST_VINF_KM_S),
            objective=plan.objective,
            bounds=Bounds(
                first_launch_day=launch_days.low,
                last_launch_day=launch_days.high,
                first_arrival_day=max(limits.arrival_days.low, first_day),
                last_arrival_day=min(limits.arrival_days.high, last_day),
                least_launch_vinf_km_s=max(sqrt(limits.min_c3_km2_s2), to_return_km_s[0]) or -inf,
                launch_vinf_km_s=sqrt(limits.max_c3_km2_s2),
                flyby_dv_km_s=limits.max_flyby_dv_km_s,
                flyby_vinf_km_s=plan.max_flyby_vinf_km_s,
                arrival_vinf_km_s=limits.max_arrival_vinf_km_s,
                least_dla_rad=radians(dla_deg.low),
                greatest_dla_rad=radians(dla_deg.high),
                least_sun_distance_km=limits.min_sun_distance_km,
                total_dv_km_s=inf if plan.objective.is_total_dv else plan.max_dv_km_s,  # else it is the score
                all_flyby_burns_km_s=limits.max_all_flyby_dv_km_s,
                all_dsms_km_s=limits.max_all_dsms_km_s,
            ),
        )
        return Problem(plan.mission, self._tracks, route, freedom)

    def tours(self, optima: Iterable[Optimum]) -> Tours:
        routes = [each.route for each in optima]
        return describe(self.plan.mission, settled(self.plan.mission, joined(routes)), is_polished=True)
