"""Sequential quadratic programming, by Powell's method (1978), as one compiled loop that leaves the GIL free.

Each step solves a quadratic program: the constraints are taken as linear, and B stands for the curvature of the
Lagrangian L = cost − λ·c. The step is shortened until it lowers the merit, cost + Σ μ |what a constraint lacks|, with
μ ≥ |λ|. Then B learns from the change in the slope of L, by the formula of Broyden, Fletcher, Goldfarb and Shanno.
"""

from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Floats, Ints
from trajcat.models.tours.polish.cost_and_constraints import (
    COST,
    LEAST_MARGIN,
    MISSES,
    STEP,
    TOTAL,
    Model,
    Space,
    tabulate,
)
from trajcat.models.tours.polish.quadratic import Program, add_multiple, inner, new_program, solve

PROGRESS_KM_S = 2e-4
_PATIENCE = 40  # the search ends if so many points make no progress
_TOLERANCE_KM_S = 1e-6
_PENALTY_KM_S = 0.5  # in judging progress, for each unit by which a constraint is broken
_SHARES = (1.0, 0.5, 0.1, 0.0)  # of what the constraints lack: a step mends the first that it can
_SHORTENINGS = 10
_ENOUGH = 0.1  # of the fall in merit that its slope promises
_LEAST_CURVATURE = 0.2  # of what B expects along a step


class Search(NamedTuple):
    free: Ints  # the numbers of the unknowns that may move
    rows: Ints  # those of the constraints in the table of measures, equalities first
    most_miss: float
    program: Program
    point: Floats  # where the search starts
    best: Floats  # the cheapest point within the limits
    promising: Floats  # the cheapest, if a broken constraint costs only a penalty
    totals: Floats  # (points + 1,): that of the best, after each point
    penalised: Floats  # and that of the promising, with its penalty
    weights: Floats  # μ
    slope: Floats  # of L, before the step
    change: Floats  # of that slope


def new_search(start: Floats, free: Ints, rows: Ints, misses: int, most_miss: float, points: int) -> Search:
    program, places = new_program(len(free), len(rows), misses), (start.copy(), start.copy(), start.copy())
    totals = np.full(points + 1, inf), np.full(points + 1, inf)
    work = np.zeros(len(rows)), np.zeros(len(free)), np.zeros(len(free))
    return Search(free, rows, float(most_miss), program, *places, *totals, *work)


@compiled
def descend(block: Any, model: Model, space: Space, s: Search, cost_weight: float) -> None:
    """With no weight on the cost, it takes Newton's least steps to meet the constraints."""
    p, table = s.program, space.table
    stride, merit, merit_slope, shortenings = 0.0, inf, 0.0, 0
    for count in range(1, len(s.totals)):
        tabulate(block, model, s.point, s.free, space)
        exists, is_within = _record(s, table, count)
        if count > _PATIENCE and s.penalised[count - _PATIENCE] - s.penalised[count] < PROGRESS_KM_S:
            return
        if count > 1:
            rise = cost_weight * table[COST, 0] + _penalty(s, table) - merit if exists else inf
            if not rise <= _ENOUGH * stride * merit_slope and shortenings < _SHORTENINGS:
                # To the lowest point of a parabola through what is known of the merit.
                shorter = stride * max(stride * merit_slope / (2 * (stride * merit_slope - rise)), 0.1)
                _move(s, shorter - stride)
                stride, shortenings = shorter, shortenings + 1
                continue
        if not exists:
            return

        _linearise(s, table, cost_weight)
        if count > 1:
            _learn_curvature(s, stride)
        for share in _SHARES:
            if solve(p, share):
                break
        _lagrangian_slope(p, s.slope)
        cost_slope, gap = inner(p.gradient, p.step), 0.0
        for k in range(len(s.rows)):
            s.weights[k] = max(abs(p.multipliers[k]), (s.weights[k] + abs(p.multipliers[k])) / 2)
            gap += abs(p.multipliers[k] * p.values[k])
        penalty = _penalty(s, table)
        merit, merit_slope = cost_weight * table[COST, 0] + penalty, cost_slope - share * penalty
        if not merit_slope < 0 or (is_within and abs(cost_slope) + gap < _TOLERANCE_KM_S):
            return
        stride, shortenings = 1.0, 0
        _move(s, stride)


