"""A tour on each day of a launch period."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from trajcat.models.arrays import Dates, Records
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.correction import is_within_limits
from trajcat.models.tours.events import Events, Tours, route_of
from trajcat.models.tours.limits import Span
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.polish.optimum import optimum_of
from trajcat.models.tours.polish.polisher import Polisher
from trajcat.models.tours.routes.legs import BALLISTIC

_SPARE_DAYS = (0.0, -0.3, 0.3)  # where the branches meet, the arc's slopes have no bound


def launch_period(
    plan: SearchPlan, events: Events, launch_dates: Dates, is_arrival_held: bool = False
) -> Tours:
    """One tour, polished again with its launch held on each of these dates, in order of date.

    It keeps its sequence and its number of burns, and its date of arrival if that is held.
    Each date starts from its neighbour, outward from the tour's own.
    A date with no route within the plan's limits has no tour. Its launch dates and its limit on the total do not apply.
    """
    chosen, days = route_of(plan.mission, events), np.unique(days_since_j2000(launch_dates))
    own_day = float(chosen["start_day"][0])
    polisher = Polisher(plan, Span(days.min(initial=own_day), days.max(initial=own_day)))
    optima = {}
    for side in (days[days >= own_day], days[days < own_day][::-1]):
        route = chosen
        for day in side:
            starts = _starts(route, day, is_arrival_held)
            problems = (polisher.problem(start, Span(day, day), is_arrival_held) for start in starts)
            tries = (optimum_of(problem, plan.max_flight_days) for problem in problems)
            if best := next((each for each in tries if each.is_within), None):
                optima[day], route = best, best.route
    tours = polisher.tours(optima[day] for day in sorted(optima))
    return tours[is_within_limits(plan, tours)]


def _starts(route: Records, launch_day: float, is_arrival_held: bool) -> Iterator[Records]:
    """The neighbour's route, and what to try if that fails.

    A first leg with whole turns has no arc below some flight time, where its two branches meet. Near there, moving
    only the launch may leave it none. So move its end too, and then go on to the other branch.
    """
    yield route
    if route["kind"][0] == BALLISTIC and route["turns"][0]:
        for spare_days, branch in product(_SPARE_DAYS, (route["branch"][0], 3 - route["branch"][0])):
            moved = route.copy()
            if not (is_arrival_held and route["is_last"][0]):
                moved["end_day"][0] += launch_day - route["start_day"][0] + spare_days
            moved["start_day"][1:2] = moved["end_day"][0]
            moved["start_day"][0], moved["branch"][0] = launch_day, branch
            yield moved
