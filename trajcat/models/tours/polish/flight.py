"""The legs of a route, at a point and beside it.

A leg with a DSM is flown forward from its start and backward from its end. The two positions must match, and the two
velocities differ by the burn. So no transfer angle is singular.
"""

from typing import Any

from trajcat.compiled.intrinsics import call_at
from trajcat.compiled.jit import inlined
from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.hermite import along_cubic
from trajcat.models.kernel.vectors import Vector, combined, cross, load, store
from trajcat.models.propagator import state_after
from trajcat.models.tours.polish.model import (
    DATE,
    NO_DSM,
    OUTGOING,
    SHARE,
    STEP,
    UNIT_DAYS,
    UNIT_SHARE,
    UNKNOWNS,
    Model,
    Space,
    Tracks,
)
from trajcat.models.tours.routes.two_body import POLE


@inlined
def fly(block: Any, model: Model, point: Floats, moved: Ints, space: Space) -> None:
    """At the point, and a step from it in each numbered unknown. What a step does not reach is not solved again."""
    count = len(moved) + 1
    for k in range(len(model.stops)):
        for n in range(count):
            for j in range(UNKNOWNS):
                number = k * UNKNOWNS + j
                space.points[k, j, n] = point[number] + STEP * (n > 0 and moved[n - 1] == number)
            space.days[k, n] = model.days[k] + UNIT_DAYS * space.points[k, DATE, n]
            if n and space.days[k, n] == space.days[k, 0]:
                _as_first(space.bodies[k], n)
            else:
                _place(model.tracks, model.stops[k], space.days[k, n], space.bodies[k], n)
    for k in range(len(model.rules)):
        rule: Any = model.rules[k]
        for n in range(count):
            for end in range(2):
                excess = load(space.points[k, OUTGOING + 3 * end :], n)
                turn_rad = model.rates_rad[k + end] * space.points[k + end, DATE, n] if rule.dsm >= 0 else 0.0
                store(space.excess[k, end], n, _turned(excess, turn_rad))
        if rule.dsm == NO_DSM:
            _add_arc(block[0], model.passes[min(rule.turns, 1)], rule, space, k, count)
        elif rule.dsm >= 0:
            _coast(space, k, rule.dsm, count)


@inlined
def _turned(excess: Vector, angle_rad: float) -> Vector:
    """About the ecliptic's pole, by nearly this angle (Cayley's formula).

    As a date moves, a V∞ that turns with its planet keeps its orbit's shape. That straightens the problem's valleys.
    """
    half, across = angle_rad / 2, cross(POLE, excess)
    return combined(1.0, excess, 2 * half / (1 + half**2), combined(1.0, across, half, cross(POLE, across)))


@inlined
def _as_first(rows: Floats, n: int) -> None:
    for row in range(len(rows)):
        rows[row, n] = rows[row, 0]


@inlined
def _place(tracks: Tracks, body: int, day: float, states: Floats, n: int) -> None:
    """Outside the track's days, the body waits at its end."""
    days, nodes = tracks.days, tracks.states[body]
    low, high = 0, len(days) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if days[middle] <= day else (low, middle)
    u = min(max((day - days[low]) / (days[high] - days[low]), 0.0), 1.0)
    seconds = (days[high] - days[low]) * DAY_S
    for axis in range(3):
        states[axis, n], slope = along_cubic(nodes, low, axis, seconds, u)
        states[axis + 3, n] = slope / seconds


@inlined
def _add_arc(b: Any, passes: Ints, rule: Any, space: Space, k: int, count: int) -> None:
    """Three arcs serve all points: the first point's, and one with each date moved."""
    days, bodies = space.days, space.bodies
    b.gm, b.turns, b.branch = GM_SUN, rule.turns, rule.branch
    b.flight_s[:] = 0.0  # a lane with no time has no work
    for n in range(count):
        lane = _lane(days, k, n)
        store(b.r1, lane, load(bodies[k], n))
        store(b.r2, lane, load(bodies[k + 1], n))
        store(b.pole, lane, POLE)
        b.flight_s[lane] = (days[k + 1, n] - days[k, n]) * DAY_S
    for each in range(len(passes)):
        call_at(passes[each], b)
    for n in range(count):
        lane = _lane(days, k, n)
        for axis in range(3):
            space.excess[k, 0, axis, n] += b.v1[axis, lane] - bodies[k, 3 + axis, n]
            space.excess[k, 1, axis, n] += b.v2[axis, lane] - bodies[k + 1, 3 + axis, n]


@inlined
def _lane(days: Floats, k: int, n: int) -> int:
    return 1 if days[k, n] != days[k, 0] else 2 if days[k + 1, n] != days[k + 1, 0] else 0


@inlined
def _coast(space: Space, k: int, dsm: int, count: int) -> None:
    days, shares = space.days, space.points[k, SHARE]
    for end in range(2):
        body, excess, coasts = space.bodies[k + end], space.excess[k, end], space.coasts[dsm, end]
        for n in range(count):
            if n and _lane(days, k, n) == 0 and shares[n] == shares[0] and is_as_first(excess, n):
                _as_first(coasts, n)
                continue
            seconds = (shares[n] * UNIT_SHARE - end) * (days[k + 1, n] - days[k, n]) * DAY_S
            velocity = combined(1.0, load(body[3:], n), 1.0, load(excess, n))
            position, velocity = state_after(GM_SUN, load(body, n), velocity, seconds)
            store(coasts, n, position)
            store(coasts[3:], n, velocity)


@inlined
def is_as_first(vectors: Floats, n: int) -> bool:
    return bool(
        vectors[0, n] == vectors[0, 0] and vectors[1, n] == vectors[1, 0] and vectors[2, n] == vectors[2, 0]
    )
