"""The cheapest route near a given one, and where a further burn would make it cheaper."""

from math import inf
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.kernel.passes import workspace
from trajcat.models.tours.polish.cost_and_constraints import COST, INCOMING, OUTGOING, UNKNOWNS
from trajcat.models.tours.polish.problem import Problem
from trajcat.models.tours.polish.sqp import PROGRESS_KM_S, Search, descend, new_search
from trajcat.models.tours.routes.legs import WITH_DSM, each_arc
from trajcat.models.tours.routes.primer import primer_peak

MAX_POINTS = 300
MOST_MISS = 3e-6  # 30 km, which `settled` then removes
_START_SHARES = 0.1, 0.9  # nearer an end, the other coast is so long that the search starts badly
_RETRY_POINTS = 12
_ACTIVE = 1e-3  # a margin this small holds the optimum
_WORTH_A_BURN = 1.1  # of the primer; nearer 1, a burn saves a few m/s at most


class Optimum(NamedTuple):
    total_km_s: float  # infinite if no point was within the limits
    problem: Problem
    point: Floats

    @property
    def route(self) -> Records:
        return self.problem.route_at(self.point)


@np.errstate(invalid="ignore")  # the margin from no limit is infinite, and has no derivative
def optimum_of(problem: Problem) -> Optimum:
    """The best point within the limits that the search meets, whether it converges or not."""
    free = np.flatnonzero(problem.is_free)
    values, jacobian = problem.jacobian(problem.start, free)
    numbers, can_bind = np.arange(len(values)), (values < inf) & jacobian.any(axis=1)
    misses, margins = numbers[problem.misses], numbers[problem.margins][can_bind[problem.margins]]
    rows, space = np.append(misses, margins), problem.space_for(free)

    def run_sqp(start: Floats, points: int, cost_weight: float) -> tuple[Optimum, Search]:
        search = new_search(start, free, rows, len(misses), MOST_MISS, points)
        descend(workspace(), problem.model, space, search, cost_weight)
        return Optimum(float(search.totals.min()), problem, search.best), search

    best, search = run_sqp(problem.start, MAX_POINTS, 1.0)
    if best.total_km_s > search.penalised.min() + PROGRESS_KM_S:
        # A cheaper point was just outside the limits. Retry from there, for feasibility alone.
        retry, _ = run_sqp(search.promising, _RETRY_POINTS, 0.0)
        return min(best, retry, key=lambda each: each.total_km_s)
    return best


@np.errstate(invalid="ignore")
def with_another_dsm(best: Optimum) -> list[Records]:
    """The route with a burn of no size at a peak of the primer, for each leg where one would pay; the highest first.

    At an optimum, the cost's gradient is a sum of those of the active constraints, times Lagrange's multipliers.
    What is left of it against a leg's two velocities gives the primer at that leg's ends.
    """
    problem, route = best.problem, best.route
    values, jacobian = problem.jacobian(problem.tightened(best.point), np.arange(len(best.point)))
    active = np.vstack(
        [jacobian[problem.misses], jacobian[problem.margins][values[problem.margins] < _ACTIVE]]
    )
    if not np.isfinite(active.sum() + jacobian[COST].sum()):
        return []
    multipliers = np.linalg.lstsq(active[:, problem.is_free].T, jacobian[COST, problem.is_free], rcond=1e-8)[
        0
    ]
    rest = (jacobian[COST] - multipliers @ active).reshape(-1, UNKNOWNS)[:-1].T
    primers = np.array([rest[OUTGOING:INCOMING], -rest[INCOMING:]])

    places, days = problem.places_km(best.point), route["end_day"] - route["start_day"]
    ends, peaks = np.array([places[:, :-1], places[:, 1:]]), np.zeros((2, len(route)))
    for turns, branch, at in each_arc(route):
        peaks[:, at] = primer_peak(ends[..., at], primers[..., at], days[at], turns, branch)
    heights, shares = np.nan_to_num(peaks)
    routes = []
    for k in np.argsort(-heights)[: np.count_nonzero(heights >= _WORTH_A_BURN)]:
        routes.append(further := route.copy())
        further["kind"][k] = WITH_DSM
        further["dsm_day"][k] = route["start_day"][k] + np.clip(shares[k], *_START_SHARES) * days[k]
    return routes
