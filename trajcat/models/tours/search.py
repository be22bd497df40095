"""One chunk of a search, from the lattice to its best tours."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from math import inf

import numpy as np

from trajcat.models.arrays import Bools, Ints, Records, Spread, first_of_each, in_turn
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.correction import flyable, is_within_limits
from trajcat.models.tours.describe import describe
from trajcat.models.tours.events import Summary, Tours
from trajcat.models.tours.grid.diagnosis import limit_at_fault
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.levels import CHEAPEST
from trajcat.models.tours.grid.passes import search_grid
from trajcat.models.tours.limits import Limit, Removed, Span, Stage
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.polish.polisher import Polisher
from trajcat.models.tours.polish.precompile import compiling_the_polish
from trajcat.models.tours.routes.legs import WITH_DSM, each_route

_NEAR_KM_S = 0.3  # about the most that the lattice loses, so a route this near the best may polish to less
_GAP_DAYS = 100.0  # a front that gains nothing for so long goes on in another valley
_SAME_DIGITS = 3  # two polished totals that agree to 1 m/s are one tour, unless one is much quicker
_WINDOW_GAP_DAYS = 1 / 1440  # a polished launch stays a minute inside its window


@dataclass(frozen=True)
class Found:
    tours: Tours  # cheapest first
    removed: Removed


def search(plan: SearchPlan, launches: range, polish: bool = True, spread: Spread = in_turn) -> Found:
    """The tours of one of `size.chunks`. They are the same whoever solves it, and with any number of threads.

    They are each sequence's Pareto front of Δv against flight time, and its best in each launch window.
    """
    with compiling_the_polish() if polish else nullcontext():
        routes, removed = search_grid(Lattice(plan, launches), spread)
        tours = flyable(plan, routes)
    if polish and len(tours):
        tours = _polished(plan, launches, routes, tours, spread)
    # The lattice priced each resonant return as an ideal one, so its true burns may pass a limit.
    is_within, is_cheap = is_within_limits(plan, tours), tours.summary.total_dv_km_s <= plan.max_dv_km_s
    removed.note(Stage.FLYING, Limit.MAX_DSM, np.count_nonzero(~is_within))
    removed.note(Stage.FLYING, Limit.MAX_DV, np.count_nonzero(is_within & ~is_cheap))
    if not len(routes) and (fault := limit_at_fault(plan, launches, spread)) is not None:
        removed.note(Stage.DIAGNOSIS, fault)
    return Found(best_of(plan, tours[is_within & is_cheap]), removed)


def best_of(plan: SearchPlan, tours: Tours) -> Tours:
    """Each sequence's Pareto front and its best in each window, and the cheapest few of all; cheapest first."""
    summary = tours.summary
    is_kept, order = _on_pareto_front(summary), np.argsort(summary.total_dv_km_s, kind="stable")
    last_legs = np.column_stack([summary.arrival_date.astype(np.int64), summary.arrival_vinf_km_s])[order]
    is_kept[order[first_of_each(last_legs)[:CHEAPEST]]] = True
    is_kept[_cheapest_of_each(summary, _windows_of(plan, summary).tolist())] = True
    return tours[order[is_kept[order]]]


def _on_pareto_front(summary: Summary) -> Bools:
    """Which tours are cheaper than every other of their sequence that is as quick."""
    is_on, least = np.zeros(len(summary.sequence), bool), dict[str, float]()
    for tour in np.lexsort((summary.total_dv_km_s, summary.flight_time_days)):
        sequence, total_km_s = summary.sequence[tour], summary.total_dv_km_s[tour]
        if total_km_s < least.get(sequence, inf):
            is_on[tour], least[sequence] = True, total_km_s
    return is_on


def _windows_of(plan: SearchPlan, summary: Summary) -> Ints:
    return plan.windows_of(
        (days_since_j2000(summary.launch_date) - plan.launch_days.low) / plan.limits.step_days
    )


def _cheapest_of_each(summary: Summary, groups: Sequence[object]) -> Ints:
    """The cheapest tour of each sequence in each group, cheapest first."""
    best: dict[object, int] = {}
    for tour in np.argsort(summary.total_dv_km_s, kind="stable").tolist():
        best.setdefault((summary.sequence[tour], groups[tour]), tour)
    return np.array(list(best.values()), int)


