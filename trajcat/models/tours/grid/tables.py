"""Every leg of a lattice, of all kinds, in one table."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from trajcat.models.arrays import Records, Spread
from trajcat.models.tours.grid.ballistic import ballistic_legs
from trajcat.models.tours.grid.free_returns import (
    RETURNS_A_DATE,
    launch_returns,
    level_returns,
    resonances_in,
)
from trajcat.models.tours.grid.lattice import Lattice, parts_of
from trajcat.models.tours.grid.leveraging import STARTS_A_DATE, families, leveraging_legs
from trajcat.models.tours.limits import Limit, Removed, Stage
from trajcat.models.tours.plan import Slot
from trajcat.models.tours.routes.legs import joined
from trajcat.models.vectors import length

_Task = Callable[[], tuple[Records, Removed]]


def solve_legs(lattice: Lattice, removed: Removed, spread: Spread) -> Records:
    _ = lattice.states  # read once, before the threads ask
    solved = spread(
        partial(_allowed, lattice), [task for slot in lattice.tables for task in _tasks(lattice, slot)]
    )
    removed.include(each for _, each in solved)
    return joined((legs for legs, _ in solved), spread=spread)


def _tasks(lattice: Lattice, slot: Slot) -> Iterator[_Task]:
    plan = lattice.plan
    strides = plan.strides[slot.hop.origin] * plan.strides[slot.hop.target]
    yield from (partial(ballistic_legs, lattice, part) for part in parts_of(slot, len(slot.steps) / strides))
    for family, near in families(plan, slot, lattice.launches):
        parts = parts_of(near, STARTS_A_DATE * len(near.steps) / (2 * strides))
        yield from (partial(leveraging_legs, lattice, part, family) for part in parts)
    for resonance in resonances_in(plan, slot):
        yield from (
            partial(level_returns, lattice, part, resonance) for part in parts_of(slot, RETURNS_A_DATE)
        )
        if slot.flybys == 0:
            launches = parts_of(slot._replace(starts=lattice.launches), 10 * RETURNS_A_DATE)
            yield from (partial(launch_returns, lattice, part, resonance) for part in launches)


def _allowed(lattice: Lattice, task: _Task) -> tuple[Records, Removed]:
    """The task's legs that get well away, keep clear of the Sun and arrive in time. A fine counts as a burn."""
    (legs, removed), slack, limits = task(), lattice.slack, lattice.plan.limits
    if slack.km_s and len(legs) and (body := legs["origin"][0]) == legs["target"][0]:
        legs = legs.compress(length(legs["outgoing"].T) >= slack.least_return_vinf_km_s(body))
    if limits.min_sun_distance_km:
        fines_km_s = lattice.sun_fines_km_s(legs)
        legs["dsm_km_s"] += fines_km_s
        legs = legs.compress(fines_km_s <= slack.km_s)
        removed.note(Stage.LEGS, Limit.SUN_DISTANCE, len(fines_km_s) - len(legs))
    if np.isfinite(limits.arrival_days).any() and legs["is_last"].any():
        is_on_time = slack.date_fines_km_s(legs["end_day"]) <= slack.km_s
        legs = legs.compress(is_on_time)
        removed.note(Stage.LEGS, Limit.ARRIVAL_DATE, np.count_nonzero(~is_on_time))
    return legs, removed
