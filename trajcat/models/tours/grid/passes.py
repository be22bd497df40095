"""The search on a lattice: solve the legs, bound them backward, and carry labels forward one flyby at a time.

With no slack, it finds the exact front of the score against flight time, for each sequence in each launch window.
"""

from collections.abc import Callable
from functools import partial
from math import sqrt
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import A, Floats, Ints, R, Records, Spread, blocks
from trajcat.models.tours.grid.backward import go_backward
from trajcat.models.tours.grid.cost_to_go import Bound, Onward, Return
from trajcat.models.tours.grid.finished import best_labels, sort_out
from trajcat.models.tours.grid.labels import LABEL, Arrivals, Budget, extend
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.levels import Level, arrivals_of, level_of, routes_of
from trajcat.models.tours.grid.reach import reached_legs
from trajcat.models.tours.grid.resonant_returns import Returned, resonant_returns
from trajcat.models.tours.grid.tables import solve_legs
from trajcat.models.tours.grid.vinf_matching import Planets
from trajcat.models.tours.limits import Limit, Removed, Stage
from trajcat.models.tours.routes.legs import joined
from trajcat.models.vectors import length

# After each of up to four flybys, and as many again for resonant returns. More flybys need more room for their bounds.
MAX_LABELS, _USUAL_FLYBYS = 2_000_000, 4
_BLOCK_SIDES, _BLOCK_NODES, _SAMPLE = 4000, 40, 8
_DELAY_KM_S_DAY = 0.001  # about the slope of a front, so that quick routes keep their place in a crowd
# Of a burn that the score hardly counts, so that a route still has some use for its polish.
_LEAST_WEIGHT = 0.05


class GridRoutes(NamedTuple):
    routes: Records
    scores_km_s: Floats  # with their fines
    removed: Removed


def search_grid(
    lattice: Lattice, spread: Spread, tell: Callable[[float], object] = lambda share: None
) -> GridRoutes:
    """`tell` hears what share of the work is done."""
    plan, slack, removed = lattice.plan, lattice.slack, Removed()
    legs = solve_legs(lattice, removed, spread)
    tell(0.2)
    reached = reached_legs(lattice, legs, removed, spread)
    starts, bound, onward = go_backward(lattice, legs, reached, removed, spread)
    del reached
    flyby_weight, dsm_weight = (
        max(float(each), _LEAST_WEIGHT) for each in (plan.objective.flybys, plan.objective.dsms)
    )
    budget = Budget(
        slack.flyby_dv_km_s,
        float(plan.limits.max_flyby_dv_km_s),
        slack.total_km_s,
        plan.flight_steps,
        flyby_weight,
        dsm_weight,
        slack.lead_km_s,
        _DELAY_KM_S_DAY * plan.step_days,
    )

    labels = _launches(lattice, legs, starts, bound, budget, removed)
    finished, going = sort_out(lattice, legs, labels)
    found, scores = [routes_of(legs, finished, [])], [finished["score_km_s"]]
    levels = [level_of(lattice, legs, [going], [])]
    while onward:
        tell(0.4 + 0.6 * (len(levels) - 1) / plan.flyby_count)
        arrivals = arrivals_of(lattice, levels[-1], spread)
        note = partial(removed.note, Stage.FORWARD, step=len(levels))
        finished, parts = _fly_by(onward, legs, arrivals, budget, note, spread)
        found.append(routes_of(legs, finished, levels))
        scores.append(finished["score_km_s"])
        returns = _returns(onward, arrivals, levels[-1], budget, spread)
        levels.append(level_of(lattice, legs, parts, returns))
        onward = onward.following
    return GridRoutes(joined(found), np.concatenate(scores), removed)