@inlined
def _record(s: Search, table: Floats, count: int) -> tuple[bool, bool]:
    """Whether every arc exists, at the point and beside it; and whether the point is within the limits."""
    total, miss, trespass, exists = table[TOTAL, 0], 0.0, 0.0, True
    for n in range(table.shape[1]):
        exists &= table[TOTAL, n] < inf
    for row in range(MISSES, len(table)):
        if row < MISSES + s.program.equalities:
            miss = max(miss, abs(table[row, 0]))
        else:
            trespass = max(trespass, LEAST_MARGIN - table[row, 0])
    is_within = exists and miss < s.most_miss and trespass < LEAST_MARGIN / 2
    _keep_least(s.totals, count, total if is_within else inf, s.point, s.best)
    penalised = total + _PENALTY_KM_S * (miss + trespass)
    _keep_least(s.penalised, count, penalised if exists else inf, s.point, s.promising)
    return exists, is_within


@inlined
def _keep_least(least: Floats, count: int, value: float, point: Floats, kept: Floats) -> None:
    least[count] = least[count - 1]
    if value < least[count]:
        least[count] = value
        for j in range(len(point)):
            kept[j] = point[j]


@inlined
def _penalty(s: Search, table: Floats) -> float:
    total = 0.0
    for k in range(len(s.rows)):
        value = table[s.rows[k], 0]
        total += s.weights[k] * (abs(value) if k < s.program.equalities else max(LEAST_MARGIN - value, 0.0))
    return total


@inlined
def _move(s: Search, stride: float) -> None:
    for j in range(len(s.free)):
        s.point[s.free[j]] += stride * s.program.step[j]


@inlined
def _linearise(s: Search, table: Floats, cost_weight: float) -> None:
    p = s.program
    for j in range(len(s.free)):
        p.gradient[j] = (table[COST, j + 1] - table[COST, 0]) * (cost_weight / STEP)
    for k in range(len(s.rows)):
        row = table[s.rows[k]]
        p.values[k] = row[0] - LEAST_MARGIN * (k >= p.equalities)
        for j in range(len(s.free)):
            p.normals[k, j] = (row[j + 1] - row[0]) * (1 / STEP)


@inlined
def _lagrangian_slope(p: Program, slope: Floats) -> None:
    for j in range(len(slope)):
        slope[j] = p.gradient[j]
    for k in range(len(p.values)):
        add_multiple(slope, -p.multipliers[k], p.normals[k])


@inlined
def _learn_curvature(s: Search, stride: float) -> None:
    """After a step x, with y the change in the slope of L: Z gains (Z v) xᵀ, where v = B x/√(x·y x·B x) − y/(x·y).

    The quadratic program gave B d = −∇L. Where y shows too little curvature, some of B x is mixed in, so B stays
    positive. Here x and y are both divided by the stride, which changes nothing.
    """
    p, change = s.program, s.change
    _lagrangian_slope(p, change)
    for j in range(len(change)):
        change[j] = (change[j] - s.slope[j]) / stride
    expected, found = -inner(p.step, s.slope), inner(p.step, change)
    if not expected > 0:
        return
    curvature = max(found, _LEAST_CURVATURE * expected)
    trust = (expected - curvature) / (expected - found) if found < curvature else 1.0
    for j in range(len(change)):
        mixed = trust * change[j] - (1 - trust) * s.slope[j]
        change[j] = -s.slope[j] / sqrt(curvature * expected) - mixed / curvature
    for i in range(len(change)):
        add_multiple(p.basis[i, : len(change)], inner(p.basis[i], change), p.step)
