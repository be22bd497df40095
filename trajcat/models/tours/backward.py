"""The backward pass: from the last flyby that a route may have to its launch, the legs that lead to the target."""

from math import inf
from typing import Any

import numpy as np

from trajcat.models.arrays import Bools, Ints, Records
from trajcat.models.jit import compiled
from trajcat.models.tours.bound import Bound, Onward, onward_from
from trajcat.models.tours.lattice import Lattice
from trajcat.models.tours.legs import Spread
from trajcat.models.tours.limits import Limit, Removed
from trajcat.models.tours.sides import sides_of
from trajcat.models.vectors import dot

_SLOT = np.dtype([(name, int) for name in ("first_start", "last_start", "shortest", "longest", "last_end")])


def go_backward(
    lattice: Lattice, legs: Records, removed: Removed, spread: Spread
) -> tuple[Ints, Bound, Onward | None]:
    """The legs that may start a route, their bounds, and what may follow the first flyby."""
    onward, is_last, dsm_km_s = None, legs["is_last"].copy(), legs["dsm_km_s"].copy()
    for flybys in range(lattice.plan.flyby_count, -1, -1):
        is_in = _in_slots(lattice, legs, flybys)
        which, others = np.flatnonzero(is_in & is_last), np.flatnonzero(is_in & ~is_last)
        incoming = legs["incoming"][which].T
        cost = lattice.plan.mission.ends.capture_dv_km_s(dot(incoming, incoming))
        arrival = lattice.steps(legs["end_node"][which].astype(int))
        if onward:
            found, fates = onward.bound(legs, others, spread)
            lives = found.cost_km_s < inf
            for limit in (Limit.MAX_FLYBY_DV, Limit.MIN_PERIAPSIS):
                count = np.count_nonzero(~lives & (fates == limit))
                removed.note(lattice.plan.flyby_count - flybys, limit, count)
            which = np.append(which, others[lives])
            cost, arrival = np.append(cost, found.cost_km_s[lives]), np.append(arrival, found.arrival[lives])
        cost += dsm_km_s[which]
        if flybys:
            sides = sides_of(lattice, legs, which, cost, arrival, is_leaving=True, spread=spread)
            onward = onward_from(lattice, flybys, sides, onward)
    return which, Bound(cost, arrival), onward


def _in_slots(lattice: Lattice, legs: Records, flybys: int) -> Bools:
    """Which legs may follow so many flybys."""
    bodies = len(lattice.plan.mission.stops)
    slots, is_in = np.zeros((bodies, bodies, 2), _SLOT), np.empty(len(legs), bool)
    for slot in lattice.slots:
        if slot.flybys == flybys:
            origin, target, is_last = slot.hop
            starts = lattice.nodes(origin, np.array([slot.starts[0], slot.starts[-1]]))
            last_end = lattice.nodes(target, np.array(slot.last_end))
            slots[origin, target, int(is_last)] = (*starts, slot.steps[0], slot.steps[-1], last_end)
    _test_slots(legs, slots, lattice.count, is_in)
    return is_in


@compiled
def _test_slots(legs: Records, slots: Records, dates: int, is_in: Bools) -> None:
    for n in range(len(legs)):
        leg: Any = legs[n]
        slot: Any = slots[leg.origin, leg.target, int(leg.is_last)]
        steps = leg.end_node - leg.start_node - (leg.target - leg.origin) * dates
        in_time = slot.first_start <= leg.start_node <= slot.last_start and leg.end_node <= slot.last_end
        is_in[n] = in_time and slot.shortest <= steps <= slot.longest
