"""The cost of a route and the margin of each constraint, at many points at once: the polish's inner loop.

A leg with a DSM is flown forward from its start and backward from its end. The two positions must match, and the two
velocities differ by the burn. So no transfer angle is singular. The last axis of every array runs over the points.
A constraint holds where its margin is positive. The points beside the first give the Jacobian, by forward differences.
"""

from itertools import accumulate, pairwise
from math import asin, copysign, inf, prod, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.intrinsics import call_at
from trajcat.compiled.jit import compiled, inlined, share
from trajcat.models import hyperbola
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.flyby import passage
from trajcat.models.hermite import along_cubic
from trajcat.models.hyperbola import Periapsis, burn_km_s, half_turn_rad
from trajcat.models.kernel.vectors import combined, dot, load, minus, norm, scaled, store
from trajcat.models.propagator import state_after
from trajcat.models.tours.mission import LEAST_VINF_KM_S
from trajcat.models.tours.routes.legs import DSM_SHARES
from trajcat.models.tours.routes.two_body import POLE

share(hyperbola)

# The unknowns of each stop and of the leg after it. Their units make the cost curve about equally in all.
DATE, SLACK, SHARE, OUTGOING, INCOMING, UNKNOWNS = 0, 1, 2, 3, 6, 9
UNIT_DAYS, UNIT_SHARE, UNIT_KM = 40.0, 0.4, 1e7
TOTAL, COST, MISSES = 0, 1, 2  # rows of the table of measures
# The margins of the whole route, of each leg, of each flyby and of each DSM, by the limit that they keep.
FLIGHT_TIME, LAUNCH_VINF, ARRIVAL_VINF, FIRST_LAUNCH, LAST_LAUNCH, LEAST_DLA, GREATEST_DLA = _OF_ROUTE = (
    range(7)
)
SHORTEST, LONGEST = _OF_LEG = range(2)
# A flyby costs |burn|, which has a corner. So it costs a slack variable in its place: slack ≥ burn, and slack ≥ −burn.
SLACK_OVER_BURN, SLACK_OVER_MINUS_BURN, FLYBY_BURN, TURN, LEAST_VINF, GREATEST_VINF = _OF_FLYBY = range(6)
DSM_BURN, EARLIEST, LATEST = _OF_DSM = range(3)
STEP = 1e-6  # of a difference quotient
SMOOTHING_KM_S = 2e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
LEAST_MARGIN = 1e-5  # so that the last correction stays within the limits; a launch date needs none
RULE = np.dtype(
    [
        ("dsm", int),  # its number among the legs with a DSM, or −1
        ("turns", int),
        ("branch", int),
        ("shortest_days", float),
        ("longest_days", float),
        ("max_dsm_km_s", float),
        ("least_periapsis_per_gm", float),  # at its start
    ]
)


class Bounds(NamedTuple):
    first_launch_day: float
    last_launch_day: float
    flight_days: float
    launch_vinf_km_s: float
    flyby_dv_km_s: float
    flyby_vinf_km_s: float
    arrival_vinf_km_s: float
    least_dla_rad: float = -inf
    greatest_dla_rad: float = inf


class Tracks(NamedTuple):
    """The bodies' states on some days. Cubic Hermite curves join them."""

    days: Floats  # (nodes,), rising
    states: Floats  # (bodies, 6, nodes)


class Model(NamedTuple):
    """All that does not change from point to point."""

    tracks: Tracks
    stops: Ints
    days: Floats  # of the stops, from which the unknown dates count
    rules: Records
    most: Bounds
    parking: Periapsis
    capture: Periapsis
    passes: Ints  # the kernel's, with a second row for whole turns


class Space(NamedTuple):
    """The flights at a point and beside it, and their measures."""

    points: Floats  # (stops, UNKNOWNS, n)
    days: Floats  # (stops, n)
    bodies: Floats  # (stops, 6, n)
    excess: Floats  # (legs, 2, 3, n): outgoing and incoming
    coasts: Floats  # (DSMs, 2, 6, n): at the burn, from the start and from the end
    # The total, the cost with slacks and smoothing, and then the rows that the other fields are views of.
    table: Floats
    misses: Floats  # (DSMs, 3, n), to be zero
    flyby_margins: Floats  # (flybys, 6, n)
    dsm_margins: Floats  # (DSMs, 3, n)
    leg_margins: Floats  # (legs, 2, n)
    route_margins: Floats  # (7, n)


