"""The cheapest round trip for each launch date and total duration.

All dates lie on one lattice. Outbound legs are listed by launch date and return legs by the date of return, each list
in order of the lower bound on its Δv; and so are the routes of each leg (see `routes`). A trip's bound is the sum of
its two routes', so the search of a list stops as soon as that sum passes the best trip found. This is branch and bound.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Ints, Numbers, Records
from trajcat.models.hyperbola import period_s
from trajcat.models.parking.bounds import Leg
from trajcat.models.parking.burn_table import new_burn_table, new_sums
from trajcat.models.parking.choice import BestScheme, Parking, choose, unplanned
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.names import LOW_CIRCULAR, OPTIMUM_CIRCULAR
from trajcat.models.parking.routes import LegRoutes, described_ends
from trajcat.models.parking.turn_table import new_turn_table, node_speeds_km_s, turn_costs_more

TRIP = np.dtype(
    [(name, np.int64) for name in ("out", "back", "scheme")]  # places among the routes, and in SCHEMES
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


def new_parking(orbit: ParkingEllipse, schemes: Ints) -> Parking:
    node_legs = described_ends(orbit, schemes, np.multiply.outer([1.0, 0.0, 0.0], node_speeds_km_s()))
    return Parking(orbit, schemes, new_burn_table(), new_turn_table(), node_legs)


@inlined
def cos_turn_of(out: Leg, back: Leg) -> float:
    a, b = out.direction, back.direction
    return float(min(max(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], -1.0), 1.0))


@inlined
def _shortest_stay_s(parking: Parking) -> float:
    """No scheme fits a shorter stay: all but the circles go once round the ellipse."""
    for scheme in parking.schemes:
        if scheme in (LOW_CIRCULAR, OPTIMUM_CIRCULAR):
            return 0.0
    return period_s(parking.orbit.gm, parking.orbit.periapsis_km, parking.orbit.apoapsis_km)


@compiled
def _best_pair(
    parking: Parking,
    sums: Numbers,
    outs: LegRoutes,
    backs: LegRoutes,
    stays: Stays,
    launch: int,
    duration: int,
    limit_km_s: float,
    exact: bool,
    near: _Near,
) -> tuple[BestScheme, int, int]:
    """The best pair of routes under the limit, and their places."""
    best, best_out, best_back = unplanned(limit_km_s, -1), 0, 0
    out_legs, back_legs = outs.flights[launch], backs.flights[launch + duration]
    shortest_stay_s = _shortest_stay_s(parking)
    for j in range(len(out_legs)):
        out_leg: Any = out_legs[j]
        rest = duration - out_leg.flight  # steps for the stay and the return to share
        if (
            abs(out_leg.flight - near.outbound) > near.reach
            or not 0 <= rest < stays.number + len(back_legs) - 1
        ):
            continue
        for i in range(out_leg.first, out_leg.stop):
            out: Any = outs.routes[i]
            if not best.total_km_s - out.bound_km_s - back_legs[0].bound_km_s > 0:
                break
            arrival: Leg = outs.ends[out.end]
            for m in range(len(back_legs)):
                back_leg: Any = back_legs[m]
                if not best.total_km_s - out.bound_km_s - back_leg.bound_km_s > 0:
                    break
                stay = rest - back_leg.flight
                if abs(back_leg.flight - near.inbound) > near.reach or not 0 <= stay < stays.number:
                    continue
                stay_s = stays.first_s + stay * stays.step_s
                if stay_s < shortest_stay_s:  # with no trip to beat, every pair of routes would be tried
                    continue
                for k in range(back_leg.first, back_leg.stop):
                    back: Any = backs.routes[k]
                    spare_km_s = best.total_km_s - out.bound_km_s - back.bound_km_s
                    if not spare_km_s > 0:
                        break
                    departure: Leg = backs.ends[back.end]
                    cos_turn = cos_turn_of(arrival, departure)
                    if turn_costs_more(parking, sums, arrival, departure, cos_turn, spare_km_s):
                        continue
                    burns_km_s = out.burns_km_s + back.burns_km_s
                    choice = choose(
                        parking,
                        sums,
                        arrival,
                        departure,
                        burns_km_s,
                        cos_turn,
                        stay_s,
                        best.total_km_s,
                        exact,
                    )
                    if choice.scheme >= 0:
                        best, best_out, best_back = choice, i, k
    return best, best_out, best_back


def best_trips(
    parking: Parking, outs: LegRoutes, backs: LegRoutes, stays: Stays, launch: int, durations: slice
) -> Records:
    """The best trip of one launch date, for each of some durations. Where there is none, its scheme is −1.

    A trip n steps longer than the shortest returns on date `launch` + n of `backs`.
    """
    trips = np.zeros(durations.stop - durations.start, TRIP)
    _find_trips(parking, new_sums(), outs, backs, stays, launch, durations.start, trips)
    return trips


@compiled
def _find_trips(
    parking: Parking,
    sums: Numbers,
    outs: LegRoutes,
    backs: LegRoutes,
    stays: Stays,
    launch: int,
    shortest: int,
    trips: Records,
) -> None:
    # Numba would compile anew for each literal.
    bounds_only, exact = bool(np.bool_(False)), bool(np.bool_(True))
    near = _ALL_PAIRS
    for n in range(shortest, shortest + len(trips)):
        trip: Any = trips[n - shortest]
        trip.scheme = -1
        # The true cost of a pair that is nearly the best spares planning most others. The pair with the lowest
        # bound is one, and it seldom lies far from the best of the duration before.
        likely, i, k = _best_pair(parking, sums, outs, backs, stays, launch, n, inf, bounds_only, near)
        if likely.scheme < 0:
            likely, i, k = _best_pair(
                parking, sums, outs, backs, stays, launch, n, inf, bounds_only, _ALL_PAIRS
            )
        if likely.scheme < 0:
            continue
        out: Any = outs.routes[i]
        back: Any = backs.routes[k]
        arrival, departure = outs.ends[out.end], backs.ends[back.end]
        burns_km_s, cos_turn = out.burns_km_s + back.burns_km_s, cos_turn_of(arrival, departure)
        stay_s = stays.first_s + (n - out.flight - back.flight) * stays.step_s
        best = choose(parking, sums, arrival, departure, burns_km_s, cos_turn, stay_s, inf, exact)
        better, j, m = _best_pair(
            parking, sums, outs, backs, stays, launch, n, best.total_km_s, exact, _ALL_PAIRS
        )
        if better.scheme >= 0:
            best, i, k = better, j, m
        near = _Near(outs.routes[i].flight, backs.routes[k].flight, _NEAR_STEPS)
        trip.out, trip.back, trip.scheme, trip.parking_km_s = i, k, best.scheme, best.parking_km_s
        trip.turn_rad, trip.sigma_rad, trip.least_stay_s = best.turn_rad, best.sigma_rad, best.least_stay_s
