"""The cheapest route near a given one, by SciPy's SLSQP; and where a further burn would make it cheaper."""

import warnings
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.tours.legs import BALLISTIC, WITH_DSM, body_states, coast, lambert, whole_milliseconds
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.primer import primer_peak
from trajcat.models.tours.problem import MARGIN, Problem, Values

_MAX_STEPS = 150
_TOLERANCE_KM_S = 1e-7
_MOST_MISS = 1e-6  # 10 km, which `settled` then removes
_ACTIVE = 1e-4  # a constraint this near zero holds the optimum
_NO_ARC_KM_S = 1e3  # the cost where an arc with whole turns has ceased to exist, which turns the search back
_WORTH_A_BURN = 1.02  # of the primer
_NUDGE_KM_S = 1e-6


class Optimum(NamedTuple):
    total_km_s: float  # infinite if no point was within the limits
    problem: Problem
    point: Floats

    @property
    def route(self) -> Records:
        return self.problem.route_at(self.point)


def optimum_of(problem: Problem) -> Optimum:
    """The best point within the limits that the search meets, whether it converges or not."""
    from scipy.optimize import minimize  # a search with no polish need not load it

    is_free = problem.low < problem.high
    best = Optimum(inf, problem, problem.start)

    @lru_cache(maxsize=1)  # SciPy asks for each part by itself
    def evaluate(unknowns: bytes) -> tuple[Values, Values]:
        nonlocal best
        point = problem.start.copy()
        point[is_free] = np.frombuffer(unknowns)
        values, slopes = problem.slopes(point, is_free)
        if not np.isfinite(slopes.total_km_s.sum()):
            values, slopes = (Values(*map(np.zeros_like, each)) for each in (values, slopes))
            return values._replace(cost=np.array(_NO_ARC_KM_S)), slopes
        is_within = min(values.rooms.min(), values.slacks.min(initial=0) + MARGIN) > -MARGIN / 2
        if is_within and values.total_km_s < best.total_km_s and np.all(np.abs(values.misses) < _MOST_MISS):
            best = Optimum(float(values.total_km_s), problem, point)
        return values, slopes

    def part(which: int, name: str, rows: Any = ...) -> Any:
        return lambda unknowns: getattr(evaluate(unknowns.tobytes())[which], name)[rows]

    start = problem.start[is_free]
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        near = part(0, "rooms")(start) < 1e2
        kinds = (("eq", "misses", ...), ("ineq", "slacks", ...), ("ineq", "rooms", near))
        constraints: Any = [
            {"type": kind, "fun": part(0, *rows), "jac": part(1, *rows)} for kind, *rows in kinds
        ]
        if len(start):
            minimize(
                part(0, "cost"),
                start,
                jac=part(1, "cost"),
                method="SLSQP",
                bounds=list(zip(problem.low[is_free], problem.high[is_free], strict=True)),
                constraints=[each for each in constraints if len(each["fun"](start))],
                options={"maxiter": _MAX_STEPS, "ftol": _TOLERANCE_KM_S},
            )
    return best


def with_another_dsm(best: Optimum) -> Records | None:
    """The route with a burn of no size where the primer is greatest, if a burn would pay there.

    At an optimum, the cost's slope is a sum of those of the active constraints, times Lagrange's multipliers. What is
    left of it against a leg's two velocities gives the primer at that leg's ends.
    """
    problem, route = best.problem, best.route
    values, slopes = problem.slopes(best.point, np.ones(len(best.point), bool))
    active = np.vstack(
        [slopes.misses, slopes.slacks[values.slacks < _ACTIVE], slopes.rooms[values.rooms < _ACTIVE]]
    )
    if not np.isfinite(active).all():
        return None
    is_free = (problem.low + _ACTIVE < best.point) & (best.point < problem.high - _ACTIVE)
    multipliers = np.linalg.lstsq(active[:, is_free].T, slopes.cost[is_free], rcond=1e-8)[0]
    rest = slopes.cost - multipliers @ active
    primers = np.array([rest[problem.outgoing], -rest[problem.incoming]])

    start = body_states(problem.mission, route["origin"], route["start_day"])
    end = body_states(problem.mission, route["target"], route["end_day"])
    days, peaks = route["end_day"] - route["start_day"], np.zeros((2, len(route)))
    for k in np.flatnonzero(route["kind"] == BALLISTIC):
        ends, arc = (
            np.array([start[:3, [k]], end[:3, [k]]]),
            (int(route["turns"][k]), int(route["branch"][k])),
        )
        peaks[:, [k]] = primer_peak(ends, primers[..., [k]], days[[k]], *arc)
    heights, shares = np.nan_to_num(peaks)
    k = heights.argmax()
    if heights[k] < _WORTH_A_BURN:
        return None
    route["kind"][k], route["dsm_day"][k] = WITH_DSM, route["start_day"][k] + shares[k] * days[k]
    return route


def settled(mission: Mission, routes: Records) -> Records:
    """The routes on the ephemeris itself, with dates in whole milliseconds, and each leg closed to rounding.

    A leg with a DSM closes by Newton's method, with the least change to its two excess velocities.
    """
    routes = routes.copy()
    for name in ("start_day", "end_day", "dsm_day"):
        routes[name] = whole_milliseconds(routes[name])
    start = body_states(mission, routes["origin"], routes["start_day"])
    end = body_states(mission, routes["target"], routes["end_day"])
    is_arc, days = routes["kind"] == BALLISTIC, routes["end_day"] - routes["start_day"]
    for turns, branch in set(routes[["turns", "branch"]][is_arc].tolist()):
        at = is_arc & (routes["turns"] == turns) & (routes["branch"] == branch)
        leaving, arriving = lambert(start[:3, at], end[:3, at], days[at], turns, branch)
        routes["outgoing"][at], routes["incoming"][at] = (
            (leaving - start[3:, at]).T,
            (arriving - end[3:, at]).T,
        )

    at = routes["kind"] == WITH_DSM
    routes["turns"][at] = routes["branch"][at] = 0
    for _ in range(2):
        legs = routes[at]
        ahead, ahead_slopes = _reach(start[:, at], legs["dsm_day"] - legs["start_day"], legs["outgoing"].T)
        behind, behind_slopes = _reach(end[:, at], legs["dsm_day"] - legs["end_day"], legs["incoming"].T)
        slopes = np.concatenate([ahead_slopes, -behind_slopes], axis=2)
        change = (np.linalg.pinv(slopes) @ (behind - ahead).T[..., None])[..., 0]
        routes["outgoing"][at] += change[:, :3]
        routes["incoming"][at] += change[:, 3:]
    return routes


def _reach(body: Floats, days: Floats, excess: Floats) -> tuple[Floats, Floats]:
    """Where each coast ends, and the slopes of that against the excess velocity, (n, 3, 3)."""
    position = coast(body, days, excess)[:3]
    nudged = [coast(body, days, excess + nudge[:, None])[:3] for nudge in _NUDGE_KM_S * np.eye(3)]
    return position, (np.array(nudged) - position).T / _NUDGE_KM_S
