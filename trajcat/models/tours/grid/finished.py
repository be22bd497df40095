"""Which of the labels that reach the target are kept."""

from math import inf

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.levels import valleys_after
from trajcat.models.vectors import length

CHEAPEST = 10  # tours that are kept even if a quicker one is cheaper, so that a list of the best has no gaps
_BEHIND = 3  # times the slack: how far behind its family's front a valley may lie, and still be polished


def sort_out(lattice: Lattice, legs: Records, labels: Records) -> tuple[Records, Records]:
    """The best of the labels that are at the target, with their arrival paid; and all the other labels."""
    is_last = legs["is_last"][labels["leg"]]
    finished, plan, slack = labels.compress(is_last), lattice.plan, lattice.slack
    is_new = np.diff(finished["leg"], prepend=-1) != 0
    last, place = legs.take(finished["leg"][is_new]), np.cumsum(is_new) - 1
    vinf_km_s = length(last["incoming"].T)
    prices = plan.objective.of_arrival(vinf_km_s, plan.mission.ends.capture_dv_km_s(vinf_km_s**2))
    flight_days = last["end_day"][place] - plan.days_at(finished["launch"])
    finished["score_km_s"] += (prices + slack.arrival_fines_km_s(vinf_km_s, last["end_day"]))[place]
    finished["score_km_s"] += slack.flight_fines_km_s(flight_days) if slack.km_s else 0.0
    finished["valley"] = valleys_after(finished["valley"], last, place)
    return best_labels(lattice, legs, finished), labels.compress(~is_last)


def best_labels(lattice: Lattice, legs: Records, labels: Records) -> Records:
    """For a polish, the best of each valley near its family's front. Else the front itself, and the cheapest few."""
    if not len(labels):
        return labels
    flight = lattice.steps(legs["end_node"][labels["leg"]]) - labels["launch"]
    flight -= flight.min()
    family = (np.cumsum(np.bincount(labels["family"]) > 0) - 1)[labels["family"]]
    least = np.full((family.max() + 1, flight.max() + 2), inf)
    cell, score = family * least.shape[1] + flight + 1, labels["score_km_s"].copy()
    np.minimum.at(least.ravel(), cell, score)
    quicker = np.minimum.accumulate(least, axis=1).ravel()[cell - 1]
    if slack_km_s := lattice.slack.km_s:
        near = np.flatnonzero(score <= np.minimum(quicker, least.ravel()[cell]) + _BEHIND * slack_km_s)
        near = near[np.argsort(score[near], kind="stable")]
        return labels.take(near[np.unique(family[near] << 32 | labels["valley"][near], return_index=True)[1]])
    best = np.flatnonzero((score == least.ravel()[cell]) & (score < quicker))
    best = best[np.unique(cell[best], return_index=True)[1]]
    windows = lattice.plan.windows_of(labels["launch"])  # each by itself, so that chunks do not matter
    of_windows = (np.flatnonzero(windows == window) for window in np.flatnonzero(np.bincount(windows)))
    cheapest = np.concatenate([own[_cheapest(score[own], labels["leg"][own])] for own in of_windows])
    return labels.take(np.append(best, np.setdiff1d(cheapest, best)))


def _cheapest(score_km_s: Floats, leg: Ints) -> Ints:
    """No two with the same last leg."""
    left_km_s, found = score_km_s.copy(), list[int]()
    while len(found) < CHEAPEST and left_km_s[least := int(left_km_s.argmin())] < inf:
        found.append(least)
        left_km_s[leg == leg[least]] = inf
    return np.array(found, int)
