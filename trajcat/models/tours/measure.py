"""The cost of a route and its distance from each limit, at many points at once: the polish's inner loop.

A leg with a DSM is flown forward from its start and backward from its end. The two positions must match, and the two
velocities differ by the burn. So no transfer angle is singular. The last axis of every array runs over the points.
"""

from math import asin, copysign, inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.models import hyperbola
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.flyby import passage
from trajcat.models.hyperbola import Periapsis, burn_km_s, half_turn_rad
from trajcat.models.intrinsics import call_at
from trajcat.models.jit import compiled, share
from trajcat.models.kernel.lanes import LANES
from trajcat.models.kernel.vectors import dot, load, minus, norm, store
from trajcat.models.tours.legs import DSM_SHARES, POLE
from trajcat.models.tours.mission import LEAST_VINF_KM_S

share(hyperbola)

# The unknowns of each stop and of the leg after it. Their units make the cost curve about equally in all.
DATE, SLACK, SHARE, OUTGOING, INCOMING, UNKNOWNS = 0, 1, 2, 3, 6, 9
UNIT_DAYS, UNIT_SHARE, UNIT_KM = 40.0, 0.4, 1e7
SMOOTHING_KM_S = 2e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
MARGIN = 1e-5  # the least room, so that the last correction stays within the limits; a launch date needs none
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


class Flight(NamedTuple):
    points: Floats  # (stops, UNKNOWNS, n)
    days: Floats  # (stops, n)
    bodies: Floats  # (stops, 6, n)
    outgoing: Floats  # (legs, 3, n)
    incoming: Floats
    coasts: Floats  # (6, DSMs, 2, n): from the start and from the end
    coast_s: Floats


class Measures(NamedTuple):
    total_km_s: Floats
    cost: Floats  # with slacks and smoothing
    misses: Floats  # (DSMs, 3, n), to be zero
    flyby_rooms: Floats  # (flybys, 6, n); each room is a distance from a limit
    dsm_rooms: Floats  # (DSMs, 3, n)
    leg_rooms: Floats  # (legs, 2, n)
    route_rooms: Floats  # (7, n)


@compiled
def start_legs(block: Any, passes: Ints, rules: Records, flight: Flight) -> None:
    """Solve each Lambert arc, and set up the coasts of the other legs. `passes` has a row for whole turns."""
    b, (points, days, bodies, outgoing, incoming, coasts, coast_s) = block[0], flight
    count = days.shape[1]
    for k in range(len(rules)):
        rule: Any = rules[k]
        for n in range(count):
            for axis in range(3):
                outgoing[k, axis, n], incoming[k, axis, n] = (
                    points[k, OUTGOING + axis, n],
                    points[k, INCOMING + axis, n],
                )
            if rule.dsm >= 0:
                for end in range(2):
                    share_to_go = points[k, SHARE, n] * UNIT_SHARE - end
                    coast_s[rule.dsm, end, n] = share_to_go * (days[k + 1, n] - days[k, n]) * DAY_S
                    for axis in range(3):
                        excess = incoming[k, axis, n] if end else outgoing[k, axis, n]
                        coasts[axis, rule.dsm, end, n] = bodies[k + end, axis, n]
                        coasts[3 + axis, rule.dsm, end, n] = bodies[k + end, 3 + axis, n] + excess

        b.gm, b.turns, b.branch = GM_SUN, rule.turns, rule.branch
        for done in range(0, count if rule.dsm < 0 else 0, LANES):
            for lane in range(LANES):
                n = min(done + lane, count - 1)
                store(b.r1, lane, load(bodies[k], n))
                store(b.r2, lane, load(bodies[k + 1], n))
                store(b.pole, lane, POLE)
                b.flight_s[lane] = (days[k + 1, n] - days[k, n]) * DAY_S
            for step in range(passes.shape[1]):
                call_at(passes[min(rule.turns, 1), step], b)
            for n in range(done, min(done + LANES, count)):
                for axis in range(3):
                    outgoing[k, axis, n] += b.v1[axis, n - done] - bodies[k, 3 + axis, n]
                    incoming[k, axis, n] += b.v2[axis, n - done] - bodies[k + 1, 3 + axis, n]


