"""The routes of one leg of a round trip, in the order in which the search tries them.

A leg is fixed by its date at home and its flight time. A route is one way to fly it: direct, or past a planet on
some date. Routes differ in their burns on the way, and in their excess velocity at the target. What parking costs
depends on that vector and on the other leg's, so no route of a leg is the best for all trips, and all are kept.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.parking.bounds import LEG, Leg, describe, leg_bound_km_s
from trajcat.models.parking.conics import ParkingEllipse

ROUTE = np.dtype(
    [
        ("bound_km_s", np.float64),  # the least that it adds to a trip, with any scheme allowed
        ("burns_km_s", np.float64),  # at home, and at its flyby
        ("end", np.int64),  # its place in `LegRoutes.ends`
        ("flight", np.int64),  # its place in the range of flight times
    ]
)
# The routes of one date and flight time are routes[first:stop], and its bound is the least of theirs.
FLIGHT = np.dtype([("bound_km_s", np.float64), *((name, np.int64) for name in ("flight", "first", "stop"))])


class LegRoutes(NamedTuple):
    """All routes out, or all routes home."""

    flights: Records  # by date at home, and then by bound
    routes: Records  # by date at home, by flight time, and then by bound
    ends: Records  # of LEG; the routes that share their arc at the target share one


def bare_ends(excess_km_s: Floats) -> Records:
    """A record of LEG for each excess velocity at the target."""
    ends = np.zeros(excess_km_s.shape[1], LEG)
    ends["vinf"] = np.maximum(np.linalg.norm(excess_km_s, axis=0), 1e-12)
    ends["direction"] = (excess_km_s / ends["vinf"]).T
    return ends


def described_ends(orbit: ParkingEllipse, schemes: Ints, excess_km_s: Floats) -> Records:
    """With the least that each can cost. An unsolved one has an infinite bound."""
    ends = bare_ends(excess_km_s)
    _set_bounds(ends, orbit, schemes)
    return ends


@compiled
def _set_bounds(ends: Records, orbit: ParkingEllipse, schemes: Ints) -> None:
    for n in range(len(ends)):
        leg: Leg = ends[n]
        leg.bound_km_s = inf
        if leg.vinf < inf:
            describe(leg, orbit)
            for scheme in schemes:
                leg.bound_km_s = min(leg.bound_km_s, leg_bound_km_s(scheme, orbit, leg))


def sorted_routes(
    ends: Records, shape: tuple[int, int], *, leg: Ints, end: Ints, burns_km_s: Floats
) -> LegRoutes:
    """`shape` counts the dates and the flight times, and `leg` is each route's flat index in it."""
    routes = np.empty(len(leg), ROUTE)
    routes["bound_km_s"] = burns_km_s + ends["bound_km_s"][end]
    routes["burns_km_s"], routes["end"], routes["flight"] = burns_km_s, end, leg % shape[1]
    routes = routes[np.lexsort((routes["bound_km_s"], leg))]

    flights = np.empty(shape, FLIGHT)
    counts = np.bincount(leg, minlength=flights.size).reshape(shape)
    flights["flight"], flights["stop"] = np.arange(shape[1]), counts.cumsum().reshape(shape)
    flights["first"], flights["bound_km_s"] = flights["stop"] - counts, inf
    flights["bound_km_s"][counts > 0] = routes["bound_km_s"][flights["first"][counts > 0]]
    order = np.argsort(flights["bound_km_s"], axis=1, kind="stable")
    return LegRoutes(np.take_along_axis(flights, order, axis=1), routes, ends)


def joined(parts: Sequence[LegRoutes]) -> LegRoutes:
    """The routes of runs of dates that follow each other, and have the same ends."""
    flights = np.concatenate([part.flights for part in parts])
    earlier = np.cumsum([0, *(len(part.routes) for part in parts[:-1])])
    for name in ("first", "stop"):
        flights[name] += np.repeat(earlier, [len(part.flights) for part in parts])[:, None]
    return LegRoutes(flights, np.concatenate([part.routes for part in parts]), parts[0].ends)