def _polished(plan: SearchPlan, launches: range, routes: Records, tours: Tours, spread: Spread) -> Tours:
    """The tours, with each that is worth polishing replaced by what comes of it. A failure leaves it as it is."""
    ideal, each = describe(plan.mission, routes, is_trimmed=False).summary, each_route(routes)
    windows = _windows_of(plan, ideal).tolist()
    spans = {window: _window_days(plan, window) for window in plan.windows_of(np.array(launches)).tolist()}
    polisher = Polisher(plan, Span(min(spans.values()).low, max(spans.values()).high))
    standing = np.where(is_within_limits(plan, tours), tours.summary.total_dv_km_s, inf)
    hopeless_km_s = _worth_polishing(ideal, windows, lambda tour: _valley(plan, each[tour]))
    optima = spread(
        lambda tour: polisher.polish(each[tour], spans[windows[tour]], hopeless_km_s[tour]), hopeless_km_s
    )
    polished = {
        tour: best
        for tour, best in zip(hopeless_km_s, optima, strict=True)
        if best.total_km_s < standing[tour]
    }
    found = polisher.tours([best.route for best in polished.values()])
    is_sound = is_within_limits(plan, found)
    is_kept = np.ones(len(tours), bool)
    is_kept[np.array(list(polished), int)[is_sound]] = False
    found = found[is_sound]
    summary, windows_found = found.summary, _windows_of(plan, found.summary)
    alike = zip(windows_found, summary.total_dv_km_s.round(_SAME_DIGITS), strict=True)
    is_distinct = _is_before_a_gap(summary, windows_found)
    is_distinct[_cheapest_of_each(summary, [*alike])] = True
    return Tours.joined([found[is_distinct], tours[is_kept]])


def _worth_polishing(
    ideal: Summary, windows: list[int], valley_of: Callable[[int], object]
) -> dict[int, float]:
    """Routes, each with the total above which no further burn is tried on it, since those tries are many."""
    totals = ideal.total_dv_km_s
    near = {window: totals[np.equal(windows, window)].min() + _NEAR_KM_S for window in set(windows)}
    close = np.flatnonzero(totals <= [near[window] for window in windows])
    rivals = close[
        _cheapest_of_each(ideal[close], [(windows[tour], valley_of(tour)) for tour in close.tolist()])
    ].tolist()
    rivals += close[_is_before_a_gap(ideal[close], np.take(windows, close))].tolist()
    chosen = {tour: near[windows[tour]] for tour in (*_cheapest_of_each(ideal, windows).tolist(), *rivals)}
    return chosen | dict.fromkeys(_cheapest_of_each(ideal, [None] * len(windows)).tolist(), inf)


def _is_before_a_gap(summary: Summary, windows: Ints) -> Bools:
    """Which routes are the cheapest of their sequence and window, but for much slower ones.

    Each is the floor of a valley, which the polish of a slower route would not reach even if it has the same arcs.
    """
    days, totals = summary.flight_time_days, summary.total_dv_km_s
    is_floor = np.zeros(len(days), bool)
    for tour, (sequence, window) in enumerate(zip(summary.sequence, windows, strict=True)):
        is_rival = (summary.sequence == sequence) & (windows == window) & (days <= days[tour] + _GAP_DAYS)
        is_floor[tour] = totals[tour] == totals[is_rival].min()
    return is_floor


def _valley(plan: SearchPlan, route: Records) -> tuple[object, ...]:
    """What a polish cannot change: the arcs, and on which side of a resonance each leveraging leg returns."""
    periods = plan.mission.period_days[route["origin"]]
    turns = np.where(route["kind"] == WITH_DSM, (route["end_day"] - route["start_day"]) // periods, 0)
    return (*route[["kind", "turns", "branch"]].tolist(), *turns)


def _window_days(plan: SearchPlan, window: int) -> Span:
    first, last = plan.launch_days
    low = first + window * plan.limits.window_days
    return Span(low, min(low + plan.limits.window_days - _WINDOW_GAP_DAYS, last))
