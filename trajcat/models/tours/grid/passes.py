"""The search on a lattice: solve the legs, bound them backward, and carry labels forward one flyby at a time.

It finds the exact front of Δv against flight time, for each sequence in each launch window.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from trajcat.models.arrays import Ints, Records, Spread, blocks
from trajcat.models.tours.grid.backward import go_backward
from trajcat.models.tours.grid.ballistic import ballistic_legs
from trajcat.models.tours.grid.cost_to_go import Bound, Onward, Return
from trajcat.models.tours.grid.labels import LABEL, Arrivals, Budget, extend
from trajcat.models.tours.grid.lattice import Lattice, parts_of
from trajcat.models.tours.grid.levels import Level, arrivals_of, front, level_of, routes_of, sort_out
from trajcat.models.tours.grid.leveraging import STARTS_A_DATE, families, leveraging_legs
from trajcat.models.tours.grid.reach import reached_legs
from trajcat.models.tours.grid.resonant_returns import Returned, resonant_returns
from trajcat.models.tours.grid.vinf_matching import Planets
from trajcat.models.tours.limits import Limit, Removed, Stage
from trajcat.models.tours.reasons import TooManyLabels
from trajcat.models.tours.routes.legs import joined
from trajcat.models.vectors import dot

MAX_LABELS = 20_000_000  # after one flyby, which take half a gigabyte
_BLOCK_SIDES, _BLOCK_NODES = 10_000, 40


class _LabelCount:
    """Counts the labels of one level as the threads make them."""

    def __init__(self) -> None:
        self._counts: list[int] = []

    def take(self, labels: Records) -> None:
        self._counts.append(len(labels))
        if sum(self._counts) > MAX_LABELS:
            raise TooManyLabels(MAX_LABELS)


def search_grid(lattice: Lattice, spread: Spread) -> tuple[Records, Removed]:
    """The routes on the fronts, and what the limits removed."""
    plan, removed = lattice.plan, Removed()
    legs = _solve_legs(lattice, removed, spread)
    reached = reached_legs(lattice, legs, removed, spread)
    starts, bound, onward = go_backward(lattice, legs, reached, removed, spread)
    flight_steps = plan.whole_steps(plan.max_flight_days)
    budget = Budget(float(plan.limits.max_flyby_dv_km_s), float(plan.max_dv_km_s), flight_steps)

    labels = _launches(lattice, legs, starts, bound, budget, removed)
    finished, going = sort_out(lattice, legs, labels)
    found = [routes_of(legs, finished, [])]
    levels = [level_of(lattice, legs, [going], [])]
    while onward:
        arrivals = arrivals_of(lattice, levels[-1], spread)
        count, note = _LabelCount(), partial(removed.note, Stage.FORWARD, step=len(levels))
        finished, parts = _fly_by(onward, legs, arrivals, budget, count, note, spread)
        found.append(routes_of(legs, finished, levels))
        returns = _returns(onward, arrivals, levels[-1], budget, count, spread)
        levels.append(level_of(lattice, legs, parts, returns))
        onward = onward.following
    return joined(found), removed


def _solve_legs(lattice: Lattice, removed: Removed, spread: Spread) -> Records:
    tasks = []
    for slot in lattice.tables:
        tasks += [partial(ballistic_legs, lattice, part) for part in parts_of(slot, len(slot.steps))]
        for resonance, near in families(lattice.plan, slot):
            parts = parts_of(near, STARTS_A_DATE * len(near.steps) // 2)
            tasks += [partial(leveraging_legs, lattice, part, resonance) for part in parts]
    _ = lattice.states  # read once, before the threads ask
    solved = spread(lambda task: task(), tasks)
    removed.include(each for _, each in solved)
    return joined((legs for legs, _ in solved), spread=spread)


def _launches(
    lattice: Lattice, legs: Records, which: Ints, bound: Bound, budget: Budget, removed: Removed
) -> Records:
    plan, first = lattice.plan, legs.take(which)
    c3, launch = dot(first["outgoing"].T, first["outgoing"].T), lattice.steps(first["start_node"])
    departure_km_s = plan.mission.ends.departure_dv_km_s(c3)
    kept = departure_km_s + bound.cost_km_s <= budget.total_km_s
    removed.note(Stage.FORWARD, Limit.MAX_DV, np.count_nonzero(~kept))
    labels = np.zeros(len(which), LABEL)
    labels["cost_km_s"], labels["launch"], labels["leg"] = departure_km_s + first["dsm_km_s"], launch, which
    labels["family"] = plan.windows_of(launch)
    return labels.compress(kept)


def _fly_by(
    onward: Onward,
    legs: Records,
    arrivals: Arrivals,
    budget: Budget,
    count: _LabelCount,
    note: Callable[[Limit, int], None],
    spread: Spread,
) -> tuple[Records, list[Records]]:
    """The labels that reach the target after this flyby, and those that go on."""
    lattice, leaving = onward.lattice, onward.sides.rows
    family_count = int(arrivals.labels["family"].max(initial=0)) + 1

    def solve(at: slice) -> tuple[Records, Records, Ints]:
        parts, removed = extend(Planets.of(lattice), arrivals, family_count, legs, leaving[at], budget)
        finished, going = sort_out(lattice, legs, joined(parts, LABEL))
        count.take(going)
        return finished, going, removed

    finished, going, removed = zip(*spread(solve, blocks(len(leaving), _BLOCK_SIDES)), strict=True)
    for limit in Limit:
        note(limit, sum(counts[limit] for counts in removed))
    return front(lattice, legs, joined(finished, LABEL)), list(going)


def _returns(
    onward: Onward, arrivals: Arrivals, level: Level, budget: Budget, count: _LabelCount, spread: Spread
) -> list[Returned]:
    def solve(task: tuple[Return, range]) -> Returned:
        back, nodes = task
        made = resonant_returns(onward, back, arrivals, level.cones, nodes, budget)
        count.take(made.labels)
        return made

    nodes = [(back, range(*back.nodes)) for back in onward.returns]
    return spread(solve, [(back, each[at]) for back, each in nodes for at in blocks(len(each), _BLOCK_NODES)])
