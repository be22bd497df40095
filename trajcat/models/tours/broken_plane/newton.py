"""Newton's method for the place and time of the burn between two Lambert arcs.

A step in time carries the burn along the first arc, and a step in place is in cylindrical coordinates. In Cartesian
ones the valley of the cost is curved, and the search takes twice as many steps.
"""

from itertools import combinations
from math import inf
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.kernel.vectors import combined, load, norm, scaled, store
from trajcat.models.propagator import state_after
from trajcat.models.tours.broken_plane.cost import WIDTH, Bench, CellStates, new_bench, price, take_cells
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.routes.legs import DSM_SHARES

_MAX_STEPS = 40
_TOLERANCE_KM_S = 1e-5
# The unknowns: outward, round the pole and along it, in units of the distance from the pole; and the share of the time.
_DIFFERENCES = np.array([4e-7, 4e-7, 4e-7, 2e-4])
_LONGEST_STEP = np.array([0.3, 0.5, 0.1, 0.25])
_ALONE = np.diag(_DIFFERENCES)
# The burn itself; each unknown ahead; each behind; and each pair ahead.
_STENCIL = np.array([np.zeros(4), *_ALONE, *-_ALONE, *(a + b for a, b in combinations(_ALONE, 2))])
_AHEAD, _BEHIND, _PAIRS = 1, 5, 9
_STRIDES = ((1.0, 0.4), (0.15, 0.04, 0.01))  # along Newton's step; the second lot only where the first fails


class _Burns(NamedTuple):
    """One in each cell."""

    cost_km_s: Floats
    place: Floats
    days: Floats  # after launch


class _Steps(NamedTuple):
    """Newton's step in each cell, and the burn that it starts from."""

    unknowns: Floats  # (4, n)
    place: Floats
    days: Floats
    velocity: Floats  # on the first arc


def descend(cells: CellStates, ends: Ends, cost_km_s: Floats, place: Floats, days: Floats) -> _Burns:
    """The cheapest burn near each start."""
    bench, count = new_bench(cells, ends), len(days)
    burns, going = _Burns(cost_km_s.copy(), place.copy(), days.copy()), np.flatnonzero(cost_km_s < inf)
    steps = _Steps(np.empty((4, count)), np.empty((3, count)), np.empty(count), np.empty((3, count)))
    costs, system = np.empty((len(_STENCIL), WIDTH)), np.empty((4, 5))
    for _ in range(_MAX_STEPS):
        if not len(going):
            break
        before, left = burns.cost_km_s.copy(), going
        _find_steps(bench, going, burns, costs, system, steps)
        for strides in _STRIDES:
            _try_strides(bench, left, steps, np.array(strides), burns)
            left = left[burns.cost_km_s[left] == before[left]]
        going = going[before[going] - burns.cost_km_s[going] > _TOLERANCE_KM_S]
    return burns


@compiled
def _find_steps(
    bench: Bench, cells: Ints, burns: _Burns, costs: Floats, system: Floats, steps: _Steps
) -> None:
    """From the costs on the stencil about each burn."""
    b: Any = bench.block[0]
    t: Any = bench.trials[0]
    for done in range(0, len(cells), WIDTH):
        some = cells[done : done + WIDTH]
        take_cells(bench, some)
        for k in range(len(_STENCIL)):
            for i in range(len(some)):
                place, seconds = load(burns.place, some[i]), _STENCIL[k, 3] * t.flight_days[i] * DAY_S
                if seconds:
                    fall = GM_SUN * seconds**2 / (2 * norm(place) ** 3)
                    place = combined(1 - fall, place, seconds, load(steps.velocity, some[i]))
                store(t.place, i, place)
                store(t.step, i, (_STENCIL[k, 0], _STENCIL[k, 1], _STENCIL[k, 2]))
                t.days[i] = burns.days[some[i]] + seconds * (1 / DAY_S)
            price(bench)
            for i in range(len(some)):
                costs[k, i] = t.cost[i]
                if k == 0:
                    store(steps.velocity, some[i], load(b.v2, i))
        for i in range(len(some)):
            n = some[i]
            store(steps.place, n, load(burns.place, n))
            steps.days[n] = burns.days[n]
            _differences(costs[:, i], system)
            _newton_step(system, burns.days[n] / t.flight_days[i], steps.unknowns[:, n])


@inlined
def _differences(costs: Floats, system: Floats) -> None:
    """The upper half of the Hessian, and then minus the gradient. A trial with no arcs counts as level."""
    for k in range(1, len(costs)):
        costs[k] = costs[k] - costs[0] if costs[k] + costs[0] < inf else 0.0
    pair = _PAIRS
    for row in range(4):
        ahead, behind = costs[_AHEAD + row], costs[_BEHIND + row]
        system[row, row], system[row, 4] = ahead + behind, (behind - ahead) / 2
        for column in range(row + 1, 4):
            system[row, column] = costs[pair] - ahead - costs[_AHEAD + column]
            pair += 1


@inlined
def _newton_step(system: Floats, time_share: float, step: Floats) -> None:
    """By Gauss's elimination. A negative pivot counts by its size, so the step leads down."""
    for k in range(4):
        system[k, k] = max(abs(system[k, k]), 1e-15)
        for row in range(k + 1, 4):
            factor = system[k, row] / system[k, k]
            for column in range(row, 5):
                system[row, column] -= factor * system[k, column]
    if (time_share - DSM_SHARES[0] if system[3, 4] < 0 else DSM_SHARES[1] - time_share) <= 1e-9:
        system[3, 4] = 0.0
    excess = 1.0
    for k in range(3, -1, -1):
        rest = system[k, 4]
        for column in range(k + 1, 4):
            rest -= system[k, column] * step[column]
        step[k] = rest / system[k, k]
        excess = max(excess, abs(step[k]) * _DIFFERENCES[k] / _LONGEST_STEP[k])
    for k in range(4):
        step[k] *= _DIFFERENCES[k] / excess


@compiled
def _try_strides(bench: Bench, cells: Ints, steps: _Steps, strides: Floats, burns: _Burns) -> None:
    """Keep each trial that is cheaper than the burn."""
    t: Any = bench.trials[0]
    for done in range(0, len(cells), WIDTH):
        some = cells[done : done + WIDTH]
        take_cells(bench, some)
        for k in range(len(strides)):
            for i in range(len(some)):
                n, flight_days = some[i], t.flight_days[i]
                share = steps.days[n] / flight_days + strides[k] * steps.unknowns[3, n]
                t.days[i] = min(max(share, DSM_SHARES[0]), DSM_SHARES[1]) * flight_days
                seconds = (t.days[i] - steps.days[n]) * DAY_S
                place, _ = state_after(GM_SUN, load(steps.place, n), load(steps.velocity, n), seconds)
                store(t.place, i, place)
                store(t.step, i, scaled(strides[k], load(steps.unknowns, n)))
            price(bench)
            for i in range(len(some)):
                if t.cost[i] < burns.cost_km_s[some[i]]:
                    burns.cost_km_s[some[i]], burns.days[some[i]] = t.cost[i], t.days[i]
                    store(burns.place, some[i], load(t.place, i))