def _launches(
    lattice: Lattice, legs: Records, which: Ints, bound: Bound, budget: Budget, removed: Removed
) -> Records:
    plan, slack, first = lattice.plan, lattice.slack, legs.take(which)
    vinf_km_s, launch = length(first["outgoing"].T), lattice.steps(first["start_node"])
    for_c3_km_s, for_dla_km_s = slack.launch_fines_km_s(first["outgoing"].T)
    other_km_s = for_dla_km_s + slack.launch_date_fines_km_s(first["start_day"])
    # A launch that is too fast costs its own price, or that at the limit with the fine: whichever is more.
    speeds_km_s = np.array([vinf_km_s, np.minimum(vinf_km_s, sqrt(plan.limits.max_c3_km2_s2))])
    departures_km_s = plan.mission.ends.departure_dv_km_s(speeds_km_s**2)
    fines_km_s = np.outer([0, 1], for_c3_km_s) + other_km_s
    cost_km_s = (departures_km_s + fines_km_s).max(axis=0)
    kept = cost_km_s + bound.cost_km_s <= budget.total_km_s
    removed.note(Stage.FORWARD, Limit.MAX_DV, np.count_nonzero(~kept))
    labels = np.zeros(len(which), LABEL)
    labels["cost_km_s"] = cost_km_s + first["dsm_km_s"]
    labels["score_km_s"] = (plan.objective.of_launch(speeds_km_s, departures_km_s) + fines_km_s).max(axis=0)
    labels["score_km_s"] += budget.dsm_weight * first["dsm_km_s"]
    labels["launch"], labels["leg"], labels["family"] = launch, which, plan.windows_of(launch)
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
    family_count = int(arrivals.labels["family"].max(initial=0)) + 1
    to_go_km_s = np.zeros(len(legs), np.float32)
    to_go_km_s[leaving["leg"]] = (
        leaving["cost_km_s"] - legs["dsm_km_s"][leaving["leg"]] + budget.delay_km_s * leaving["date"]
    )

    def solve(at: slice, budget: Budget) -> tuple[tuple[Records, Records, Ints], Floats]:
        parts, removed = extend(Planets.of(lattice), arrivals, family_count, legs, leaving[at], budget)
        finished, going = sort_out(lattice, legs, joined(parts, LABEL))
        asked_km_s = going["cost_km_s"] + to_go_km_s[going["leg"]] - budget.delay_km_s * going["launch"]
        return (finished, going, removed), asked_km_s

    solved = _within_room(lattice, solve, blocks(len(leaving), _BLOCK_SIDES), budget, spread)
    finished, going, removed = zip(*solved, strict=True)
    for limit in Limit:
        note(limit, sum(counts[limit] for counts in removed))
    return best_labels(lattice, legs, joined(finished, LABEL)), list(going)


def _returns(
    onward: Onward, arrivals: Arrivals, level: Level, budget: Budget, spread: Spread
) -> list[Returned]:
    def solve(task: tuple[Return, range], budget: Budget) -> tuple[Returned, Floats]:
        back, nodes = task
        return resonant_returns(onward, back, arrivals, level.cones, nodes, budget)

    nodes = [(back, range(*back.nodes)) for back in onward.returns]
    tasks = [(back, each[at]) for back, each in nodes for at in blocks(len(each), _BLOCK_NODES)]
    return _within_room(onward.lattice, solve, tasks, budget, spread)


def _within_room(
    lattice: Lattice,
    solve: Callable[[A, Budget], tuple[R, Floats]],
    tasks: list[A],
    budget: Budget,
    spread: Spread,
) -> list[R]:
    """Each task makes labels, and gives for each its least total, plus the worth of its least flight time.

    A sample goes first. If it shows that the labels would be too many, the rest keep only those that give least.
    """
    sample = range(_SAMPLE // 2, len(tasks), _SAMPLE)
    solved = dict(zip(sample, spread(lambda k: solve(tasks[k], budget), sample), strict=True))
    asked_km_s = np.concatenate([[], *(asked for _, asked in solved.values())])
    room = int(MAX_LABELS / max(lattice.plan.flyby_count / _USUAL_FLYBYS, 1) ** 2 / _SAMPLE)
    if len(asked_km_s) > room:
        budget = budget._replace(crowded_km_s=float(np.partition(asked_km_s, room)[room]))
    return spread(lambda k: (solved.get(k) or solve(tasks[k], budget))[0], range(len(tasks)))
