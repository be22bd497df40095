"""V∞ matching. A side of a flyby is the legs that leave each node, or those that reach it, in order of speed.

The burn at a flyby is at least the difference between the two speeds at the least periapsis. So bisection finds the
few legs that a limit on the burn allows.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Floats, Ints, Records, Spread, blocks
from trajcat.models.flyby import HYPERBOLA, Hyperbola, store_hyperbola, tightest
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.mission import LEAST_VINF_KM_S

SIDE = np.dtype(
    [
        ("cost_km_s", float),  # the least from the launch to here, or from here to the target
        ("date", np.int32),  # the latest launch, or the earliest arrival, in steps
        ("leg", np.int32),
        ("node", np.int64),
        *HYPERBOLA.descr,  # last, or Numba takes a side for a subtype of a hyperbola, and warns
    ]
)
BLOCK_LEGS = 16_000


class FlybySides(NamedTuple):
    rows: Records  # of SIDE
    first: Ints  # node k has the rows from first[k] up to first[k + 1]


class Planets(NamedTuple):
    """What compiled loops need of the bodies, by their numbers."""

    gm: Floats
    least_periapsis_km: Floats
    slack_km_s: float

    @classmethod
    def of(cls, lattice: Lattice) -> "Planets":
        return cls(lattice.plan.mission.gm, lattice.plan.mission.least_periapsis_km, lattice.slack.turn_km_s)


def sides_of(
    lattice: Lattice,
    legs: Records,
    which: Ints,
    cost_km_s: Floats,
    dates: Ints,
    is_leaving: bool,
    spread: Spread,
) -> FlybySides:
    """The chosen legs, each with its cost and date. Those too slow for a flyby are left out."""
    rows, keys, planets = np.empty(len(which), SIDE), np.empty(len(which)), Planets.of(lattice)
    parts = blocks(len(which), BLOCK_LEGS)
    spread(lambda at: _fill(planets, legs, which[at], is_leaving, rows[at], keys[at]), parts)
    rows["cost_km_s"], rows["date"] = cost_km_s, dates
    order = np.argsort(keys, kind="stable")
    first = np.searchsorted(keys[order], np.arange(len(lattice.days) + 1))
    ordered = np.empty(first[-1], SIDE)
    spread(lambda at: rows.take(order[at], out=ordered[at], mode="clip"), blocks(len(ordered), BLOCK_LEGS))
    return FlybySides(ordered, first)


@compiled
def _fill(
    planets: Planets, legs: Records, which: Ints, is_leaving: bool, rows: Records, keys: Floats
) -> None:
    """A key's whole part is the node, and its fraction rises with speed."""
    for n in range(len(which)):
        leg: Any = legs[which[n]]
        row: Any = rows[n]
        body, node = (leg.origin, leg.start_node) if is_leaving else (leg.target, leg.end_node)
        each = hyperbola_at(planets, body, leg.outgoing if is_leaving else leg.incoming)
        store_hyperbola(row, each)
        row.leg, row.node = which[n], node
        keys[n] = node + each.vinf / (each.vinf + 100) if each.vinf >= LEAST_VINF_KM_S else np.inf


@inlined
def hyperbola_at(planets: Planets, body: int, excess: Floats) -> Hyperbola:
    """Its half-turn is wider by half of what the slack would turn, up to a right angle."""
    h = tightest(planets.gm[body], planets.least_periapsis_km[body], (excess[0], excess[1], excess[2]))
    tangent = planets.slack_km_s / (2 * h.vinf)
    cosine = max((h.cos_delta - tangent * h.sin_delta) / sqrt(1 + tangent**2), 0.0)
    return Hyperbola(h.x, h.y, h.z, h.vinf, sqrt(1 - cosine**2), cosine, h.periapsis_km_s)


@inlined
def first_as_fast(sides: FlybySides, node: int, periapsis_km_s: float) -> int:
    """The node's first row that has at least this speed."""
    low, high = sides.first[node], sides.first[node + 1]
    while low < high:
        middle = (low + high) >> 1
        row: Any = sides.rows[middle]
        low, high = (middle + 1, high) if row.periapsis_km_s < periapsis_km_s else (low, middle)
    return int(low)
