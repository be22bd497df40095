"""The cost of a transfer of two Lambert arcs, for a trial burn in each of 32 cells at once.

Half the lanes of the kernel's block take the first arcs, and half the second. As in the kernel, the cells lie in one
record, so the loops compile to vector instructions and no cell depends on its neighbours.
"""

from dataclasses import dataclass
from math import inf, sqrt
from typing import Any, NamedTuple, Self

import numpy as np

from trajcat.compiled.intrinsics import call_at, where
from trajcat.compiled.jit import compiled, inlined, share
from trajcat.models import hyperbola
from trajcat.models.arrays import Batch, Bools, Floats, Ints, Records
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.hyperbola import Periapsis, burn_km_s
from trajcat.models.kernel.lanes import LANES
from trajcat.models.kernel.passes import lambert_passes, workspace
from trajcat.models.kernel.vectors import Vector, combined, cross, dot, load, minus, store
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.routes.two_body import POLE

share(hyperbola)

WIDTH = LANES // 2
_SMOOTHING_KM_S = 1e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
_VECTORS = ("start", "start_km_s", "end", "end_km_s", "place", "step")
_TRIALS = np.dtype(
    [
        *((name, float, (3, WIDTH)) for name in _VECTORS),
        *((name, float, (WIDTH,)) for name in ("flight_days", "days", "cost")),
    ],
    align=True,
)


@dataclass(frozen=True)
class CellStates(Batch):
    origin: Floats  # states at launch, (6, n)
    target: Floats  # and at arrival
    flight_days: Floats

    def __getitem__(self, which: Ints | Bools) -> Self:
        """Each row stays contiguous, for the loops."""
        numbers = np.arange(len(self.flight_days))[which]
        return type(self)(*(field.take(numbers, axis=-1) for field in vars(self).values()))


class Bench(NamedTuple):
    """The cells of a map, and room to try burns in some of them."""

    origin: Floats
    target: Floats
    flight_days: Floats
    parking: Periapsis
    capture: Periapsis
    block: Records
    passes: Ints
    trials: Records


def new_bench(cells: CellStates, ends: Ends) -> Bench:
    given = map(np.ascontiguousarray, (cells.origin, cells.target, cells.flight_days))
    return Bench._make([*given, *ends.compiled, workspace(), lambert_passes(False), np.zeros(1, _TRIALS)])


def costs_km_s(cells: CellStates, ends: Ends, places: Floats, days: Floats) -> Floats:
    """For k burns in each cell, at these places (3, k, n) and days after launch (k, n)."""
    places, days, costs = np.ascontiguousarray(places), np.ascontiguousarray(days), np.empty(days.shape)
    _price_all(new_bench(cells, ends), np.arange(days.shape[1]), places, days, costs)
    return costs


@compiled
def _price_all(bench: Bench, cells: Ints, places: Floats, days: Floats, costs: Floats) -> None:
    t: Any = bench.trials[0]
    for done in range(0, len(cells), WIDTH):
        some = cells[done : done + WIDTH]
        take_cells(bench, some)
        for k in range(len(days)):
            for i in range(len(some)):
                store(t.place, i, load(places[:, k], some[i]))
                t.days[i] = days[k, some[i]]
            price(bench)
            for i in range(len(some)):
                costs[k, some[i]] = t.cost[i]


@inlined
def take_cells(bench: Bench, cells: Ints) -> None:
    """At most WIDTH of them."""
    t: Any = bench.trials[0]
    t.days[:], t.flight_days[:] = 0.0, 0.0  # a lane with no time has no work
    for i in range(len(cells)):
        store(t.start, i, load(bench.origin, cells[i]))
        store(t.start_km_s, i, load(bench.origin[3:], cells[i]))
        store(t.end, i, load(bench.target, cells[i]))
        store(t.end_km_s, i, load(bench.target[3:], cells[i]))
        t.flight_days[i] = bench.flight_days[cells[i]]


@inlined
def price(bench: Bench) -> None:
    """Each place takes its step, and gets the cost of a burn there on its day. With no such arcs it is infinite."""
    b: Any = bench.block[0]
    t: Any = bench.trials[0]
    b.gm, b.turns, b.branch = GM_SUN, 0, 0
    for i in range(WIDTH):
        store(t.place, i, _stepped(load(t.place, i), load(t.step, i)))
    for axis in range(3):
        for i in range(WIDTH):
            b.r1[axis, i], b.r2[axis, i] = t.start[axis, i], t.place[axis, i]
            b.r1[axis, WIDTH + i], b.r2[axis, WIDTH + i] = t.place[axis, i], t.end[axis, i]
    for i in range(LANES):
        store(b.pole, i, POLE)
    for i in range(WIDTH):
        b.flight_s[i], b.flight_s[WIDTH + i] = t.days[i] * DAY_S, (t.flight_days[i] - t.days[i]) * DAY_S
    for each in range(len(bench.passes)):
        call_at(bench.passes[each], b)

    for i in range(WIDTH):
        outgoing = minus(load(b.v1, i), load(t.start_km_s, i))
        incoming = minus(load(b.v2, WIDTH + i), load(t.end_km_s, i))
        dsm = minus(load(b.v1, WIDTH + i), load(b.v2, i))
        cost = burn_km_s(bench.parking, dot(outgoing, outgoing)) + sqrt(dot(dsm, dsm) + _SMOOTHING_KM_S**2)
        capture = burn_km_s(bench.capture, dot(incoming, incoming))
        cost += where(bench.capture.escape_km2_s2 >= 0, capture, 0.0)
        # The arcs make less than one turn if two of the three angles round the pole are under 180°.
        closing = dot(cross(load(t.end, i), load(t.start, i)), POLE)
        is_in_turn = (b.lam[i] > 0) + (b.lam[WIDTH + i] > 0) + (closing > 0) >= 2
        t.cost[i] = where(is_in_turn & (cost < inf), cost, inf)


@inlined
def _stepped(place: Vector, step: Vector) -> Vector:
    """The step is outward, round the pole and along it. The turn is by 2 atan(step/2), which needs no sine."""
    (outward, around, upward), height = step, dot(place, POLE)
    flat, tangent = combined(1.0, place, -height, POLE), around / 2
    scale = (1 + outward) / (1 + tangent**2)
    turned = combined(scale * (1 - tangent**2), flat, scale * around, cross(POLE, flat))
    return combined(1.0, turned, (1 + outward) * (height + upward * sqrt(dot(flat, flat))), POLE)
