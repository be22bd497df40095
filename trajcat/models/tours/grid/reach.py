"""A quick pass forward, blind to sequence and direction: which legs a launch could lead to, and the latest that could.

A flyby changes the speed at the least periapsis by no more than the limit on its burn. So a table by node and bin of
that speed tells which legs may follow. The backward pass then need not bound the others.
"""

from functools import partial
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Bools, Floats, Ints, Records, Spread, blocks
from trajcat.models.tours.grid.cost_to_go import returns_after
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.limits import Limit, Removed, Stage

_SLOT = np.dtype([(name, int) for name in ("first_start", "last_start", "shortest", "longest", "last_end")])
_BINS_A_BURN, _LEAST_BIN_KM_S, _MOST_BINS = 4, 0.05, 200
_BLOCK_LEGS = 100_000
_NONE = -1
_Steps = NDArray[np.int32]


class Reached(NamedTuple):
    """The legs that may follow so many flybys."""

    legs: Ints
    latest_launch: Ints  # in steps
    is_last: Bools


class _Table(NamedTuple):
    latest_launch: _Steps  # by node and bin. The last bin has no upper end
    bin_km_s: float
    escape_km_s: Floats  # of each body, where its first bin starts


def reached_legs(lattice: Lattice, legs: Records, removed: Removed, spread: Spread) -> list[Reached]:
    """For each number of flybys."""
    plan, mission = lattice.plan, lattice.plan.mission
    burn_km_s = 1.001 * lattice.slack.flyby_dv_km_s  # with room for rounding
    bin_km_s = max(burn_km_s / _BINS_A_BURN, _LEAST_BIN_KM_S)
    bins = int(min(_MOST_BINS, lattice.slack.flyby_vinf_km_s / bin_km_s + 1))
    escape_km_s = np.sqrt(2 * mission.gm / np.where(mission.gm > 0, mission.least_periapsis_km, 1))
    launches = lattice.steps(np.arange(len(lattice.days))).astype(np.int32)
    leaving = np.repeat(launches[:, None], bins, axis=1)
    arrived = np.full_like(leaving, _NONE)

    levels = []
    for flybys in range(plan.flyby_count + 1):
        follow = partial(_follow, lattice, legs, flybys, _Table(leaving, bin_km_s, escape_km_s))
        parts = spread(follow, blocks(len(legs), _BLOCK_LEGS))
        which, latest, cells = np.concatenate([found for found, _ in parts], axis=1)
        removed.include(each for _, each in parts)
        levels.append(Reached(which, latest, cells == _NONE))
        if flybys == plan.flyby_count:
            break

        before, arrived = arrived, np.full_like(arrived, _NONE)
        np.maximum.at(arrived.ravel(), cells[cells != _NONE], latest[cells != _NONE].astype(np.int32))
        for back in returns_after(lattice, flybys):
            later = arrived[back.steps :][slice(*back.nodes)]
            np.maximum(later, before[slice(*back.nodes)], out=later)
        leaving = _widened(arrived)
    return levels


def _widened(arrived: _Steps) -> _Steps:
    """By what a burn can do."""
    leaving = arrived.copy()
    for shift in range(1, _BINS_A_BURN + 1):
        np.maximum(leaving[:, shift:], arrived[:, :-shift], out=leaving[:, shift:])
        np.maximum(leaving[:, :-shift], arrived[:, shift:], out=leaving[:, :-shift])
    return leaving


def _follow(lattice: Lattice, legs: Records, flybys: int, table: _Table, at: slice) -> tuple[Ints, Removed]:
    """Three rows: the legs, their latest launches, and the cells of the table that they reach, if they go on."""
    found, slack, removed = np.empty((3, at.stop - at.start), int), lattice.slack, Removed()
    count = _look_up(
        legs[at], _slots(lattice, flybys), flybys, lattice.count, lattice.launches[-1], table, found
    )
    found = found[:, :count]
    found[0] += at.start
    if not flybys:
        is_slow, is_aimed = (
            fine <= slack.turn_km_s for fine in slack.launch_fines_km_s(legs["outgoing"][found[0]].T)
        )
        removed.note(Stage.LEGS, Limit.MAX_C3, np.count_nonzero(~is_slow))
        removed.note(Stage.LEGS, Limit.DLA, np.count_nonzero(is_slow & ~is_aimed))
        found = found[:, is_slow & is_aimed]
    return found, removed


def _slots(lattice: Lattice, flybys: int) -> Records:
    """By origin, target and whether the leg is the last; with nodes for dates."""
    bodies = len(lattice.plan.mission.stops)
    slots = np.zeros((bodies, bodies, 2), _SLOT)
    for slot in lattice.slots:
        if slot.flybys == flybys:
            origin, target, is_last = slot.hop
            starts = lattice.nodes(origin, np.array([slot.starts[0], slot.starts[-1]]))
            last_end = lattice.nodes(target, np.array(slot.last_end))
            slots[origin, target, int(is_last)] = (*starts, slot.steps[0], slot.steps[-1], last_end)
    return slots


@compiled
def _look_up(
    legs: Records, slots: Records, flybys: int, dates: int, last_launch: int, table: _Table, found: Ints
) -> int:
    count, bins = 0, table.latest_launch.shape[1]
    for n in range(len(legs)):
        leg: Any = legs[n]
        if flybys and leg.needs_launch:
            continue
        slot: Any = slots[leg.origin, leg.target, int(leg.is_last)]
        steps = leg.end_node - leg.start_node - (leg.target - leg.origin) * dates
        if slot.first_start <= leg.start_node <= slot.last_start and slot.shortest <= steps <= slot.longest:
            launch = table.latest_launch[leg.start_node, _bin(table, leg.origin, leg.outgoing)]
            # A slot's last end is that for the last launch of all.
            if launch != _NONE and leg.end_node <= slot.last_end - (last_launch - launch):
                cell = _NONE if leg.is_last else leg.end_node * bins + _bin(table, leg.target, leg.incoming)
                found[0, count], found[1, count], found[2, count] = n, launch, cell
                count += 1
    return count


@inlined
def _bin(table: _Table, body: int, excess: Floats) -> int:
    escape = table.escape_km_s[body]
    above = sqrt(excess[0] ** 2 + excess[1] ** 2 + excess[2] ** 2 + escape**2) - escape
    return int(min(above / table.bin_km_s, table.latest_launch.shape[1] - 1))
