"""The backward pass: from the last flyby that a route may have to its launch, the legs that lead to the target."""

from functools import partial
from math import inf

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records, Spread, blocks
from trajcat.models.tours.grid.cost_to_go import Bound, Onward, onward_from
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.reach import Reached
from trajcat.models.tours.grid.vinf_matching import BLOCK_LEGS, sides_of
from trajcat.models.tours.limits import Limit, Removed, Stage
from trajcat.models.vectors import dot


def go_backward(
    lattice: Lattice, legs: Records, reached: list[Reached], removed: Removed, spread: Spread
) -> tuple[Ints, Bound, Onward | None]:
    """The legs that may start a route, their bounds, and what may follow the first flyby."""
    onward = None
    for flybys, level in reversed(list(enumerate(reached))):
        bounded = partial(_bounded, lattice, legs, level, onward, len(reached) - 1 - flybys)
        *parts, notes = zip(*spread(bounded, blocks(len(level.legs), BLOCK_LEGS)), strict=True)
        which, cost, arrival = map(np.concatenate, parts)
        removed.include(notes)
        if flybys:
            sides = sides_of(lattice, legs, which, cost, arrival, is_leaving=True, spread=spread)
            onward = onward_from(lattice, flybys, sides, onward)
    return which, Bound(cost, arrival), onward


def _bounded(
    lattice: Lattice, legs: Records, level: Reached, onward: Onward | None, step: int, at: slice
) -> tuple[Ints, Floats, Ints, Removed]:
    """The legs of a block that can reach the target in time, each with its least cost and earliest arrival."""
    plan, which, is_last, removed = lattice.plan, level.legs[at], level.is_last[at], Removed()
    note = partial(removed.note, Stage.BACKWARD, step=step)
    cost, arrival = np.where(is_last, 0.0, inf), np.zeros(len(which), int)
    arrival[is_last] = lattice.steps(legs["end_node"][which[is_last]])
    if plan.mission.ends.capture:
        incoming = legs["incoming"][which[is_last]].T
        cost[is_last] = plan.mission.ends.capture_dv_km_s(dot(incoming, incoming))
    if onward:
        (cost[~is_last], arrival[~is_last]), fates = onward.bound(legs, which[~is_last])
        for limit in (Limit.MAX_FLYBY_DV, Limit.MIN_PERIAPSIS):
            note(limit, np.count_nonzero((cost[~is_last] == inf) & (fates == limit)))
    in_time = arrival - level.latest_launch[at] <= plan.flight_steps
    note(Limit.MAX_FLIGHT, np.count_nonzero((cost < inf) & ~in_time))
    kept = (cost < inf) & in_time
    return which[kept], cost[kept] + legs["dsm_km_s"][which[kept]], arrival[kept], removed
