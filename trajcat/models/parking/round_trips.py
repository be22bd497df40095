"""The cheapest round trip for each launch date and total duration.

All dates lie on one lattice. Outbound legs are listed by launch date and return legs by the date of
return, each list in order of its floor. A trip's floor is the sum of its legs', so the search of a
pair of lists stops as soon as that sum passes the best trip found.
"""

from math import acos, inf, nan
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints
from trajcat.models.jit import compiled
from trajcat.models.parking.bounds import LEG, Leg, Legs, describe, leg_floor, turn_floor
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.names import OFF_PERIAPSIS
from trajcat.models.parking.schemes import Stop, far_side_sigma, off_periapsis, plan, total_km_s
from trajcat.models.parking.turn_table import off_periapsis_floor

FOUND = ("out", "back", "scheme", "parking_km_s", "turn_rad", "sigma_rad", "least_stay_s")
_TIE_KM_S = 1e-9  # of two schemes that cost the same, the first listed is kept


class Stays(NamedTuple):
    first_s: float
    step_s: float
    number: int


class _Choice(NamedTuple):
    total_km_s: float
    scheme: int
    parking_km_s: float
    turn_rad: float
    sigma_rad: float
    least_stay_s: float


def sorted_legs(orbit: Orbit, schemes: Ints, excess_km_s: Floats, home_km_s: Floats) -> Legs:
    """Legs by date and floor, from excess velocities (3, dates, flights). Unsolved legs come last."""
    legs = np.zeros(home_km_s.shape, LEG)
    legs["vinf"] = np.maximum(np.linalg.norm(excess_km_s, axis=0), 1e-12)
    legs["direction"] = np.moveaxis(excess_km_s / legs["vinf"], 0, -1)
    legs["home_km_s"], legs["flight"] = home_km_s, np.arange(home_km_s.shape[-1])
    _set_floors(legs.reshape(-1), orbit, schemes)
    return np.take_along_axis(legs, np.argsort(legs["floor"], axis=1, kind="stable"), axis=1)


@compiled
def _set_floors(legs: Legs, orbit: Orbit, schemes: Ints) -> None:
    for n in range(len(legs)):
        leg: Leg = legs[n]
        leg.floor = inf
        if leg.vinf + leg.home_km_s < inf:
            describe(leg, orbit)
            for scheme in schemes:
                leg.floor = min(leg.floor, leg.home_km_s + leg_floor(scheme, orbit, leg))


@compiled
def _choose(
    orbit: Orbit, schemes: Ints, table: Floats, out: Leg, back: Leg, stay_s: float, limit: float, exact: bool
) -> _Choice:
    """The cheapest scheme under the limit that fits the stay; or, if not `exact`, the lowest floor."""
    a, b = out.direction, back.direction
    cos_turn = min(max(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], -1.0), 1.0)
    stop = Stop(orbit, out.vinf, back.vinf, acos(cos_turn))
    home = out.home_km_s + back.home_km_s
    best = _Choice(limit, -1, nan, nan, nan, nan)
    for scheme in schemes:
        base = home + leg_floor(scheme, orbit, out) + leg_floor(scheme, orbit, back)
        if base >= best.total_km_s:
            continue
        base += turn_floor(scheme, stop, out, back, cos_turn, stay_s)
        sigma = stop.turn_rad - out.half_turn - back.half_turn
        for side in range(2 if scheme == OFF_PERIAPSIS else 1):
            floor = base
            if scheme == OFF_PERIAPSIS and base < best.total_km_s:
                sigma = far_side_sigma(stop.turn_rad, sigma) if side else sigma
                floor += off_periapsis_floor(table, orbit, out.place, back.place, sigma)
            if floor >= best.total_km_s - _TIE_KM_S:
                continue
            if not exact:
                best = _Choice(floor, scheme, nan, nan, nan, nan)
                continue
            found = off_periapsis(stop, sigma) if scheme == OFF_PERIAPSIS else plan(scheme, stop)
            total = home + total_km_s(found)
            if total < best.total_km_s - _TIE_KM_S and found.least_stay_s <= stay_s:
                best = _Choice(
                    total, scheme, total_km_s(found), stop.turn_rad, found.sigma_rad, found.least_stay_s
                )
    return best


@compiled
def _scan(
    orbit: Orbit,
    schemes: Ints,
    table: Floats,
    outs: Legs,
    backs: Legs,
    stays: Stays,
    duration: int,
    limit: float,
    exact: bool,
) -> tuple[_Choice, int, int]:
    """The best pair of legs under the limit, and their places in the two lists."""
    best, best_out, best_back = _Choice(limit, -1, nan, nan, nan, nan), 0, 0
    for i in range(len(outs)):
        out: Leg = outs[i]
        rest = duration - out.flight  # steps for the stay and the return to share
        if not 0 <= rest < stays.number + len(backs) - 1:
            continue
        for k in range(len(backs)):
            back: Leg = backs[k]
            if out.floor + back.floor >= best.total_km_s:
                break
            if 0 <= rest - back.flight < stays.number:
                stay_s = stays.first_s + (rest - back.flight) * stays.step_s
                choice = _choose(orbit, schemes, table, out, back, stay_s, best.total_km_s, exact)
                if choice.scheme >= 0:
                    best, best_out, best_back = choice, i, k
    return best, best_out, best_back


@compiled
def best_trips(orbit: Orbit, schemes: Ints, table: Floats, outs: Legs, backs: Legs, stays: Stays) -> Floats:
    """The FOUND values for one launch date, by duration; NaN where there is no trip.

    `outs` are that date's legs, and `backs[n]` those that end a trip n steps longer than the shortest.
    """
    floors_only, exact = (
        bool(np.bool_(False)),
        bool(np.bool_(True)),
    )  # Numba would compile anew for each literal
    found = np.full((len(FOUND), len(backs)), nan)
    for n in range(len(backs)):
        # The pair with the lowest floor is nearly the best, so its true cost spares planning most others.
        hope, i, k = _scan(orbit, schemes, table, outs, backs[n], stays, n, inf, floors_only)
        if hope.scheme < 0:
            continue
        out: Leg = outs[i]
        back: Leg = backs[n, k]
        stay_s = stays.first_s + (n - out.flight - back.flight) * stays.step_s
        best = _choose(orbit, schemes, table, out, back, stay_s, inf, exact)
        better, j, m = _scan(orbit, schemes, table, outs, backs[n], stays, n, best.total_km_s, exact)
        if better.scheme >= 0:
            best, i, k = better, j, m
        if best.scheme >= 0:
            values = (
                float(i),
                float(k),
                float(best.scheme),
                best.parking_km_s,
                best.turn_rad,
                best.sigma_rad,
                best.least_stay_s,
            )
            for row in range(len(values)):
                found[row, n] = values[row]
    return found
