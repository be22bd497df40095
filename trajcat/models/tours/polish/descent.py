"""What a descent of `sqp` works with, and what it finds."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import inlined
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.kernel.vectors import load, minus, norm
from trajcat.models.tours.polish.model import EXCESS, LEAST_MARGIN, SCORE, SHARE, UNIT_SHARE, Model, Space
from trajcat.models.tours.polish.quadratic import Program, new_program
from trajcat.models.tours.routes.legs import WITH_DSM

MENDING_STEPS = 8
_MOST_MISS = 3e-6  # 30 km, which `settled` then removes


class Effort(NamedTuple):
    """When a descent ends."""

    steps: int
    tolerance_km_s: float  # or if a step promises less
    patience: int  # or if so many steps
    progress_km_s: float  # gain less than this
    afresh_km_s: float  # but if it has gained this much, it first starts again from there


class Optima(NamedTuple):
    """One for each limit on the flight time. A descent ends at the first that it cannot keep, or scores too high."""

    flight_days: Floats
    most_score_km_s: float  # one that has no hope of this is given up
    points: Floats  # the best within the limits; or if there is none, the last
    routes: Records
    scores_km_s: Floats
    excess: Floats  # 0 within the limits; infinite if it was not reached, or does not fly
    multipliers: Floats  # λ


class Descent(NamedTuple):
    free: Ints  # the numbers of the unknowns that may move
    scales: Floats  # and how far each may, before B has learnt anything
    rows: Ints  # those of the constraints in the table of measures, equalities first
    effort: Effort
    found: Optima
    program: Program
    point: Floats
    gains: Floats  # the fall in merit so far, before each step
    weights: Floats  # μ
    slope: Floats  # of L, before the step
    change: Floats  # of that slope
    correction: Floats  # of the step
    taken: Floats  # of both, so far


def new_descent(
    start: Floats, free: Ints, scales: Floats, rows: Ints, misses: int, effort: Effort, found: Optima
) -> Descent:
    work = np.zeros(effort.steps + MENDING_STEPS), np.zeros(len(rows)), *np.zeros((4, len(free)))
    return Descent(
        free, scales, rows, effort, found, new_program(len(free), len(rows), misses), start.copy(), *work
    )


def new_optima(routes: Records, unknowns: int, rows: int, flight_days: Floats, most_km_s: float) -> Optima:
    """`routes` has a row for each, with the legs that it starts from."""
    count = len(flight_days)
    points, multipliers = np.zeros((count, unknowns)), np.zeros((count, rows))
    return Optima(
        flight_days, float(most_km_s), points, routes, np.full(count, inf), np.full(count, inf), multipliers
    )


@inlined
def record(s: Descent, model: Model, space: Space, k: int) -> bool:
    """Keep the point as optimum k, if it is the best yet. Gives whether it is within the limits."""
    found, table, miss, trespass = s.found, space.table, 0.0, 0.0
    for number in range(len(s.rows)):
        if number < s.program.equalities:
            miss = max(miss, abs(table[s.rows[number], 0]))
        else:
            trespass = max(trespass, LEAST_MARGIN - table[s.rows[number], 0])
    trespass += max(s.point[EXCESS], 0.0)
    is_within = miss < _MOST_MISS and trespass < LEAST_MARGIN / 2
    if found.excess[k] > 0 or (is_within and table[SCORE, 0] < found.scores_km_s[k]):
        found.scores_km_s[k], found.excess[k] = table[SCORE, 0], 0.0 if is_within else miss + trespass
        for j in range(len(s.point)):
            found.points[k, j] = s.point[j]
        _write_legs(model, space, found.routes[k])
    return is_within


@inlined
def _write_legs(model: Model, space: Space, route: Records) -> None:
    for k in range(len(route)):
        leg: Any = route[k]
        rule: Any = model.rules[k]
        leg.start_day, leg.end_day, leg.dsm_km_s = space.days[k, 0], space.days[k + 1, 0], 0.0
        if not k:  # which a rounding may pass
            leg.start_day = min(max(leg.start_day, model.most.first_launch_day), model.most.last_launch_day)
        leg.outgoing[0], leg.outgoing[1], leg.outgoing[2] = load(space.excess[k, 0], 0)
        leg.incoming[0], leg.incoming[1], leg.incoming[2] = load(space.excess[k, 1], 0)
        if rule.dsm >= 0:
            leg.dsm_day = leg.start_day + space.points[k, SHARE, 0] * UNIT_SHARE * (
                leg.end_day - leg.start_day
            )
            before, after = space.coasts[rule.dsm, 0, 3:], space.coasts[rule.dsm, 1, 3:]
            leg.kind, leg.dsm_km_s = WITH_DSM, norm(minus(load(after, 0), load(before, 0)))
