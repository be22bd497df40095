"""The cheapest round trip for each launch date and total duration.

All dates lie on one lattice. Outbound legs are listed by launch date and return legs by the date of
return, each list in order of the lower bound on its Δv. A trip's bound is the sum of its legs', so the search
of a pair of lists stops as soon as that sum passes the best trip found. This is branch and bound.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints, Numbers, Records
from trajcat.models.jit import compiled, inlined
from trajcat.models.parking.bounds import LEG, Leg, describe, leg_bound_km_s
from trajcat.models.parking.burn_table import (
    new_burn_table,
    new_sums,
)
from trajcat.models.parking.choice import Choice, Parking, choose, unplanned
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.turn_table import new_turn_table, node_speeds_km_s, turn_costs_more

_TRIP = np.dtype(
    [
        (name, np.int64) for name in ("out", "back", "scheme")
    ]  # places in the two lists of legs, and in SCHEMES
    + [(name, np.float64) for name in ("parking_km_s", "turn_rad", "sigma_rad", "least_stay_s")]
)


class Stays(NamedTuple):
    first_s: float
    step_s: float
    number: int


class _Near(NamedTuple):
    """The pairs of legs whose flights are within some steps of these."""

    outbound: int
    inbound: int
    reach: int


_ALL_PAIRS, _NEAR_STEPS = _Near(0, 0, 2**62), 2


def new_parking(orbit: Orbit, schemes: Ints) -> Parking:
    speeds = node_speeds_km_s()[:, None]
    node_legs = sorted_legs(orbit, schemes, np.multiply.outer([1.0, 0.0, 0.0], speeds), 0 * speeds).ravel()
    return Parking(orbit, schemes, new_burn_table(), new_turn_table(), node_legs)


def sorted_legs(orbit: Orbit, schemes: Ints, excess_km_s: Floats, home_km_s: Floats) -> Records:
    """Legs by date and bound, from excess velocities (3, dates, flights). Unsolved legs come last."""
    legs = np.zeros(home_km_s.shape, LEG)
    legs["vinf"] = np.maximum(np.linalg.norm(excess_km_s, axis=0), 1e-12)
    legs["direction"] = np.moveaxis(excess_km_s / legs["vinf"], 0, -1)
    legs["home_km_s"], legs["flight"] = home_km_s, np.arange(home_km_s.shape[-1])
    _set_bounds(legs.reshape(-1), orbit, schemes)
    return np.take_along_axis(legs, np.argsort(legs["bound_km_s"], axis=1, kind="stable"), axis=1)


@compiled
def _set_bounds(legs: Records, orbit: Orbit, schemes: Ints) -> None:
    for n in range(len(legs)):
        leg: Leg = legs[n]
        leg.bound_km_s = inf
        if leg.vinf + leg.home_km_s < inf:
            describe(leg, orbit)
            for scheme in schemes:
                leg.bound_km_s = min(leg.bound_km_s, leg.home_km_s + leg_bound_km_s(scheme, orbit, leg))


@inlined
def _cos_turn(out: Leg, back: Leg) -> float:
    a, b = out.direction, back.direction
    return float(min(max(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], -1.0), 1.0))


@compiled
def _scan(
    parking: Parking,
    sums: Numbers,
    outs: Records,
    backs: Records,
    stays: Stays,
    duration: int,
    limit: float,
    exact: bool,
    near: _Near,
) -> tuple[Choice, int, int]:
    """The best pair of legs under the limit, and their places in the two lists."""
    best, best_out, best_back = unplanned(limit, -1), 0, 0
    for i in range(len(outs)):
        out: Leg = outs[i]
        rest = duration - out.flight  # steps for the stay and the return to share
        if abs(out.flight - near.outbound) > near.reach or not 0 <= rest < stays.number + len(backs) - 1:
            continue
        for k in range(len(backs)):
            back: Leg = backs[k]
            spare_km_s = best.total_km_s - out.bound_km_s - back.bound_km_s
            if not spare_km_s > 0:
                break
            if abs(back.flight - near.inbound) > near.reach or not 0 <= rest - back.flight < stays.number:
                continue
            cos_turn = _cos_turn(out, back)
            if not turn_costs_more(parking, sums, out, back, cos_turn, spare_km_s):
                stay_s = stays.first_s + (rest - back.flight) * stays.step_s
                choice = choose(parking, sums, out, back, cos_turn, stay_s, best.total_km_s, exact)
                if choice.scheme >= 0:
                    best, best_out, best_back = choice, i, k
    return best, best_out, best_back


def best_trips(parking: Parking, outs: Records, backs: Records, stays: Stays) -> Records:
    """The best trip of one launch date, by duration. Where there is none, its scheme is −1.

    `outs` are that date's legs, and `backs[n]` those that end a trip n steps longer than the shortest.
    """
    trips = np.zeros(len(backs), _TRIP)
    _find_trips(parking, new_sums(), outs, backs, stays, trips)
    return trips


@compiled
def _find_trips(
    parking: Parking, sums: Numbers, outs: Records, backs: Records, stays: Stays, trips: Records
) -> None:
    # Numba would compile anew for each literal.
    bounds_only, exact = bool(np.bool_(False)), bool(np.bool_(True))
    near = _ALL_PAIRS
    for n in range(len(backs)):
        trip: Any = trips[n]
        trip.scheme = -1
        # The true cost of a pair that is nearly the best spares planning most others. The pair with the lowest
        # bound is one, and it seldom lies far from the best of the duration before.
        likely, i, k = _scan(parking, sums, outs, backs[n], stays, n, inf, bounds_only, near)
        if likely.scheme < 0:
            likely, i, k = _scan(parking, sums, outs, backs[n], stays, n, inf, bounds_only, _ALL_PAIRS)
        if likely.scheme < 0:
            continue
        out: Leg = outs[i]
        back: Leg = backs[n, k]
        stay_s = stays.first_s + (n - out.flight - back.flight) * stays.step_s
        best = choose(parking, sums, out, back, _cos_turn(out, back), stay_s, inf, exact)
        better, j, m = _scan(parking, sums, outs, backs[n], stays, n, best.total_km_s, exact, _ALL_PAIRS)
        if better.scheme >= 0:
            best, i, k = better, j, m
        near = _Near(outs[i].flight, backs[n, k].flight, _NEAR_STEPS)
        trip.out, trip.back, trip.scheme, trip.parking_km_s = i, k, best.scheme, best.parking_km_s
        trip.turn_rad, trip.sigma_rad, trip.least_stay_s = best.turn_rad, best.sigma_rad, best.least_stay_s