def new_space(legs: int, dsms: int, count: int) -> Space:
    flights = (legs + 1, UNKNOWNS), (legs + 1,), (legs + 1, 6), (legs, 2, 3), (dsms, 2, 6)
    measures = (
        (dsms, 3),
        (legs - 1, len(_OF_FLYBY)),
        (dsms, len(_OF_DSM)),
        (legs, len(_OF_LEG)),
        (len(_OF_ROUTE),),
    )
    firsts = list(accumulate(map(prod, measures), initial=MISSES))
    table = np.empty((firsts[-1], count))
    views = (
        table[a:b].reshape(*shape, count) for (a, b), shape in zip(pairwise(firsts), measures, strict=True)
    )
    return Space._make([*(np.empty((*shape, count)) for shape in flights), table, *views])


@compiled
def tabulate(block: Any, model: Model, point: Floats, moved: Ints, space: Space) -> None:
    """At the point, and a step from it in each numbered unknown. What a step does not reach is not solved again."""
    for k in range(len(model.stops)):
        for n in range(len(moved) + 1):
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
        for n in range(len(moved) + 1):
            for end in range(2):
                store(space.excess[k, end], n, load(space.points[k, OUTGOING + 3 * end :], n))
        if rule.dsm < 0:
            _add_arc(block[0], model.passes[min(rule.turns, 1)], rule, space, k)
        else:
            _coast(space, k, rule.dsm)
    _measure(model, space)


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
def _add_arc(b: Any, passes: Ints, rule: Any, space: Space, k: int) -> None:
    """Three arcs serve all points: the first point's, and one with each date moved."""
    days, bodies = space.days, space.bodies
    b.gm, b.turns, b.branch = GM_SUN, rule.turns, rule.branch
    b.flight_s[:] = 0.0  # a lane with no time has no work
    for n in range(days.shape[1]):
        lane = _lane(days, k, n)
        store(b.r1, lane, load(bodies[k], n))
        store(b.r2, lane, load(bodies[k + 1], n))
        store(b.pole, lane, POLE)
        b.flight_s[lane] = (days[k + 1, n] - days[k, n]) * DAY_S
    for each in range(len(passes)):
        call_at(passes[each], b)
    for n in range(days.shape[1]):
        lane = _lane(days, k, n)
        for axis in range(3):
            space.excess[k, 0, axis, n] += b.v1[axis, lane] - bodies[k, 3 + axis, n]
            space.excess[k, 1, axis, n] += b.v2[axis, lane] - bodies[k + 1, 3 + axis, n]


@inlined
def _lane(days: Floats, k: int, n: int) -> int:
    return 1 if days[k, n] != days[k, 0] else 2 if days[k + 1, n] != days[k + 1, 0] else 0


@inlined
def _coast(space: Space, k: int, dsm: int) -> None:
    days, shares = space.days, space.points[k, SHARE]
    for end in range(2):
        body, excess, coasts = space.bodies[k + end], space.excess[k, end], space.coasts[dsm, end]
        for n in range(days.shape[1]):
            if n and _lane(days, k, n) == 0 and shares[n] == shares[0] and _is_as_first(excess, n):
                _as_first(coasts, n)
                continue
            seconds = (shares[n] * UNIT_SHARE - end) * (days[k + 1, n] - days[k, n]) * DAY_S
            velocity = combined(1.0, load(body[3:], n), 1.0, load(excess, n))
            position, velocity = state_after(GM_SUN, load(body, n), velocity, seconds)
            store(coasts, n, position)
            store(coasts[3:], n, velocity)


@inlined
def _is_as_first(vectors: Floats, n: int) -> bool:
    return bool(
        vectors[0, n] == vectors[0, 0] and vectors[1, n] == vectors[1, 0] and vectors[2, n] == vectors[2, 0]
    )


