"""Where a burn would make a polished route better, by the primer vector p on each of its coasts.

At an optimum, the cost's gradient is a sum of those of the constraints, times Lagrange's multipliers. What is left of
it against the two velocities of a Lambert arc is p at that arc's ends. At a DSM, p is the burn's own slope, and its
rate ṗ is the multiplier of the miss there.
"""

from collections.abc import Iterator

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.tours.polish import model as m
from trajcat.models.tours.polish.optimum import Optimum
from trajcat.models.tours.routes.legs import BALLISTIC, WITH_DSM
from trajcat.models.tours.routes.primer import peaks_along, rates_between
from trajcat.models.vectors import length

_START_SHARES = 0.1, 0.9  # nearer an end, the other coast is so long that the search starts badly
_WORTH_A_TRY = 1.02  # of the primer; nearer 1, a burn saves a few m/s at most
_IDLE_KM_S = 0.004
_ELSEWHERE = 0.1  # of a leg's time


def with_other_burns(best: Optimum) -> Iterator[Records]:
    """The route with a burn at a peak of the primer, for each leg where one would pay; the highest first.

    On a Lambert arc it is a new burn, of no size. On a leg that has one, that burn moves.
    """
    if best.excess == np.inf:
        return
    route = best.route
    legs, heights, days = _peaks(best)
    shares = (days - route["start_day"][legs]) / (route["end_day"] - route["start_day"])[legs]
    for k, height, share in sorted(
        zip(legs, heights, shares.clip(*_START_SHARES), strict=True), key=lambda each: -each[1]
    ):
        leg, other = route[k], route.copy()
        leg_days = leg["end_day"] - leg["start_day"]
        other["kind"][k], other["dsm_day"][k] = WITH_DSM, leg["start_day"] + share * leg_days
        if height >= _WORTH_A_TRY and not abs(other["dsm_day"][k] - leg["dsm_day"]) < _ELSEWHERE * leg_days:
            yield other


def without_idle_burns(route: Records) -> Records | None:
    """With plain arcs in place of burns of no size. A return keeps its own, since no Lambert arc gives a resonance."""
    was_arc = (route["origin"] != route["target"]) | (route["branch"] > 0)
    is_idle = was_arc & (route["kind"] == WITH_DSM) & (route["dsm_km_s"] < _IDLE_KM_S)
    if not is_idle.any():
        return None
    plain = route.copy()
    plain["kind"][is_idle], plain["dsm_day"][is_idle] = BALLISTIC, np.nan
    return plain


@np.errstate(invalid="ignore", divide="ignore")
def _peaks(best: Optimum) -> tuple[Ints, Floats, Floats]:
    """For each coast: its leg; the greatest |p| on it, against the price of a burn; and the day of that."""
    problem, route, prices = best.problem, best.route, best.prices
    arcs, burning = np.flatnonzero(route["kind"] == BALLISTIC), np.flatnonzero(problem.has_dsm)
    offsets = (arcs[:, None] * m.UNKNOWNS + np.arange(m.OUTGOING, m.UNKNOWNS)).ravel()
    space = problem.measure(best.point, offsets)
    slopes = (space.table[:, 1:] - space.table[:, :1]) * (1 / m.STEP)
    rest = (slopes[m.COST] - best.multipliers @ slopes[problem.rows]).reshape(-1, 2, 3).T
    price = problem.model.objective.dsms + prices.route_margins[[m.TOTAL_DV, m.ALL_DSMS], 0].sum()

    starts = space.bodies[arcs, :, 0].T
    starts[3:] += space.excess[arcs, 0, :, 0].T
    arc_days = (route["end_day"] - route["start_day"])[arcs]
    arc_rates = rates_between(starts, arc_days, rest[:, 0], -rest[:, 1])

    before, after = space.coasts[:, :, :, 0].transpose(1, 2, 0)
    burns, own_prices = after[3:] - before[3:], price + prices.dsm_margins[:, m.DSM_BURN, 0]
    at_burns = own_prices * burns / np.hypot(length(burns), m.SMOOTHING_KM_S)
    burn_rates, legs = prices.misses[:, :, 0].T / m.UNIT_KM, route[burning]

    first_days = np.concatenate([route["start_day"][arcs], legs["dsm_day"], legs["dsm_day"]])
    days = np.concatenate([route["end_day"][arcs], legs["start_day"], legs["end_day"]]) - first_days
    heights, shares = peaks_along(
        np.hstack([starts, before, after]),
        np.hstack([rest[:, 0], at_burns, at_burns]),
        np.hstack([arc_rates, burn_rates, burn_rates]),
        days,
    )
    heights /= np.concatenate([np.full(len(arcs), price), own_prices, own_prices])
    return np.concatenate([arcs, burning, burning]), np.nan_to_num(heights), first_days + shares * days
