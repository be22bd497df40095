"""The backward pass: for each leg, the least cost to go and the earliest arrival, blind to the sequence.

Both are true bounds. A flyby counts its burn at the least periapsis. After a resonant return, V∞ may point anywhere.
"""

from dataclasses import dataclass
from math import inf, sqrt
from typing import Any, NamedTuple, Self

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.flyby import can_turn, least_burn_km_s
from trajcat.models.jit import compiled
from trajcat.models.tours.lattice import Lattice
from trajcat.models.tours.legs import Spread, blocks
from trajcat.models.tours.limits import Limit, Removed
from trajcat.models.tours.resonance import Resonance
from trajcat.models.tours.sides import BLOCK_LEGS, Planets, Sides, first_as_fast, hyperbola_at, sides_of
from trajcat.models.vectors import dot

NEVER = np.iinfo(np.int32).max
_BIN_KM_S = 0.1
_NO_LEGS, _BURN, _TURN = -1, int(Limit.MAX_FLYBY_DV), int(Limit.MIN_PERIAPSIS)


class Bound(NamedTuple):
    cost_km_s: Floats
    arrival: Ints  # in steps


class Return(NamedTuple):
    body: int
    steps: int
    resonance: Resonance


@dataclass(frozen=True)
class Onward:
    """All that may follow one flyby of a route: legs, and resonant returns."""

    lattice: Lattice
    sides: Sides
    returns: list[Return]
    by_speed: Bound  # for each node and bin of V∞, whatever its direction
    following: Self | None

    def bound(self, legs: Records, which: Ints, spread: Spread) -> tuple[Bound, Ints]:
        """What follows the end of each chosen leg; and where nothing can, the limit that stopped it, or −1."""
        found, fates = Bound(np.empty(len(which)), np.empty(len(which), int)), np.empty(len(which), int)
        planets, max_burn = Planets.of(self.lattice), float(self.lattice.plan.limits.max_flyby_dv_km_s)

        def solve(at: slice) -> None:
            part = Bound(found.cost_km_s[at], found.arrival[at])
            _least(planets, self.sides, max_burn, legs, which[at], part, fates[at])
            if self.returns:
                self._or_returning(legs.take(which[at]), part)

        spread(solve, blocks(len(which), BLOCK_LEGS))
        return found, fates

    def after_return(self, back: Return, nodes: Ints, vinf_km_s: Floats) -> Bound:
        """The bound for a probe that leaves these nodes of the body on this return."""
        assert self.following
        table, count = self.following.by_speed, self.lattice.count
        bins = np.minimum(vinf_km_s / _BIN_KM_S, table.arrival.shape[1] - 1).astype(int)
        later = np.where(nodes % count + back.steps < count, nodes + back.steps, -1)
        return Bound(table.cost_km_s[later, bins], table.arrival[later, bins])

    def _or_returning(self, legs: Records, found: Bound) -> None:
        nodes, incoming = legs["end_node"].astype(int), legs["incoming"].T
        vinf_km_s = np.sqrt(dot(incoming, incoming))
        for back in self.returns:
            there = np.flatnonzero(legs["target"] == back.body)
            for least, other in zip(
                found, self.after_return(back, nodes[there], vinf_km_s[there]), strict=True
            ):
                least[there] = np.minimum(least[there], other)