@inlined
def _measure(model: Model, space: Space) -> None:
    most, days = model.most, space.days
    for n in range(days.shape[1]):
        launch_km_s, arrival_km_s = norm(load(space.excess[0, 0], n)), norm(load(space.excess[-1, 1], n))
        total = burn_km_s(model.parking, launch_km_s**2)
        total += burn_km_s(model.capture, arrival_km_s**2) if model.capture.escape_km2_s2 >= 0 else 0.0
        space.table[TOTAL, n] = space.table[COST, n] = total
        dla_rad, margins = asin(space.excess[0, 0, 2, n] / launch_km_s), space.route_margins
        margins[FLIGHT_TIME, n] = (most.flight_days + days[0, n] - days[-1, n]) / UNIT_DAYS
        margins[LAUNCH_VINF, n] = most.launch_vinf_km_s - launch_km_s
        margins[ARRIVAL_VINF, n] = most.arrival_vinf_km_s - arrival_km_s
        margins[FIRST_LAUNCH, n] = (days[0, n] - most.first_launch_day) / UNIT_DAYS + LEAST_MARGIN
        margins[LAST_LAUNCH, n] = (most.last_launch_day - days[0, n]) / UNIT_DAYS + LEAST_MARGIN
        margins[LEAST_DLA, n] = dla_rad - most.least_dla_rad
        margins[GREATEST_DLA, n] = most.greatest_dla_rad - dla_rad
    for k in range(len(model.rules)):
        rule: Any = model.rules[k]
        for n in range(days.shape[1]):
            space.leg_margins[k, SHORTEST, n] = (days[k + 1, n] - days[k, n] - rule.shortest_days) / UNIT_DAYS
            space.leg_margins[k, LONGEST, n] = (rule.longest_days + days[k, n] - days[k + 1, n]) / UNIT_DAYS
        if k:
            _measure_flyby(most, rule, space, k)
        if rule.dsm >= 0:
            _measure_dsm(rule, space, k)


@inlined
def _measure_flyby(most: Bounds, rule: Any, space: Space, k: int) -> None:
    incoming, outgoing, margins = space.excess[k - 1, 1], space.excess[k, 0], space.flyby_margins[k - 1]
    least, first_burn = rule.least_periapsis_per_gm, 0.0
    for n in range(space.days.shape[1]):
        before, after, slack = load(incoming, n), load(outgoing, n), space.points[k, SLACK, n]
        into, onward = norm(before), norm(after)
        if n and _is_as_first(incoming, n) and _is_as_first(outgoing, n):
            burn, margins[TURN, n] = first_burn, margins[TURN, 0]
        else:
            turn, _, burn = passage(1.0, before, after)
            margins[TURN, n] = half_turn_rad(1.0, least, into) + half_turn_rad(1.0, least, onward) - turn
            first_burn = first_burn if n else burn
        margins[SLACK_OVER_BURN, n] = slack - copysign(burn, onward - into)
        margins[SLACK_OVER_MINUS_BURN, n] = slack + copysign(burn, onward - into)
        margins[FLYBY_BURN, n] = most.flyby_dv_km_s - slack
        margins[LEAST_VINF, n] = min(into, onward) - LEAST_VINF_KM_S
        margins[GREATEST_VINF, n] = most.flyby_vinf_km_s - max(into, onward)
        space.table[TOTAL, n] += burn
        space.table[COST, n] += slack


@inlined
def _measure_dsm(rule: Any, space: Space, k: int) -> None:
    ahead, behind, margins = space.coasts[rule.dsm, 0], space.coasts[rule.dsm, 1], space.dsm_margins[rule.dsm]
    first = minus(load(behind[3:], 0), load(ahead[3:], 0))
    for n in range(space.days.shape[1]):
        store(space.misses[rule.dsm], n, scaled(1 / UNIT_KM, minus(load(behind, n), load(ahead, n))))
        dsm = minus(load(behind[3:], n), load(ahead[3:], n))
        # The tangent at the first point. Beside a burn of no size, the root bends too sharply for a quotient.
        smoothed = (dot(first, dsm) + SMOOTHING_KM_S**2) / sqrt(dot(first, first) + SMOOTHING_KM_S**2)
        margins[DSM_BURN, n] = rule.max_dsm_km_s - smoothed
        margins[EARLIEST, n] = space.points[k, SHARE, n] - DSM_SHARES[0] / UNIT_SHARE
        margins[LATEST, n] = DSM_SHARES[1] / UNIT_SHARE - space.points[k, SHARE, n]
        space.table[TOTAL, n] += norm(dsm)
        space.table[COST, n] += smoothed
