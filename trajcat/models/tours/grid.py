"""The search on a lattice: solve the legs, bound them backward, and carry labels forward one flyby at a time.

It finds the exact front of Δv against flight time, for each sequence in each launch window.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Ints, Records
from trajcat.models.tours.backward import go_backward
from trajcat.models.tours.bound import Bound, Onward
from trajcat.models.tours.labels import LABEL, Arrivals, Budget, extend
from trajcat.models.tours.lattice import Lattice, ballistic_legs, parts_of
from trajcat.models.tours.legs import LEG, Spread, blocks, joined
from trajcat.models.tours.leveraging import STARTS_A_DATE, families, leveraging_legs
from trajcat.models.tours.limits import Limit, Removed
from trajcat.models.tours.returns import Returned, resonant_returns
from trajcat.models.tours.sides import Planets, sides_of
from trajcat.models.vectors import dot

MAX_LABELS = 20_000_000  # after one flyby, which take half a gigabyte
_BLOCK_SIDES, _BLOCK_NODES = 10_000, 40


@dataclass(frozen=True)
class _Level:
    """The labels after so many flybys. Those of one leg lie together."""

    labels: Records
    legs: Records
    cones: Ints  # legs with the same number have the same labels


def search_grid(lattice: Lattice, spread: Spread) -> tuple[Records, Removed]:
    """The routes on the fronts, and what the limits removed."""
    plan = lattice.plan
    legs, removed = _solve_legs(lattice, spread)
    starts, bound, onward = go_backward(lattice, legs, removed, spread)
    flight_steps = plan.whole_steps(plan.max_flight_days)
    budget = Budget(float(plan.limits.max_flyby_dv_km_s), float(plan.max_dv_km_s), flight_steps)

    labels = _launches(lattice, legs, starts, bound, budget, removed)
    finished, going = _sort_out(lattice, legs, labels)
    found = [_routes(legs, finished, [])]
    levels = [_level(lattice, legs, [going], [])]
    while onward:
        arrivals = _arrivals(lattice, levels[-1], spread)
        stage = plan.flyby_count + 1 + len(levels)
        finished, parts = _fly_by(onward, legs, arrivals, budget, partial(removed.note, stage), spread)
        found.append(_routes(legs, finished, levels))
        returns = [
            partial(resonant_returns, onward, back, arrivals, levels[-1].cones, nodes[at], budget)
            for back in onward.returns
            for nodes in [range(*back.nodes)]
            for at in blocks(len(nodes), _BLOCK_NODES)
        ]
        levels.append(_level(lattice, legs, parts, spread(lambda task: task(), returns)))
        onward = onward.following
    return joined(found), removed


def _solve_legs(lattice: Lattice, spread: Spread) -> tuple[Records, Removed]:
    tasks = []
    for slot in lattice.tables:
        tasks += [partial(ballistic_legs, lattice, part) for part in parts_of(slot, len(slot.steps))]
        for resonance, near in families(lattice.plan, slot):
            parts = parts_of(near, STARTS_A_DATE * len(near.steps) // 2)
            tasks += [partial(leveraging_legs, lattice, part, resonance) for part in parts]
    _ = lattice.states  # read once, before the threads ask
    solved = spread(lambda task: task(), tasks)
    return joined(legs for legs, _ in solved), sum((removed for _, removed in solved), Removed())


def _launches(
    lattice: Lattice, legs: Records, which: Ints, bound: Bound, budget: Budget, removed: Removed
) -> Records:
    plan, first = lattice.plan, legs.take(which)
    c3, launch = dot(first["outgoing"].T, first["outgoing"].T), lattice.steps(first["start_node"])
    departure_km_s, kept = plan.mission.ends.departure_dv_km_s(c3), np.ones(len(which), bool)
    for limit, is_within in (
        (Limit.MAX_C3, c3 <= plan.limits.max_c3_km2_s2),
        (Limit.MAX_DV, departure_km_s + bound.cost_km_s <= budget.total_km_s),
        (Limit.MAX_FLIGHT, bound.arrival - launch <= budget.flight_steps),
    ):
        removed.note(plan.flyby_count + 1, limit, np.count_nonzero(kept & ~is_within))
        kept &= is_within
    labels = np.zeros(len(which), LABEL)
    labels["cost_km_s"], labels["launch"], labels["leg"] = departure_km_s + first["dsm_km_s"], launch, which
    labels["family"] = plan.windows_of(launch)
    return labels.compress(kept)


def _fly_by(
    onward: Onward,
    legs: Records,
    arrivals: Arrivals,
    budget: Budget,
    note: Callable[[Limit, int], None],
    spread: Spread,
) -> tuple[Records, list[Records]]:
    """The labels that reach the target after this flyby, and those that go on."""
    lattice, leaving = onward.lattice, onward.sides.rows
    family_count, sizes = int(arrivals.labels["family"].max(initial=0)) + 1, []

    def solve(at: slice) -> tuple[Records, Records, Ints]:
        parts, removed = extend(Planets.of(lattice), arrivals, family_count, legs, leaving[at], budget)
        finished, going = _sort_out(lattice, legs, joined(parts, LABEL))
        sizes.append(len(going))
        if sum(sizes) > MAX_LABELS:
            raise InputError(
                f"More than {MAX_LABELS:,} parts of routes are within the limits, which is too many to hold.\n"
                "Lower the limit on Δv, allow fewer flybys, or take a longer step."
            )
        return finished, going, removed

    finished, going, removed = zip(*spread(solve, blocks(len(leaving), _BLOCK_SIDES)), strict=True)
    for limit in Limit:
        note(limit, sum(counts[limit] for counts in removed))
    return _front(lattice, legs, joined(finished, LABEL)), list(going)


def _sort_out(lattice: Lattice, legs: Records, labels: Records) -> tuple[Records, Records]:
    """The front of the labels that are at the target, with their capture; and all the other labels."""
    is_last = legs["is_last"][labels["leg"]]
    finished, ends = labels.compress(is_last), lattice.plan.mission.ends
    if ends.capture:
        incoming = legs["incoming"][finished["leg"]].T
        finished["cost_km_s"] += ends.capture_dv_km_s(dot(incoming, incoming))
    return _front(lattice, legs, finished), labels.compress(~is_last)


def _front(lattice: Lattice, legs: Records, labels: Records) -> Records:
    """Those that are cheaper than every other of their family that is as quick."""
    if not len(labels):
        return labels
    flight = lattice.steps(legs["end_node"][labels["leg"]]) - labels["launch"]
    flight -= flight.min()
    family = (np.cumsum(np.bincount(labels["family"]) > 0) - 1)[labels["family"]]
    least = np.full((family.max() + 1, flight.max() + 2), inf)
    cell, cost = family * least.shape[1] + flight + 1, labels["cost_km_s"].copy()
    np.minimum.at(least.ravel(), cell, cost)
    quicker = np.minimum.accumulate(least, axis=1).ravel()[cell - 1]
    best = np.flatnonzero((cost == least.ravel()[cell]) & (cost < quicker))
    return labels.take(best[np.unique(cell[best], return_index=True)[1]])


def _level(lattice: Lattice, legs: Records, parts: list[Records], returns: list[Returned]) -> _Level:
    """Give the labels their own table of legs, and number their families anew, by the body that they reach."""
    labels = joined([*parts, *(each.labels for each in returns)], LABEL)
    own = labels["leg"][: sum(map(len, parts))]
    is_new = np.diff(own, prepend=-1) != 0
    tables, places, cones = [legs.take(own[is_new])], [np.cumsum(is_new) - 1], [np.arange(is_new.sum())]
    for each in returns:
        count = sum(map(len, tables))
        places.append(each.labels["leg"] + count)
        cones.append(np.unique(each.cones, return_inverse=True)[1] + count)
        tables.append(each.legs)
    table = joined(tables)
    labels["leg"] = place = np.concatenate(places)
    family = labels["family"] * len(lattice.plan.mission.stops) + table["target"][place]
    labels["family"] = (np.cumsum(np.bincount(family) > 0) - 1)[family]
    return _Level(labels, table, np.concatenate(cones))


def _arrivals(lattice: Lattice, level: _Level, spread: Spread) -> Arrivals:
    labels, which = level.labels, np.arange(len(level.legs))
    first = np.append(0, np.cumsum(np.bincount(labels["leg"])))
    cheapest = np.minimum.reduceat(labels["cost_km_s"], first[:-1])
    latest = np.maximum.reduceat(labels["launch"], first[:-1])
    return Arrivals(
        sides_of(lattice, level.legs, which, cheapest, latest, is_leaving=False, spread=spread), labels, first
    )


def _routes(legs: Records, finished: Records, levels: list[_Level]) -> Records:
    """Follow each label back to its launch."""
    routes, labels = np.empty((len(finished), len(levels) + 1), LEG), finished
    routes[:, -1] = legs[finished["leg"]]
    for flybys, level in reversed(list(enumerate(levels))):
        labels = level.labels[labels["parent"]]
        routes[:, flybys] = level.legs[labels["leg"]]
    return routes.ravel()
