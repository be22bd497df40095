"""The labels after each number of flybys: how they are kept, and how they lead back to routes."""

from dataclasses import dataclass

import numpy as np

from trajcat.models.arrays import Ints, Records, Spread
from trajcat.models.tours.grid.labels import ARCS, LABEL, Arrivals
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.resonant_returns import Returned
from trajcat.models.tours.grid.vinf_matching import sides_of
from trajcat.models.tours.routes.legs import LEG, arc_codes, joined

_VALLEY_DAYS = 60.0


@dataclass(frozen=True)
class Level:
    """The labels after so many flybys. Those of one leg lie together."""

    labels: Records
    legs: Records
    cones: Ints  # legs with the same number have the same labels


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
    labels["valley"] = valleys_after(labels["valley"], table, place)
    labels["family"] = (np.cumsum(np.bincount(family) > 0) - 1)[family]
    return Level(labels, table, np.concatenate(cones))


def valleys_after(valleys: Ints, legs: Records, which: Ints) -> Ints:
    """The hash of routes, with one more leg each. Routes with the same arcs on about the same dates share it."""
    own = (arc_codes(legs) + (ARCS + 1) * (legs["end_day"] // _VALLEY_DAYS).astype(np.int64)).astype(
        np.uint32
    )
    return np.asarray(valleys * np.uint32(2_654_435_761) + own[which])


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
