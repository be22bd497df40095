"""Multiple shooting: fly each leg from both its ends, and move the nodes until the halves meet.

A half starts from a node's state s(x) at a time t(x), and ends at mid-leg. With Φ its transition matrix, its end
moves by Φ (∂s/∂x − ṡ ∂t/∂x). Newton's method closes the gaps, and takes the least change if there are unknowns to
spare. A step is halved until the next one would be shorter (Deuflhard, Newton Methods for Nonlinear Problems).
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.flights.nodes import Node, Sides
from trajcat.models.flights.paths import State, coast
from trajcat.models.flights.reasons import Unconverged, Unflyable
from trajcat.models.nbody.forces import Forces
from trajcat.models.nbody.masses import SUN

_CLOSE_KM = 1.0  # from such a gap, one more step leaves only the integrator's own error
_MOST_STEPS, _MOST_HALVINGS = 40, 10
_NUDGE = 1e-6  # of an unknown, for central differences through a node's formulas


class Solution(NamedTuple):
    nodes: Sequence[Node]
    steps: int


class _Gaps(NamedTuple):
    """Six for each leg. A gap in velocity counts as the distance that it opens in half the leg."""

    km: Floats
    slopes: Floats  # by each unknown, in units of its scale


def shoot(forces: Forces, nodes: Sequence[Node]) -> Solution:
    dates_s = forces.system.seconds(np.array([node.date for node in nodes]))
    scales = [node.scales for node in nodes]
    borders = np.cumsum([len(each) for each in scales])[:-1]

    def moved(change: Floats) -> list[Node]:
        parts = np.split(change * np.concatenate(scales), borders)
        return [node.moved(part) for node, part in zip(nodes, parts, strict=True)]

    try:
        gaps = _gaps(forces, nodes, dates_s, scales)
    except Unflyable:
        raise Unconverged(0, np.inf) from None
    for steps in range(1, _MOST_STEPS + 1):
        inverse = np.linalg.pinv(gaps.slopes)
        change = -inverse @ gaps.km
        if np.abs(gaps.km).max() < _CLOSE_KM:
            return Solution(moved(change), steps)
        for share in 0.5 ** np.arange(_MOST_HALVINGS):
            with suppress(Unflyable):
                trial = moved(share * change)
                trial_gaps = _gaps(forces, trial, dates_s, scales)
                if np.linalg.norm(inverse @ trial_gaps.km) < (1 - share / 4) * np.linalg.norm(change):
                    break
        else:
            break
        nodes, gaps = trial, trial_gaps
    raise Unconverged(steps, float(np.abs(gaps.km).max()))


def _gaps(forces: Forces, nodes: Sequence[Node], dates_s: Floats, scales: Sequence[Floats]) -> _Gaps:
    sides = [_sides_and_slopes(node, each) for node, each in zip(nodes, scales, strict=True)]
    gaps = np.zeros((len(nodes) - 1, 6))
    slopes = [np.zeros((*gaps.shape, len(each))) for each in scales]
    for leg, (first_s, last_s) in enumerate(pairwise(dates_s)):
        first_s, last_s = first_s + sides[leg][0].delay_s, last_s + sides[leg + 1][0].delay_s
        if not first_s < last_s:
            raise Unflyable
        weights = np.repeat([1, (dates_s[leg + 1] - dates_s[leg]) / 2], 3)
        for n, start_s, sign in ((leg, first_s, 1), (leg + 1, last_s, -1)):
            own, slope = sides[n]
            state, state_slopes = (own.after, slope.after) if n == leg else (own.before, slope.before)
            start = State(start_s, nodes[n].centre, state)
            end, end_slopes = _half(forces, start, (first_s + last_s) / 2, state_slopes, slope.delay_s)
            gaps[leg] += sign * weights * end
            slopes[n][leg] = sign * weights[:, None] * end_slopes
    return _Gaps(gaps.ravel(), np.dstack(slopes).reshape(gaps.size, -1))


def _half(
    forces: Forces, start: State, middle_s: float, state_slopes: Floats, time_slopes: Floats
) -> tuple[Floats, Floats]:
    """The state about the Sun at mid-leg, and its slopes."""
    path = coast(forces, start, middle_s, is_varied=True)
    if time_slopes.any():
        state_slopes = state_slopes - np.outer(path.start_rate(start.centre), time_slopes)
    return path.state(middle_s, SUN).vector, path.transition @ state_slopes


def _sides_and_slopes(node: Node, scales: Floats) -> tuple[Sides, Sides]:
    count, nudges = len(scales), _NUDGE * np.maximum(np.abs(node.unknowns), 1)
    with np.errstate(all="ignore"):  # a wild step may give a radius below zero
        sides = node.sides(node.unknowns[:, None] + np.c_[np.diag(nudges), -np.diag(nudges), np.zeros(count)])
    if not all(np.isfinite(each).all() for each in sides):
        raise Unflyable
    slopes = ((each[..., :count] - each[..., count:-1]) * scales / (2 * nudges) for each in sides)
    return Sides(*(each[..., -1] for each in sides)), Sides(*slopes)
