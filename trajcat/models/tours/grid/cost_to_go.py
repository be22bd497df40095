"""What may follow a flyby, and from that a leg's least cost to go and earliest arrival, blind to the sequence.

Both are true bounds. A flyby counts its burn at the least periapsis. After a resonant return, V∞ may point anywhere.
"""

from dataclasses import dataclass
from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.compiled.jit import compiled, share
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.flyby import can_turn, least_burn_km_s
from trajcat.models.kernel.vectors import dot, load
from trajcat.models.tours.grid.free_returns import resonances_in, return_steps
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.vinf_matching import FlybySides, Planets, first_as_fast, hyperbola_at
from trajcat.models.tours.limits import Limit
from trajcat.models.tours.routes import resonance
from trajcat.models.tours.routes.resonance import pump, speed_for_period

share(resonance)

_NEVER = np.iinfo(np.int32).max
_BIN_KM_S, _MOST_BINS = 0.1, 400
_NO_LEGS, _BURN, _TURN = -1, int(Limit.MAX_FLYBY_DV), int(Limit.MIN_PERIAPSIS)


class Bound(NamedTuple):
    cost_km_s: Floats
    arrival: Ints  # in steps


class Return(NamedTuple):
    """A resonance at one body."""

    body: int
    steps: int
    probe_turns: int
    nodes: tuple[int, int]  # the first that it may leave, and the one after the last
    speeds_km_s: Floats  # that give its period, at each node


@dataclass(frozen=True)
class Onward:
    """All that may follow one flyby of a route: legs, and resonant returns."""

    lattice: Lattice
    sides: FlybySides
    returns: list[Return]
    by_speed: Bound  # for each node and bin of V∞, whatever its direction
    following: "Onward | None"

    def bound(self, legs: Records, which: Ints) -> tuple[Bound, Ints]:
        """What follows the end of each chosen leg; and where nothing can, the limit that stopped it, or −1."""
        found, fates = Bound(np.empty(len(which)), np.empty(len(which), int)), np.empty(len(which), int)
        planets, max_burn = Planets.of(self.lattice), self.lattice.slack.flyby_dv_km_s
        first, last = _by_legs(planets, self.sides, max_burn, legs, which, found, fates)
        for back in self.returns:
            if back.nodes[0] <= last and first < back.nodes[1]:
                _by_return(planets, self.lattice.states[3:], back, self._later, legs, which, found)
        return found, fates

    def after_return(self, back: Return, nodes: Ints, vinf_km_s: Floats) -> Bound:
        """The bound for a probe that leaves these nodes on this return."""
        bins = np.minimum(vinf_km_s / _BIN_KM_S, self._later.arrival.shape[1] - 1).astype(int)
        return Bound(*(table[nodes + back.steps, bins] for table in self._later))

    @property
    def _later(self) -> Bound:
        assert self.following
        return self.following.by_speed


def onward_from(lattice: Lattice, flybys: int, sides: FlybySides, following: Onward | None) -> Onward:
    may_be_returning = flybys > 1 and returns_after(lattice, flybys - 1)
    shape = len(lattice.days), int(min(lattice.slack.flyby_vinf_km_s / _BIN_KM_S + 1, _MOST_BINS))
    table = Bound(*(np.full(shape if may_be_returning else 0, none) for none in (inf, _NEVER)))
    onward = Onward(lattice, sides, returns_after(lattice, flybys), table, following)
    if may_be_returning:
        _tabulate(sides, lattice.slack.flyby_dv_km_s, table)
        for back in onward.returns:
            for least, later in zip(table, onward._later, strict=True):
                own = slice(*back.nodes)
                least[own] = np.minimum(least[own], later[back.steps :][own])
    return onward


def returns_after(lattice: Lattice, flybys: int) -> list[Return]:
    plan, returns = lattice.plan, []
    for slot in lattice.slots:
        body = slot.hop.origin
        if slot.flybys == flybys and not slot.hop.is_last:
            for each in resonances_in(plan, slot):
                days = each.planet_turns * plan.mission.stops[body].period_days
                steps, probe_turns = return_steps(plan, body, each), each.probe_turns
                dates = np.array([slot.starts.start, min(slot.starts.stop, slot.last_end - steps + 1)])
                first, stop = lattice.nodes(body, dates).tolist()
                if first < stop:
                    speeds = speed_for_period(lattice.states, days / probe_turns)
                    returns.append(Return(body, steps, probe_turns, (first, stop), speeds))
    return returns


