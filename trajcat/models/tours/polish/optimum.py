"""The best route near a given one."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.kernel.passes import workspace
from trajcat.models.tours.limits import Span
from trajcat.models.tours.polish import model as m
from trajcat.models.tours.polish.descent import Effort, new_descent, new_optima
from trajcat.models.tours.polish.problem import Problem
from trajcat.models.tours.polish.sqp import descend
from trajcat.models.tours.routes.legs import LEG

FULL = Effort(steps=300, tolerance_km_s=1e-6, patience=25, progress_km_s=2e-4, afresh_km_s=1e-3)
QUICK = Effort(steps=120, tolerance_km_s=1e-4, patience=7, progress_km_s=4e-4, afresh_km_s=0.05)
_NO_LIMIT_DAYS = 1e6


@dataclass(frozen=True, eq=False)
class Optimum:
    problem: Problem
    route: Records
    point: Floats
    score_km_s: float
    excess: float  # how far it passes its limits; 0 if it keeps them
    multipliers: Floats  # Lagrange's, of the problem's rows

    @property
    def is_within(self) -> bool:
        return not self.excess

    @property
    def merit_km_s(self) -> float:
        """For comparing two that may pass their limits."""
        return self.score_km_s + m.EXCESS_WEIGHT * self.excess

    @cached_property
    def days(self) -> Floats:
        """Of its stops."""
        return np.asarray(self.problem.model.days + m.UNIT_DAYS * self.point[m.DATE :: m.UNKNOWNS])

    @cached_property
    def flight_days(self) -> float:
        return float(self.days[-1] - self.days[0])

    @property
    def launch_days(self) -> Span:
        """Those that it may leave on."""
        return Span(self.problem.model.most.first_launch_day, self.problem.model.most.last_launch_day)

    @cached_property
    def slope_km_s_day(self) -> float:
        """What a day more of flight would save."""
        return float(self.prices.route_margins[m.FLIGHT_TIME, 0]) / m.UNIT_DAYS

    @cached_property
    def prices(self) -> m.Space:
        """Each multiplier in the place of its constraint: what the score would gain from a unit more of that margin."""
        space = self.problem.space_for(np.arange(0))
        space.table[:] = 0.0
        space.table[self.problem.rows, 0] = self.multipliers
        return space


def optimum_of(
    problem: Problem, flight_days: float = inf, effort: Effort = FULL, most_km_s: float = inf
) -> Optimum:
    """The best point within the limits that the descent meets, whether it converges or not; or else its last."""
    return optima_of(problem, np.array([min(flight_days, _NO_LIMIT_DAYS)], float), most_km_s, effort)[0]


def optima_of(problem: Problem, flight_days: Floats, most_km_s: float, effort: Effort) -> list[Optimum]:
    """Within each of these flight times in turn, up to the first that passes its limits or the greatest score."""
    free, rows = np.flatnonzero(problem.is_free), problem.rows
    routes = np.frombuffer(bytearray(problem.route.tobytes() * len(flight_days)), LEG).reshape(
        len(flight_days), -1
    )
    found = new_optima(routes, len(problem.start), len(rows), flight_days, most_km_s)
    descent = new_descent(
        problem.start, free, problem.scales[free], rows, 3 * problem.dsm_count, effort, found
    )
    descend(workspace(), problem.model, problem.space_for(free), descent)
    count = max(np.count_nonzero(found.excess < inf), 1)
    results = (
        routes[:count],
        found.points,
        found.scores_km_s.tolist(),
        found.excess.tolist(),
        found.multipliers,
    )
    return [Optimum(problem, *each) for each in zip(*results, strict=False)]