def go_backward(
    lattice: Lattice, legs: Records, removed: Removed, spread: Spread
) -> tuple[Ints, Bound, Onward | None]:
    """The legs that may start a route, their bounds, and what may follow the first flyby."""
    onward = None
    for flybys in range(lattice.plan.flyby_count, -1, -1):
        which = _in_slots(lattice, legs, flybys)
        last, other = which[legs["is_last"][which]], which[~legs["is_last"][which]]
        incoming = legs["incoming"][last].T
        cost = lattice.plan.mission.ends.capture_dv_km_s(dot(incoming, incoming))
        which, arrival = last, lattice.steps(legs["end_node"][last].astype(int))
        if onward:
            found, fates = onward.bound(legs, other, spread)
            lives = found.cost_km_s < inf
            for limit in (Limit.MAX_FLYBY_DV, Limit.MIN_PERIAPSIS):
                removed.note(
                    lattice.plan.flyby_count - flybys, limit, np.count_nonzero(fates[~lives] == limit)
                )
            which = np.append(last, other[lives])
            cost, arrival = np.append(cost, found.cost_km_s[lives]), np.append(arrival, found.arrival[lives])
        cost += legs["dsm_km_s"][which]
        if flybys:
            onward = _onward(
                lattice, flybys, sides_of(lattice, legs, which, cost, arrival, True, spread), onward
            )
    return which, Bound(cost, arrival), onward


def _in_slots(lattice: Lattice, legs: Records, flybys: int) -> Ints:
    """The legs that may follow so many flybys."""
    bodies = len(lattice.plan.mission.stops)
    ranges = np.zeros((bodies, bodies, 2, 5), int)
    for slot in lattice.slots:
        if slot.flybys == flybys:
            origin, target, is_last = slot.hop
            starts = lattice.nodes(origin, np.array([slot.starts.start, slot.starts.stop]))
            last_end = lattice.nodes(target, np.array(slot.last_end))
            ranges[origin, target, int(is_last)] = *starts, slot.steps.start, slot.steps.stop, last_end
    is_in = np.empty(len(legs), bool)
    _test_ranges(legs, ranges, lattice.count, is_in)
    return np.flatnonzero(is_in)


@compiled
def _test_ranges(legs: Records, ranges: Ints, count: int, is_in: Any) -> None:
    for n in range(len(legs)):
        leg: Any = legs[n]
        row = ranges[leg.origin, leg.target, int(leg.is_last)]
        first, stop, shortest, too_long, last_end = row[0], row[1], row[2], row[3], row[4]
        steps = leg.end_node - leg.start_node - (leg.target - leg.origin) * count
        is_in[n] = (
            first <= leg.start_node < stop and shortest <= steps < too_long and leg.end_node <= last_end
        )


def _onward(lattice: Lattice, flybys: int, sides: Sides, following: Onward | None) -> Onward:
    plan, returns = lattice.plan, []
    for slot in lattice.slots:
        if slot.flybys == flybys and slot.hop.origin == slot.hop.target and not slot.hop.is_last:
            period = plan.mission.stops[slot.hop.origin].period_days / plan.limits.step_days
            each = (
                Return(slot.hop.origin, round(r.planet_turns * period), r) for r in plan.limits.resonances
            )
            returns += [back for back in each if back.steps in slot.steps]

    # The last row stays empty: it stands for dates past the lattice.
    is_needed = flybys > 1 and plan.limits.resonances
    shape = len(lattice.days) + 1, int(min(plan.max_flyby_vinf_km_s, 60) / _BIN_KM_S) + 2 if is_needed else 0
    table = Bound(np.full(shape, inf), np.full(shape, NEVER))
    onward = Onward(lattice, sides, returns, table, following)
    if is_needed:
        _tabulate(sides, float(plan.limits.max_flyby_dv_km_s), table)
        for back in returns:
            assert following
            first, stop = back.body * lattice.count, (back.body + 1) * lattice.count
            for least, later in zip(table, following.by_speed, strict=True):
                earlier = least[first : max(stop - back.steps, first)]
                np.minimum(earlier, later[first + back.steps : stop], out=earlier)
    return onward


@compiled
def _least(
    planets: Planets, sides: Sides, max_burn: float, legs: Records, which: Ints, found: Bound, fates: Ints
) -> None:
    for n in range(len(which)):
        leg: Any = legs[which[n]]
        node, arriving = leg.end_node, hyperbola_at(planets, leg.target, leg.incoming)
        cost, arrival = inf, NEVER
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


@compiled
def _tabulate(sides: Sides, max_burn: float, table: Bound) -> None:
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
