"""The least score within any flight time."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple, Self

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.tours.polish.optimum import Optimum

AT_LIMIT_DAYS = 0.01  # a flight that is held by a limit is shorter by less than this


class Steps(NamedTuple):
    flight_days: Floats  # rising
    scores_km_s: Floats

    @classmethod
    def of(cls, flight_days: Floats, scores_km_s: Floats) -> Self:
        order = np.argsort(flight_days, kind="stable")
        return cls(
            np.append(-inf, flight_days[order]), np.minimum.accumulate(np.append(inf, scores_km_s[order]))
        )

    @classmethod
    def of_optima(cls, optima: Iterable[Optimum]) -> Self:
        return cls.of(*np.reshape([(each.flight_days, each.score_km_s) for each in optima], (-1, 2)).T)

    @classmethod
    def least_of(cls, *parts: Self) -> Self:
        return cls.of(*np.hstack(parts))

    def within(self, days: Floats | float) -> Floats:
        return self.scores_km_s[np.searchsorted(self.flight_days, days + AT_LIMIT_DAYS) - 1]

    def behind_km_s(self, optimum: Optimum) -> float:
        return max(optimum.score_km_s - float(self.within(optimum.flight_days)), 0.0)
