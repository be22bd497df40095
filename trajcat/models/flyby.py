"""A gravity assist: two hyperbolas that share a periapsis, with one burn there to change from one to the other.

At a periapsis r, each bends the path by its half-turn δ, with sin δ = 1/e and e = 1 + r V∞²/GM (see `hyperbola`).
The turn between the two excess velocities fixes r: turn = δ_in + δ_out. A higher pass bends less, so a flyby is
possible if turn ≤ δ_in + δ_out at the least periapsis allowed.
"""

from math import asin, atan2, inf, sin, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import allocating, compiled, inlined
from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.kernel.vectors import Vector, cross, dot, load, norm

_LEAST_TURN_RAD = 1e-12  # with no turn at all, the periapsis would be infinite


class Hyperbola(NamedTuple):
    """An excess velocity, and its hyperbola at the least periapsis. A record of HYPERBOLA serves as well."""

    x: float
    y: float
    z: float
    vinf: float
    sin_delta: float
    cos_delta: float
    periapsis_km_s: float


HYPERBOLA = np.dtype([(name, float) for name in Hyperbola._fields])


@inlined
def tightest(gm: float, least_periapsis_km: float, excess: Vector) -> Hyperbola:
    squared = dot(excess, excess)
    sine = gm / (gm + least_periapsis_km * squared)
    periapsis_km_s = sqrt(squared + 2 * gm / least_periapsis_km)
    return Hyperbola(excess[0], excess[1], excess[2], sqrt(squared), sine, sqrt(1 - sine**2), periapsis_km_s)


@inlined
def store_hyperbola(row: Any, hyperbola: Hyperbola) -> None:
    """Into a record that has the fields of HYPERBOLA."""
    row.x, row.y, row.z, row.vinf, row.sin_delta, row.cos_delta, row.periapsis_km_s = hyperbola


@inlined
def can_turn(first: Hyperbola, second: Hyperbola) -> bool:
    """Whether turn ≤ δ_in + δ_out, by their cosines. NaN fails."""
    cos_most = first.cos_delta * second.cos_delta - first.sin_delta * second.sin_delta
    along = dot((first.x, first.y, first.z), (second.x, second.y, second.z))
    return along >= first.vinf * second.vinf * cos_most


@inlined
def least_burn_km_s(first: Hyperbola, second: Hyperbola) -> float:
    """The burn at the least periapsis. It is a lower bound, since a higher pass needs more."""
    return abs(first.periapsis_km_s - second.periapsis_km_s)


@inlined
def passage(gm: float, incoming: Vector, outgoing: Vector) -> tuple[float, float, float]:
    """The turn in radians, the periapsis in km, and the burn there in km/s."""
    turn = atan2(norm(cross(incoming, outgoing)), dot(incoming, outgoing))
    if turn < _LEAST_TURN_RAD:
        turn = _LEAST_TURN_RAD
    k_in, k_out = dot(incoming, incoming) / gm, dot(outgoing, outgoing) / gm  # e = 1 + k r
    # δ_in + δ_out is falling and convex in r, so Newton's steps rise to the root from this lower bound.
    periapsis = (1 / sin(turn / 2) - 1) / max(k_in, k_out)
    for _ in range(200):
        e_in, e_out = 1 + k_in * periapsis, 1 + k_out * periapsis
        slope = k_in / (e_in * sqrt(e_in * e_in - 1)) + k_out / (e_out * sqrt(e_out * e_out - 1))
        step = (asin(1 / e_in) + asin(1 / e_out) - turn) / slope
        periapsis += step
        if not step > 1e-9 * periapsis:
            break
    escape_squared = 2 * gm / periapsis
    return turn, periapsis, abs(sqrt(k_in * gm + escape_squared) - sqrt(k_out * gm + escape_squared))


@allocating
def passages(gm: float, incoming: Floats, outgoing: Floats) -> tuple[Floats, Floats, Floats]:
    """`passage` for each pair of excess velocities."""
    turn_rad, periapsis_km, burn_km_s = np.empty((3, incoming.shape[1]))
    for n in range(incoming.shape[1]):
        turn_rad[n], periapsis_km[n], burn_km_s[n] = passage(gm, load(incoming, n), load(outgoing, n))
    return turn_rad, periapsis_km, burn_km_s


def leg_table(gm: float, least_periapsis_km: float, excess_km_s: Floats) -> Records:
    """`tightest` for each excess velocity, in an array of any shape."""
    legs, vectors = np.empty(excess_km_s.shape[1:], HYPERBOLA), np.ascontiguousarray(excess_km_s)
    _fill_table(gm, least_periapsis_km, vectors.reshape(3, -1), legs.reshape(-1))
    return legs


@compiled
def _fill_table(gm: float, least_periapsis_km: float, excess_km_s: Floats, legs: Records) -> None:
    for n in range(len(legs)):
        store_hyperbola(legs[n], tightest(gm, least_periapsis_km, load(excess_km_s, n)))


@allocating
def can_turn_each(first_legs: Records, firsts: Ints, second_legs: Records, seconds: Ints) -> Bools:
    """`can_turn` for each pair first_legs[firsts[n]], second_legs[seconds[n]]."""
    possible = np.empty(len(firsts), np.bool_)
    for n in range(len(firsts)):
        possible[n] = can_turn(first_legs[firsts[n]], second_legs[seconds[n]])
    return possible


@allocating
def best_flybys(gm: float, departure_dv: Floats, first_legs: Records, second_legs: Records) -> Ints:
    """For each launch and total flight time, the first leg of the cheapest route; −1 where there is none.

    Leg j of launch i reaches the planet on date i + j, and leg k from there ends flight j + k.
    """
    (launches, firsts), seconds = departure_dv.shape, second_legs.shape[1]
    chosen = np.full((launches, firsts + seconds - 1), -1)
    for i in range(launches):
        least = np.full(firsts + seconds - 1, inf)
        # The cheapest departures come first, since they rule out the most.
        for j in np.argsort(departure_dv[i], kind="mergesort"):
            first: Any = first_legs[i, j]
            incoming, start_dv = (first.x, first.y, first.z), departure_dv[i, j]
            for k in range(seconds):
                second: Any = second_legs[i + j, k]
                if start_dv + least_burn_km_s(first, second) < least[j + k] and can_turn(first, second):
                    _turn, _periapsis, burn = passage(gm, incoming, (second.x, second.y, second.z))
                    if start_dv + burn < least[j + k]:
                        least[j + k], chosen[i, j + k] = start_dv + burn, j
    return chosen
