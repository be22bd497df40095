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
_START_SHARES = 0.1, 0.9  # nearer an end, the other coast is so long that the search starts badly
_PENALTY_KM_S = 0.5  # for each unit by which a constraint is broken
_MENDING_STEPS = 6
_ACTIVE = 1e-3  # a room this small holds the optimum
_NO_ARC_KM_S = 1e3  # the cost where an arc with whole turns has ceased to exist, which turns the search back
_WORTH_A_BURN = 1.1  # of the primer; nearer 1, a burn saves a few m/s at most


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
        self._free, self._key = np.flatnonzero(problem.is_free), b"none"
        # The point of least merit, which is the cost and a penalty for broken constraints; and that least, so far.
        self._promising, self._merits = problem.start[self._free], [inf]

    def at(self, unknowns: Floats) -> tuple[Floats, Floats]:
        if (key := unknowns.tobytes()) != self._key:
            self._key, self._last = key, self._try(unknowns)
        return self._last

    def while_promising(self, unknowns: Floats) -> tuple[Floats, Floats]:
        merits = self._merits
        if len(merits) > _MAX_POINTS or (
            len(merits) > _PATIENCE and merits[-_PATIENCE] - merits[-1] < _PROGRESS_KM_S
        ):
            raise _Stalled
        return self.at(unknowns)

    def mend(self) -> None:
        """If the most promising point breaks constraints, take Newton's least steps from it to meet them."""
        rows, unknowns, is_held = self.best.problem.rows, self._promising, np.zeros(1, bool)
        for _ in range(_MENDING_STEPS):
            if self.best.total_km_s <= self._merits[-1] + _PROGRESS_KM_S:
                break
            values, slopes = self.at(unknowns)
            is_held = is_held | (values[rows.rooms] < 0)
            errors, matrix = (
                np.concatenate([each[rows.misses], each[rows.rooms][is_held]]) for each in (values, slopes)
            )
            unknowns = unknowns - np.linalg.lstsq(matrix, errors, rcond=None)[0]

    def _try(self, unknowns: Floats) -> tuple[Floats, Floats]:
        problem = self.best.problem
        point, rows = problem.start.copy(), problem.rows
        point[self._free] = unknowns
        values, slopes = problem.slopes(point, self._free)
        values[rows.rooms] -= MARGIN
        total_km_s, merit = float(values[rows.total_km_s]), inf
        if total_km_s + slopes[rows.total_km_s].sum() < inf:
            miss, trespass = np.abs(values[rows.misses]).max(initial=0), -values[rows.rooms].min(initial=0)
            if miss < _MOST_MISS and trespass < MARGIN / 2 and total_km_s < self.best.total_km_s:
                self.best = Optimum(total_km_s, problem, point)
            merit = total_km_s + _PENALTY_KM_S * (miss + trespass)
        else:
            values[:], slopes[:], values[rows.cost] = 0, 0, _NO_ARC_KM_S
        if merit < self._merits[-1]:
            self._promising = unknowns.copy()
        self._merits.append(min(merit, self._merits[-1]))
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
        at = trials.while_promising
        return {"fun": lambda x: scale * at(x)[0][which], "jac": lambda x: scale * at(x)[1][which]}

    kinds = {"eq": numbers[rows.misses], "ineq": np.array(rooms)}
    constraints: Any = [{"type": kind, **of(which, _STRICTER)} for kind, which in kinds.items() if len(which)]
    options: Any = {"maxiter": _MAX_POINTS, "ftol": _TOLERANCE_KM_S}
    if len(start):
        with suppress(_Stalled):
            minimize(x0=start, method="SLSQP", constraints=constraints, options=options, **of(rows.cost, 1))
        trials.mend()
    return trials.best


@np.errstate(invalid="ignore")
def with_another_dsm(best: Optimum) -> list[Records]:
    """The route with a burn of no size at a peak of the primer, for each leg where one would pay; the highest first.

    At an optimum, the cost's slope is a sum of those of the active constraints, times Lagrange's multipliers. What is
    left of it against a leg's two velocities gives the primer at that leg's ends.
    """
    problem, route, rows = best.problem, best.route, best.problem.rows
    values, slopes = problem.slopes(problem.tightened(best.point), np.arange(len(best.point)))
    active = np.vstack([slopes[rows.misses], slopes[rows.rooms][values[rows.rooms] < _ACTIVE]])
    if not np.isfinite(active.sum() + slopes[rows.cost].sum()):
        return []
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
    routes = []
    for k in np.argsort(-heights)[: np.count_nonzero(heights >= _WORTH_A_BURN)]:
        routes.append(further := route.copy())
        further["kind"][k] = WITH_DSM
        further["dsm_day"][k] = route["start_day"][k] + np.clip(shares[k], *_START_SHARES) * days[k]
    return routes
