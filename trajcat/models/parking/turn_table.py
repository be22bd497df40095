"""A lower bound on what `off_periapsis` costs over the parallel ellipse, which has no formula.

Its square root, nearly linear in σ, is tabulated against σ and the logs of the two excess speeds. Each
node is then lowered by several times the error of interpolation that the curvature about it implies.
"""

from math import exp, isnan, log, pi, sqrt

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.hyperbola import impulsive_burn_km_s
from trajcat.models.jit import compiled, inlined
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.off_periapsis import best_burns, size

_SLOWEST_KM_S, _LOG_STEP, _SPEEDS, _TURNS = 0.05, 0.125, 68, 120
_TRUE, _LOWERED = 0, 1
_SAFETY = 4.0
_MARGIN, _MARGIN_KM_S = 1e-3, 3e-5


def new_table() -> Floats:
    """The table for one Orbit. Nodes are filled when first needed, and threads may share it."""
    return np.full((2, _SPEEDS, _SPEEDS, _TURNS), np.nan)


@inlined
def table_place(vinf_km_s: float) -> float:
    return log(vinf_km_s / _SLOWEST_KM_S) / _LOG_STEP


@compiled
def _root(table: Floats, orbit: Orbit, first: int, second: int, turn: int) -> float:
    i, j, k = min(first, second), max(first, second), turn % _TURNS
    if isnan(table[_TRUE, i, j, k]):
        gm, low, high, _ = orbit
        a, b = _SLOWEST_KM_S * exp(i * _LOG_STEP), _SLOWEST_KM_S * exp(j * _LOG_STEP)
        arrival, departure = best_burns(orbit, a, b, 2 * pi * k / _TURNS)
        parallel = impulsive_burn_km_s(gm, a, low, high) + impulsive_burn_km_s(gm, b, low, high)
        table[_TRUE, i, j, k] = sqrt(max(size(arrival) + size(departure) - parallel, 0.0))
    return float(table[_TRUE, i, j, k])


@compiled
def _lowered_root(table: Floats, orbit: Orbit, i: int, j: int, k: int) -> float:
    error = 0.0
    for di, dj, dk in ((1, 0, 0), (0, 1, 0), (0, 0, 1)):
        curvature = 0.0
        for centre in (-1, 1) if dk and not k else (k, k):  # σ = 0 is a corner, so look beside it
            before = _root(table, orbit, i - di, j - dj, centre - dk)
            after = _root(table, orbit, i + di, j + dj, centre + dk)
            second = before + after - 2 * _root(table, orbit, i, j, centre)
            curvature = max(
                curvature, second, -second / 10
            )  # a chord lies under a concave curve, as a bound should
        error += curvature / 8
    return _root(table, orbit, i, j, k) - _SAFETY * error


@inlined
def off_periapsis_bound_km_s(
    table: Floats, orbit: Orbit, first: float, second: float, sigma_rad: float
) -> float:
    """In km/s, for the `table_place` of each excess speed. Off the table it is zero."""
    x, y, z = min(first, second), max(first, second), sigma_rad / (2 * pi) % 1 * _TURNS
    if not (x >= 1 and y < _SPEEDS - 2):
        return 0.0
    root = 0.0
    for i in range(int(x), int(x) + 2):
        for j in range(int(y), int(y) + 2):
            for k in range(int(z), int(z) + 2):
                node = table[_LOWERED, i, j, k % _TURNS]
                if isnan(node):
                    node = table[_LOWERED, i, j, k % _TURNS] = _lowered_root(table, orbit, i, j, k % _TURNS)
                root += node * (1 - abs(x - i)) * (1 - abs(y - j)) * (1 - abs(z - k))
    return max(max(root, 0.0) ** 2 * (1 - _MARGIN) - _MARGIN_KM_S, 0.0)