@compiled
def measure(
    rules: Records, most: Bounds, parking: Periapsis, capture: Periapsis, flight: Flight, out: Measures
) -> None:
    """After the coasts. All points but the first lie beside it, for difference quotients."""
    points, days, _, outgoing, incoming, coasts, _ = flight
    for n in range(days.shape[1]):
        launch_km_s, arrival_km_s = norm(load(outgoing[0], n)), norm(load(incoming[-1], n))
        total = burn_km_s(parking, launch_km_s**2)
        total += burn_km_s(capture, arrival_km_s**2) if capture.escape_km2_s2 >= 0 else 0.0
        cost = total
        out.route_rooms[0, n] = (most.flight_days + days[0, n] - days[-1, n]) / UNIT_DAYS
        out.route_rooms[1, n] = most.launch_vinf_km_s - launch_km_s
        out.route_rooms[2, n] = most.arrival_vinf_km_s - arrival_km_s
        out.route_rooms[3, n] = (days[0, n] - most.first_launch_day) / UNIT_DAYS + MARGIN
        out.route_rooms[4, n] = (most.last_launch_day - days[0, n]) / UNIT_DAYS + MARGIN
        dla_rad = asin(outgoing[0, 2, n] / launch_km_s)
        out.route_rooms[5, n] = dla_rad - most.least_dla_rad
        out.route_rooms[6, n] = most.greatest_dla_rad - dla_rad
        for k in range(len(rules)):
            rule: Any = rules[k]
            out.leg_rooms[k, 0, n] = (days[k + 1, n] - days[k, n] - rule.shortest_days) / UNIT_DAYS
            out.leg_rooms[k, 1, n] = (rule.longest_days + days[k, n] - days[k + 1, n]) / UNIT_DAYS
            if k:
                before, after, slack = load(incoming[k - 1], n), load(outgoing[k], n), points[k, SLACK, n]
                (turn, _, burn), into, onward = passage(1.0, before, after), norm(before), norm(after)
                least, rooms = rule.least_periapsis_per_gm, out.flyby_rooms[k - 1]
                rooms[0, n] = slack - copysign(burn, onward - into)
                rooms[1, n] = slack + copysign(burn, onward - into)
                rooms[2, n] = most.flyby_dv_km_s - slack
                rooms[3, n] = half_turn_rad(1.0, least, into) + half_turn_rad(1.0, least, onward) - turn
                rooms[4, n] = min(into, onward) - LEAST_VINF_KM_S
                rooms[5, n] = most.flyby_vinf_km_s - max(into, onward)
                total, cost = total + burn, cost + slack
            if rule.dsm >= 0:
                ahead, behind, rooms = coasts[:, rule.dsm, 0], coasts[:, rule.dsm, 1], out.dsm_rooms[rule.dsm]
                for axis in range(3):
                    out.misses[rule.dsm, axis, n] = (behind[axis, n] - ahead[axis, n]) / UNIT_KM
                first, dsm = (
                    minus(load(behind[3:], 0), load(ahead[3:], 0)),
                    minus(load(behind[3:], n), load(ahead[3:], n)),
                )
                # The tangent at the first point. Beside a burn of no size, the root bends too sharply for a quotient.
                smoothed = (dot(first, dsm) + SMOOTHING_KM_S**2) / sqrt(dot(first, first) + SMOOTHING_KM_S**2)
                rooms[0, n] = rule.max_dsm_km_s - smoothed
                rooms[1, n] = points[k, SHARE, n] - DSM_SHARES[0] / UNIT_SHARE
                rooms[2, n] = DSM_SHARES[1] / UNIT_SHARE - points[k, SHARE, n]
                total, cost = total + norm(dsm), cost + smoothed
        out.total_km_s[n], out.cost[n] = total, cost
