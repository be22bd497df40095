"""The labels after each number of flybys: how they are kept, and how the finished ones become routes."""

from dataclasses import dataclass
from math import inf

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records, Spread
from trajcat.models.tours.grid.labels import LABEL, Arrivals
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.resonant_returns import Returned
from trajcat.models.tours.grid.vinf_matching import sides_of
from trajcat.models.tours.routes.legs import LEG, joined
from trajcat.models.vectors import dot

CHEAPEST = 10  # tours that are kept even if a quicker one is cheaper, so that a list of the best has no gaps


@dataclass(frozen=True)
class Level:
    """The labels after so many flybys. Those of one leg lie together."""

    labels: Records
    legs: Records
    cones: Ints  # legs with the same number have the same labels


def sort_out(lattice: Lattice, legs: Records, labels: Records) -> tuple[Records, Records]:
    """The front of the labels that are at the target, with their capture; and all the other labels."""
    is_last = legs["is_last"][labels["leg"]]
    finished, ends = labels.compress(is_last), lattice.plan.mission.ends
    if ends.capture:
        incoming = legs["incoming"][finished["leg"]].T
        finished["cost_km_s"] += ends.capture_dv_km_s(dot(incoming, incoming))
    return front(lattice, legs, finished), labels.compress(~is_last)


def front(lattice: Lattice, legs: Records, labels: Records) -> Records:
    """Those that are cheaper than every other of their family that is as quick; and the cheapest few."""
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
    best = best[np.unique(cell[best], return_index=True)[1]]
    windows = lattice.plan.windows_of(labels["launch"])  # each by itself, so that chunks do not matter
    of_windows = (np.flatnonzero(windows == window) for window in np.flatnonzero(np.bincount(windows)))
    cheapest = np.concatenate([own[_cheapest(cost[own], labels["leg"][own])] for own in of_windows])
    return labels.take(np.append(best, np.setdiff1d(cheapest, best)))


def _cheapest(cost_km_s: Floats, leg: Ints) -> Ints:
    """No two with the same last leg."""
    left_km_s, found = cost_km_s.copy(), list[int]()
    while len(found) < CHEAPEST and left_km_s[least := int(left_km_s.argmin())] < inf:
        found.append(least)
        left_km_s[leg == leg[least]] = inf
    return np.array(found, int)


def level_of(lattice: Lattice, legs: Records, parts: list[Records], returns: list[Returned]) -> Level:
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
    return Level(labels, table, np.concatenate(cones))


def arrivals_of(lattice: Lattice, level: Level, spread: Spread) -> Arrivals:
    labels, which = level.labels, np.arange(len(level.legs))
    first = np.append(0, np.cumsum(np.bincount(labels["leg"])))
    cheapest = np.minimum.reduceat(labels["cost_km_s"], first[:-1])
    latest = np.maximum.reduceat(labels["launch"], first[:-1])
    return Arrivals(
        sides_of(lattice, level.legs, which, cheapest, latest, is_leaving=False, spread=spread), labels, first
    )


def routes_of(legs: Records, finished: Records, levels: list[Level]) -> Records:
    """Follow each label back to its launch."""
    routes, labels = np.empty((len(finished), len(levels) + 1), LEG), finished
    routes[:, -1] = legs[finished["leg"]]
    for flybys, level in reversed(list(enumerate(levels))):
        labels = level.labels[labels["parent"]]
        routes[:, flybys] = level.legs[labels["leg"]]
    return routes.ravel()
