"""A lower bound on what the turn adds to two legs' own bounds, with whichever scheme is cheapest.

At a giant planet the turn costs more than the legs differ, so nearly every pair of legs passes the test of their own
bounds. This table then rules most out by one look-up. It runs over the turn and the logs of both excess speeds.
The cheapest scheme changes from place to place, even with a jump. So each node is lowered by the whole of its second
differences, which is eight times the error of interpolation where all is smooth.
"""

from math import inf, sqrt

import numpy as np
from numpy import uint64

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Numbers
from trajcat.models.parking.bounds import Leg
from trajcat.models.parking.burn_table import LOG_SPAN, SLOWEST_KM_S
from trajcat.models.parking.choice import Parking, choose

SPEEDS, _TURNS = 204, 160
LOG_STEP = LOG_SPAN / SPEEDS
_TRUE, _LOWERED, _LEAST_OF_CELL = range(3)
# This is added to each entry, so that zero can mean "not yet" and untouched memory costs nothing.
_FILLED_KM_S = 100.0
_MARGIN_KM_S = 2e-5  # for single precision


def new_turn_table() -> Numbers:
    return np.zeros((3, SPEEDS, SPEEDS, _TURNS + 1), np.float32)


def node_speeds_km_s() -> Numbers:
    return np.asarray(SLOWEST_KM_S * np.exp(LOG_STEP * np.arange(SPEEDS)))


@inlined
def _turn_place(cos_turn: float) -> float:
    """From 0 to _TURNS, by sin(θ/2) − cos(θ/2). That is nearly even in θ, and quicker than an arccosine."""
    return (sqrt(0.5 - 0.5 * cos_turn) - sqrt(0.5 + 0.5 * cos_turn) + 1) * (0.5 * _TURNS * (1 - 1e-12))


@compiled
def _node(parking: Parking, sums: Numbers, i: int, j: int, k: int) -> float:
    table = parking.turns
    i, j = min(i, j), max(i, j)
    if not table[_TRUE, i, j, k]:
        out: Leg = parking.node_legs[i]
        back: Leg = parking.node_legs[j]
        difference = 2 * k / _TURNS - 1
        cos_turn = -difference * sqrt(2 - difference * difference)
        bounds_only = bool(np.bool_(False))  # Numba would compile anew for a literal
        least = choose(parking, sums, out, back, 0.0, cos_turn, inf, inf, bounds_only).total_km_s
        # Where no scheme applies, any bound holds.
        table[_TRUE, i, j, k] = min(least - out.bound_km_s - back.bound_km_s, 50.0) + _FILLED_KM_S
    return float(table[_TRUE, i, j, k])


@compiled
def _fill_cell(parking: Parking, sums: Numbers, first: int, second: int, turn: int) -> None:
    table, least = parking.turns, inf
    for i in range(first, first + 2):
        for j in range(second, second + 2):
            for k in range(turn, turn + 2):
                if not table[_LOWERED, i, j, k]:
                    lowered = _node(parking, sums, i, j, k)
                    centre = min(max(k, 1), _TURNS - 1)
                    for di, dj, dk, at in ((1, 0, 0, k), (0, 1, 0, k), (0, 0, 1, centre)):
                        before = _node(parking, sums, i - di, j - dj, at - dk)
                        after = _node(parking, sums, i + di, j + dj, at + dk)
                        lowered -= abs(before + after - 2 * _node(parking, sums, i, j, at))
                    table[_LOWERED, i, j, k] = max(lowered, _FILLED_KM_S) - _MARGIN_KM_S
                least = min(least, table[_LOWERED, i, j, k])
    table[_LEAST_OF_CELL, first, second, turn] = least


@inlined
def turn_costs_more(
    parking: Parking, sums: Numbers, out: Leg, back: Leg, cos_turn: float, km_s: float
) -> bool:
    """Whether the turn surely adds more than this. Off the table, nothing is sure."""
    x, y, z = out.log_speed * (1 / LOG_STEP), back.log_speed * (1 / LOG_STEP), _turn_place(cos_turn)
    if not ((x >= 1) & (x < SPEEDS - 2) & (y >= 1) & (y < SPEEDS - 2)):
        return False
    table, i, j, k = parking.turns, int(x), int(y), int(z)
    if not table[_LEAST_OF_CELL, uint64(i), uint64(j), uint64(k)]:
        _fill_cell(parking, sums, i, j, k)
    if table[_LEAST_OF_CELL, uint64(i), uint64(j), uint64(k)] > km_s + _FILLED_KM_S:
        return True
    bound = 0.0
    for di in range(2):
        for dj in range(2):
            low, high = table[_LOWERED, i + di, j + dj, k], table[_LOWERED, i + di, j + dj, k + 1]
            bound += (low + (z - k) * (high - low)) * abs(x - i + di - 1) * abs(y - j + dj - 1)
    return bool(bound > km_s + _FILLED_KM_S)