@compiled
def _by_legs(
    planets: Planets,
    sides: FlybySides,
    max_burn: float,
    legs: Records,
    which: Ints,
    found: Bound,
    fates: Ints,
) -> tuple[int, int]:
    """Gives the first and the last node at which these legs end."""
    first, last = len(sides.first), -1
    for n in range(len(which)):
        leg: Any = legs[which[n]]
        node, arriving = leg.end_node, hyperbola_at(planets, leg.target, leg.incoming)
        cost, arrival = inf, _NEVER
        fate = _BURN if sides.first[node] < sides.first[node + 1] else _NO_LEGS
        for k in range(first_as_fast(sides, node, arriving.periapsis_km_s - max_burn), sides.first[node + 1]):
            leaving: Any = sides.rows[k]
            if leaving.periapsis_km_s > arriving.periapsis_km_s + max_burn:
                break
            fate = _TURN
            if can_turn(arriving, leaving):
                cost = min(cost, least_burn_km_s(arriving, leaving) + leaving.cost_km_s)
                arrival = min(arrival, leaving.date)
        found.cost_km_s[n], found.arrival[n], fates[n] = cost, arrival, fate
        first, last = min(first, node), max(last, node)
    return first, last


@compiled
def _by_return(
    planets: Planets, velocities: Floats, back: Return, later: Bound, legs: Records, which: Ints, found: Bound
) -> None:
    """Lower the bound of each leg that can turn onto the cone: the two pump angles differ by 2δ at most."""
    for n in range(len(which)):
        leg: Any = legs[which[n]]
        if not back.nodes[0] <= leg.end_node < back.nodes[1]:
            continue
        into, planet = hyperbola_at(planets, leg.target, leg.incoming), load(velocities, leg.end_node)
        cell = leg.end_node + back.steps, min(int(into.vinf / _BIN_KM_S), later.arrival.shape[1] - 1)
        if later.cost_km_s[cell] < found.cost_km_s[n] or later.arrival[cell] < found.arrival[n]:
            planet_km_s = sqrt(dot(planet, planet))
            cos_pump, sin_pump = pump(back.speeds_km_s[leg.end_node], planet_km_s, into.vinf)
            cos_own = dot((into.x, into.y, into.z), planet) / (into.vinf * planet_km_s)
            if cos_own * cos_pump + sqrt(abs(1 - cos_own**2)) * sin_pump >= 1 - 2 * into.sin_delta**2:
                found.cost_km_s[n] = min(found.cost_km_s[n], later.cost_km_s[cell])
                found.arrival[n] = min(found.arrival[n], later.arrival[cell])


@compiled
def _tabulate(sides: FlybySides, max_burn: float, table: Bound) -> None:
    """Each leg bounds the bins of V∞ from which a burn can reach its own. The last bin has no upper end."""
    last = table.arrival.shape[1] - 1
    for node in range(len(sides.first) - 1):
        for k in range(sides.first[node], sides.first[node + 1]):
            row: Any = sides.rows[k]
            escape2 = row.periapsis_km_s**2 - row.vinf**2
            slowest = sqrt(max(max(row.periapsis_km_s - max_burn, 0.0) ** 2 - escape2, 0.0))
            fastest = sqrt((row.periapsis_km_s + max_burn) ** 2 - escape2)
            for each in range(int(min(slowest / _BIN_KM_S, last)), int(min(fastest / _BIN_KM_S, last)) + 1):
                high = inf if each == last else (each + 1) * _BIN_KM_S
                nearest = min(max(row.vinf, each * _BIN_KM_S), high)
                cost = row.cost_km_s + abs(sqrt(nearest**2 + escape2) - row.periapsis_km_s)
                table.cost_km_s[node, each] = min(table.cost_km_s[node, each], cost)
                table.arrival[node, each] = min(table.arrival[node, each], row.date)
