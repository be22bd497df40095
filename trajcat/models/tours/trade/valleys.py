"""The routes of a lattice. Each stands for a valley, and its score is a rough one of that valley's best."""

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.routes.legs import arc_codes, route_numbers

_ALIKE_DAYS = 20.0
_ALIKE_SHARE = 0.1  # of the last leg, by which the arrivals may differ further


class Valleys:
    """A family is those of one sequence and launch window."""

    def __init__(self, plan: SearchPlan, routes: Records, scores_km_s: Floats) -> None:
        self.scores_km_s, self._legs = scores_km_s, routes
        self._bounds = np.append(0, np.flatnonzero(routes["is_last"]) + 1)
        number, last_legs = route_numbers(routes), routes.take(self._bounds[1:] - 1)
        place = number, np.arange(len(routes)) - self._bounds[number]
        shape = len(scores_km_s), plan.flyby_count + 1
        bodies, self._arcs, self._days = np.zeros(shape, int), np.zeros(shape, int), np.zeros(shape)
        bodies[place], self._arcs[place], self._days[place] = (
            routes["target"] + 1,
            arc_codes(routes),
            routes["start_day"],
        )
        self.sequences = np.unique(bodies @ 16 ** np.arange(shape[1]), return_inverse=True)[1]
        self.windows = plan.window_on(self._days[:, 0])
        self.flight_days = last_legs["end_day"] - self._days[:, 0]
        self._last_leg_days = last_legs["end_day"] - last_legs["start_day"]
        families = np.unique(self.sequences * (self.windows.max() + 1) + self.windows, return_inverse=True)[1]
        self.families: list[Ints] = np.split(
            np.argsort(families, kind="stable"), np.bincount(families).cumsum()[:-1]
        )
        self.is_untried = np.ones(len(scores_km_s), bool)

    def route(self, k: int) -> Records:
        return self._legs[self._bounds[k] : self._bounds[k + 1]]

    def draw(self, family: Ints, hopes: Floats, count: int, is_free: Bools) -> list[int]:
        """The most hopeful of a family, whose hope is above 0. Each stands for those alike, which count as tried.

        Of one whose flight time will be free, those alike may arrive at any time.
        """
        drawn, waiting = list[int](), family[np.argsort(-hopes[family], kind="stable")]
        while len(drawn) < count and len(waiting := waiting[self.is_untried[waiting] & (hopes[waiting] > 0)]):
            drawn.append(k := int(waiting[0]))
            is_alike = (self._arcs[family] == self._arcs[k]).all(axis=1) & (
                self.sequences[family] == self.sequences[k]
            )
            is_alike &= np.abs(self._days[family] - self._days[k]).max(axis=1) <= _ALIKE_DAYS
            slower_days = np.abs(self.flight_days[family] - self.flight_days[k]) * ~(
                is_free[k] & is_free[family]
            )
            self.is_untried[
                family[is_alike & (slower_days <= _ALIKE_DAYS + _ALIKE_SHARE * self._last_leg_days[k])]
            ] = False
        return drawn
