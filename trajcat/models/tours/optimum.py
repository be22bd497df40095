"""The cheapest route near a given one, by SciPy's SLSQP; and where a further burn would make it cheaper."""

from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.tours.legs import WITH_DSM, each_arc
from trajcat.models.tours.measure import INCOMING, MARGIN, OUTGOING, UNKNOWNS
from trajcat.models.tours.primer import primer_peak
from trajcat.models.tours.problem import Problem

_MAX_POINTS = 300
_PATIENCE, _PROGRESS_KM_S = 40, 2e-4  # the search ends if so many points save less than this
_TOLERANCE_KM_S = 1e-5
_STRICTER = 10  # SLSQP has one tolerance for the cost and the constraints, so these are scaled up
_MOST_MISS = 3e-6  # 30 km, which `settled` then removes
_ACTIVE = 1e-4  # a room this small holds the optimum
_NO_ARC_KM_S = 1e3  # the cost where an arc with whole turns has ceased to exist, which turns the search back
_WORTH_A_BURN = 1.05  # of the primer


class Optimum(NamedTuple):
    total_km_s: float  # infinite if no point was within the limits
    problem: Problem
    point: Floats

    @property
    def route(self) -> Records:
        return self.problem.route_at(self.point)


class _Stalled(Exception):
    pass


class _Trials:
    """The points that SciPy tries. It asks for each part of a point by itself, so the last is kept."""

    def __init__(self, problem: Problem) -> None:
        self.best = Optimum(inf, problem, problem.start)
        self._free, self._key, self._costs = np.flatnonzero(problem.is_free), b"", list[float]()

    def at(self, unknowns: Floats) -> tuple[Floats, Floats]:
        if (key := unknowns.tobytes()) != self._key or not self._costs:
            self._key, self._last = key, self._try(unknowns)
        return self._last

    def _try(self, unknowns: Floats) -> tuple[Floats, Floats]:
        problem, costs = self.best.problem, self._costs
        point, rows = problem.start.copy(), problem.rows
        point[self._free] = unknowns
        values, slopes = problem.slopes(point, self._free)
        values[rows.rooms] -= MARGIN
        total_km_s = values[rows.total_km_s]
        if not total_km_s + slopes[rows.total_km_s].sum() < inf:
            values[:], slopes[:], values[rows.cost] = 0, 0, _NO_ARC_KM_S
        else:
            is_within = values[rows.rooms].min() > -MARGIN / 2
            is_closed = np.abs(values[rows.misses]).max(initial=0) < _MOST_MISS
            if is_within and is_closed and total_km_s < self.best.total_km_s:
                self.best = Optimum(float(total_km_s), problem, point)
        costs.append(values[rows.cost])
        is_flat = (
            len(costs) > _PATIENCE and max(costs[-_PATIENCE:]) - min(costs[-_PATIENCE:]) < _PROGRESS_KM_S
        )
        if len(costs) > _MAX_POINTS or (is_flat and self.best.total_km_s < costs[-1] + _PROGRESS_KM_S):
            raise _Stalled
        return values, slopes


@np.errstate(invalid="ignore")  # the room from no limit is infinite, and has no slope
def optimum_of(problem: Problem) -> Optimum:
    """The best point within the limits that the search meets, whether it converges or not."""
    from scipy.optimize import minimize  # a search with no polish need not load it

    trials, start, rows = _Trials(problem), problem.start[problem.is_free], problem.rows
    values, slopes = trials.at(start)
    numbers = np.arange(len(values))
    rooms = [row for row in numbers[rows.rooms] if values[row] < inf and slopes[row].any()]

    def of(which: Any, scale: float) -> dict[str, Any]:
        return {
            "fun": lambda x: scale * trials.at(x)[0][which],
            "jac": lambda x: scale * trials.at(x)[1][which],
        }

    kinds = {"eq": numbers[rows.misses], "ineq": np.array(rooms)}
    constraints: Any = [{"type": kind, **of(which, _STRICTER)} for kind, which in kinds.items() if len(which)]
    options: Any = {"maxiter": _MAX_POINTS, "ftol": _TOLERANCE_KM_S}
    if len(start):
        with suppress(_Stalled):
            minimize(x0=start, method="SLSQP", constraints=constraints, options=options, **of(rows.cost, 1))
    return trials.best


@np.errstate(invalid="ignore")
def with_another_dsm(best: Optimum) -> Records | None:
    """The route with a burn of no size where the primer is greatest, if a burn would pay there.

    At an optimum, the cost's slope is a sum of those of the active constraints, times Lagrange's multipliers. What is
    left of it against a leg's two velocities gives the primer at that leg's ends.
    """
    problem, route, rows = best.problem, best.route, best.problem.rows
    values, slopes = problem.slopes(best.point, np.arange(len(best.point)))
    active = np.vstack([slopes[rows.misses], slopes[rows.rooms][values[rows.rooms] < _ACTIVE]])
    if not np.isfinite(active.sum() + slopes[rows.cost].sum()):
        return None
    multipliers = np.linalg.lstsq(
        active[:, problem.is_free].T, slopes[rows.cost, problem.is_free], rcond=1e-8
    )[0]
    rest = (slopes[rows.cost] - multipliers @ active).reshape(-1, UNKNOWNS)[:-1].T
    primers = np.array([rest[OUTGOING:INCOMING], -rest[INCOMING:]])

    bodies, days = (
        np.array([route[a], route[b]]) for a, b in (("origin", "target"), ("start_day", "end_day"))
    )
    ends, days, peaks = (
        problem.states(bodies, days)[:3].swapaxes(0, 1),
        days[1] - days[0],
        np.zeros((2, len(route))),
    )
    for turns, branch, at in each_arc(route):
        peaks[:, at] = primer_peak(ends[..., at], primers[..., at], days[at], turns, branch)
    heights, shares = np.nan_to_num(peaks)
    k = heights.argmax()
    if heights[k] < _WORTH_A_BURN:
        return None
    route["kind"][k], route["dsm_day"][k] = WITH_DSM, route["start_day"][k] + shares[k] * days[k]
    return route
