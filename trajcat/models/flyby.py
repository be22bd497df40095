"""A gravity assist: two hyperbolas that share a periapsis, with one burn there to change from one to the other."""

from math import asin, atan2, inf, sin, sqrt

import numpy as np

from trajcat.models.arrays import Floats, Ints
from trajcat.models.jit import compiled, inlined
from trajcat.models.kernel.vectors import Vector, cross, dot, norm


@inlined
def _passage(gm: float, incoming: Vector, outgoing: Vector) -> tuple[float, float, float]:
    """The turn in radians, the periapsis at which the two half-turns add up to it, and the burn there."""
    turn = atan2(norm(cross(incoming, outgoing)), dot(incoming, outgoing))
    a, b = dot(incoming, incoming) / gm, dot(outgoing, outgoing) / gm
    # The sum of the half-turns is falling and convex, so Newton's steps rise to the root from this bound.
    periapsis = (1 / sin(turn / 2) - 1) / max(a, b)
    for _ in range(200):
        e_in, e_out = 1 + a * periapsis, 1 + b * periapsis
        slope = a / (e_in * sqrt(e_in * e_in - 1)) + b / (e_out * sqrt(e_out * e_out - 1))
        step = (asin(1 / e_in) + asin(1 / e_out) - turn) / slope
        periapsis += step
        if not step > 1e-9 * periapsis:
            break
    return turn, periapsis, _burn(gm, periapsis, a * gm, b * gm)


@inlined
def _burn(gm: float, periapsis_km: float, in_squared: float, out_squared: float) -> float:
    escape_squared = 2 * gm / periapsis_km
    return abs(sqrt(in_squared + escape_squared) - sqrt(out_squared + escape_squared))


@compiled
def passages(gm: float, incoming: Floats, outgoing: Floats) -> Floats:
    """Rows of turn in radians, periapsis in km and burn in km/s, for pairs of excess velocities."""
    results = np.empty((3, incoming.shape[1]))
    for n in range(incoming.shape[1]):
        before, after = (
            (incoming[0, n], incoming[1, n], incoming[2, n]),
            (outgoing[0, n], outgoing[1, n], outgoing[2, n]),
        )
        results[0, n], results[1, n], results[2, n] = _passage(gm, before, after)
    return results


def leg_table(gm: float, least_periapsis_km: float, excess: Floats) -> Floats:
    """For each leg's excess velocity: its components and length, and at the least periapsis the
    sine and cosine of its half-turn and its speed. The last axis holds these seven.
    """
    squared = (excess**2).sum(axis=0)
    sine = gm / (gm + least_periapsis_km * squared)
    fastest = np.sqrt(squared + 2 * gm / least_periapsis_km)
    return np.stack([*excess, np.sqrt(squared), sine, np.sqrt(1 - sine**2), fastest], axis=-1)


@compiled
def best_flybys(gm: float, departure_dv: Floats, first_legs: Floats, second_legs: Floats) -> Ints:
    """For each launch and total flight time, the first leg of the cheapest route; −1 where there is none.

    Leg j of launch i reaches the planet on date i + j, and leg k from there ends flight j + k.
    """
    launches, firsts = departure_dv.shape
    seconds = second_legs.shape[1]
    chosen = np.full((launches, firsts + seconds - 1), -1)
    for i in range(launches):
        least = np.full(firsts + seconds - 1, inf)
        for j in np.argsort(
            departure_dv[i], kind="mergesort"
        ):  # cheap starts first, so the bound bites early
            first, start_dv = first_legs[i, j], departure_dv[i, j]
            incoming = first[0], first[1], first[2]
            for k in range(seconds):
                second = second_legs[i + j, k]
                # The burn is smallest, and the turn largest, at the least periapsis. NaN fails both tests.
                if start_dv + abs(first[6] - second[6]) < least[j + k]:
                    outgoing = second[0], second[1], second[2]
                    if dot(incoming, outgoing) >= first[3] * second[3] * (
                        first[5] * second[5] - first[4] * second[4]
                    ):
                        total = start_dv + _passage(gm, incoming, outgoing)[2]
                        if total < least[j + k]:
                            least[j + k], chosen[i, j + k] = total, j
    return chosen
