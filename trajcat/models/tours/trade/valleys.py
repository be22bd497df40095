"""The routes of a lattice. Each stands for a valley, and its score is a rough one of that valley's best."""

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.routes.legs import RESONANT, route_numbers

_ALIKE_DAYS = 20.0
_ALIKE_SHARE = 0.25  # of the last leg, by which the arrivals may differ further


class Valleys:
    """A family is those of one sequence and launch window."""

    def __init__(self, plan: SearchPlan, routes: Records, scores_km_s: Floats) -> None:
        self.scores_km_s, self._legs = scores_km_s, routes
        self._bounds = np.append(0, np.flatnonzero(routes["is_last"]) + 1)
        number, last_legs = route_numbers(routes), routes.take(self._bounds[1:] - 1)
        leg = np.arange(len(routes)) - self._bounds[number]

        def by_leg(values: Floats | Ints) -> Floats:
            table = np.zeros((len(scores_km_s), plan.flyby_count + 1))
            table[number, leg] = values
            return table

        # A return to one planet may be a Lambert arc, a resonance or a leveraging leg, and all polish to the same.
        is_return, is_cranked = routes["origin"] == routes["target"], (routes["kind"] == RESONANT) & (leg > 0)
        self._arcs = by_leg(np.where(is_return, 0, 3 * routes["turns"] + routes["branch"]))
        self._quarters = by_leg(np.where(is_cranked, routes["quarter"], np.nan))
        self._days, bodies = by_leg(routes["start_day"]), by_leg(routes["target"] + 1)
        self.sequences = np.unique(bodies @ 16.0 ** np.arange(bodies.shape[1]), return_inverse=True)[1]
        self.windows = plan.window_on(self._days[:, 0])
        self.flight_days = last_legs["end_day"] - self._days[:, 0]
        self._last_leg_days = last_legs["end_day"] - last_legs["start_day"]
        self._family = np.unique(
            self.sequences * (self.windows.max() + 1) + self.windows, return_inverse=True
        )[1]
        self.families: list[Ints] = np.split(
            np.argsort(self._family, kind="stable"), np.bincount(self._family).cumsum()[:-1]
        )
        self.is_untried = np.ones(len(scores_km_s), bool)

    def route(self, k: int) -> Records:
        return self._legs[self._bounds[k] : self._bounds[k + 1]]

    def draw(self, among: Ints, hopes: Floats, count: int, is_free: Bools) -> list[int]:
        """The most hopeful, whose hope is above 0. Each stands for those alike, which count as tried."""
        drawn, waiting = list[int](), among[self.is_untried[among] & (hopes[among] > 0)]
        waiting = waiting[np.argsort(-hopes[waiting], kind="stable")]
        while len(drawn) < count and len(waiting := waiting[self.is_untried[waiting]]):
            drawn.append(k := int(waiting[0]))
            self.cover(k, np.append(self._days[k], self.flight_days[k]), is_free)
        return drawn

    def cover(self, k: int, days: Floats, is_free: Bools) -> None:
        """Count as tried those with the arcs of k, near these days of its stops and this flight time.

        Of two whose flight times would both be free, one may arrive at any time.
        """
        family = self.families[self._family[k]]
        near = family[np.abs(self._days[family, : len(days) - 1] - days[:-1]).max(axis=1) <= _ALIKE_DAYS]
        is_alike = (self._arcs[near] == self._arcs[k]).all(axis=1)
        is_alike &= ~(np.abs(self._quarters[near] - self._quarters[k]) == 2).any(axis=1)  # across the cone
        slower_days = np.abs(self.flight_days[near] - days[-1]) * ~(is_free[k] & is_free[near])
        self.is_untried[
            near[is_alike & (slower_days <= _ALIKE_DAYS + _ALIKE_SHARE * self._last_leg_days[k])]
        ] = False
