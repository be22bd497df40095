"""A lower bound on what `off_periapsis` costs over the parallel ellipse, which has no formula.

One burn's extra cost F depends only on its excess speed, and on the part μ of σ that it supplies. So a pair costs

    the least, over μ, of  F(V∞ of arrival, μ) + F(V∞ of departure, σ − μ).

F is tabulated against μ and the log of the speed. Each node is then lowered by four times the error of
interpolation that the curvature about it implies. The same sums show which μ are worth a true search.
"""

from math import exp, inf, log, pi

import numpy as np
from numpy import uint64

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Numbers
from trajcat.models.hyperbola import impulsive_burn_km_s
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.off_periapsis import EVERY_SHARE, best_burn, size

SLOWEST_KM_S, LOG_SPAN = 0.05, 8.5  # to 245 km/s
_SPEEDS, _TURNS = 544, 1440
_LOG_STEP, _TURN_STEP = LOG_SPAN / _SPEEDS, 2 * pi / _TURNS
_RUN = 48  # nodes of μ that are ruled out together
# _BACKWARD is lowered too, and runs backward twice round. The last two hold the least of the run that starts there.
_TRUE, _LOWERED, _BACKWARD, _LEAST, _LEAST_BACKWARD = range(5)
_IS_FILLED = 2 * _TURNS + 1  # the column that says so of its row
_MARGIN_KM_S = 2e-5  # for the search's own tolerance, and for single precision


def new_burn_table() -> Numbers:
    """The table for one Orbit. Rows are filled when first needed, and threads may share it."""
    return np.zeros((5, _SPEEDS, _IS_FILLED + 1), np.float32)


@inlined
def log_speed(vinf_km_s: float) -> float:
    return log(vinf_km_s / SLOWEST_KM_S)


@compiled
def _fill(table: Numbers, orbit: ParkingEllipse, row: int) -> None:
    true = table[_TRUE]
    for near in range(row - 1, row + 2):
        if not true[near, _IS_FILLED]:
            vinf = SLOWEST_KM_S * exp(near * _LOG_STEP)
            parallel = impulsive_burn_km_s(orbit.gm, vinf, orbit.periapsis_km, orbit.apoapsis_km)
            for k in range(_TURNS):
                true[near, k] = size(best_burn(orbit, vinf, k * _TURN_STEP)) - parallel
            true[near, _IS_FILLED] = 1
    for k in range(_TURNS):
        # A chord lies under a concave curve, as a bound should. Under a convex one it errs by an eighth of this.
        by_speed = true[row - 1, k] + true[row + 1, k] - 2 * true[row, k]
        by_turn = true[row, (k - 1) % _TURNS] + true[row, (k + 1) % _TURNS] - 2 * true[row, k]
        lowered = true[row, k] - 0.5 * (max(by_speed, 0) + max(by_turn, 0))
        back = -k % _TURNS
        table[_LOWERED, row, k] = table[_BACKWARD, row, back] = table[_BACKWARD, row, back + _TURNS] = lowered
    table[_BACKWARD, row, 2 * _TURNS] = table[_BACKWARD, row, 0]
    for layer, runs in ((_LOWERED, _TURNS), (_BACKWARD, 2 * _TURNS)):
        for k in range(runs - _RUN + 1):
            least = inf
            for step in range(_RUN + (layer == _BACKWARD)):
                least = min(least, table[layer, row, k + step])
            table[layer + _LEAST - _LOWERED, row, k] = least
    table[_LOWERED, row, _IS_FILLED] = 1


@compiled
def off_periapsis_bound_km_s(
    table: Numbers,
    sums: Numbers,
    orbit: ParkingEllipse,
    first: float,
    second: float,
    sigma_rad: float,
    limit_km_s: float,
) -> float:
    """For the `log_speed` of each excess speed. It is zero off the table, and rough where it passes the limit.

    `sums` is left with the bound at each μ.
    """
    first, second = first / _LOG_STEP, second / _LOG_STEP
    if not (min(first, second) >= 1 and max(first, second) < _SPEEDS - 2):
        sums[:] = 0
        return 0.0
    i, j = int(first), int(second)
    for row in (i, i + 1, j, j + 1):
        if not table[_LOWERED, row, _IS_FILLED]:
            _fill(table, orbit, row)

    place = -sigma_rad / _TURN_STEP % _TURNS
    start = min(int(place), _TURNS - 1)
    u, v, w = np.float32(first - i), np.float32(second - j), np.float32(place - start)
    least = inf
    for run in range(0, _TURNS, _RUN):
        rough = min(table[_LEAST, i, run], table[_LEAST, i + 1, run])
        rough += min(table[_LEAST_BACKWARD, j, start + run], table[_LEAST_BACKWARD, j + 1, start + run])
        if rough > limit_km_s + _MARGIN_KM_S:
            least, sums[run] = min(least, rough), inf
            continue
        slow, fast = table[_LOWERED, i, run:], table[_LOWERED, i + 1, run:]
        slow_back, fast_back = table[_BACKWARD, j, start + run :], table[_BACKWARD, j + 1, start + run :]
        for k in range(_RUN):
            at, after = uint64(k), uint64(k + 1)
            here = slow_back[at] + v * (fast_back[at] - slow_back[at])
            there = slow_back[after] + v * (fast_back[after] - slow_back[after])
            sums[uint64(run + k)] = slow[at] + u * (fast[at] - slow[at]) + here + w * (there - here)
        for k in range(_RUN):
            least = min(least, sums[uint64(run + k)])
    return max(least - _MARGIN_KM_S, 0.0)


def new_sums() -> Numbers:
    return np.empty(_TURNS, np.float32)


@inlined
def shares_under(sums: Numbers, ceiling_km_s: float, sigma_rad: float) -> tuple[float, float]:
    """The range of the first burn's μ − σ/2 outside which no pair costs less than this, from a bound's `sums`."""
    low, high = inf, -inf
    for run in range(0, _TURNS, _RUN):
        for k in range(run, run + _RUN if sums[run] < inf else run):
            if sums[k] <= ceiling_km_s + _MARGIN_KM_S:
                share = (k * _TURN_STEP - ((sigma_rad + pi) % (2 * pi) - pi) / 2 + pi) % (2 * pi) - pi
                low, high = min(low, share), max(high, share)
    return (low - _TURN_STEP, high + _TURN_STEP) if 0 <= high - low < pi else EVERY_SHARE
