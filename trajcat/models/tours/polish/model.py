"""A route as the compiled polish sees it: its unknowns, its limits, and the table of what is measured of it.

The last axis of every array of a `Space` runs over points: the one in hand, and then one a step from it in each
unknown. Their differences give the Jacobian. A constraint holds where its margin is positive.
"""

from functools import cache
from itertools import accumulate, pairwise
from math import inf, prod
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import AU_KM
from trajcat.models.hyperbola import Periapsis
from trajcat.models.tours.objective import Objective

# The unknowns of each stop and of the leg after it. Their units make the cost curve about equally in all.
DATE, SLACK, SHARE, OUTGOING, INCOMING, UNKNOWNS = 0, 1, 2, 3, 6, 9
UNIT_DAYS, UNIT_SHARE, UNIT_KM = 40.0, 0.4, 1e7
# The launch has no slack. In its place stands the excess: how far the route may pass its limits, in about km/s.
EXCESS = SLACK
EXCESS_WEIGHT = 30.0  # more than any limit is worth, so that a route passes none that it can keep
RAD_PER_KM_S, SUN_KM_PER_KM_S = 0.15, 0.1 * AU_KM  # about how far a burn turns a V∞, and moves a perihelion
STEP = 1e-6  # of a difference quotient
SMOOTHING_KM_S = 2e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
LEAST_MARGIN = 1e-5  # so that the last correction stays within the limits

SCORE, COST, MISSES = 0, 1, 2  # rows of the table of measures
# The margins of the whole route, of each leg, of each flyby and of each DSM, by the limit that they keep.
NO_LESS_EXCESS, FIRST_LAUNCH, LAST_LAUNCH, FLIGHT_TIME, FIRST_ARRIVAL, LAST_ARRIVAL = range(6)
LEAST_LAUNCH_VINF, LAUNCH_VINF, ARRIVAL_VINF, LEAST_DLA, GREATEST_DLA = range(6, 11)
TOTAL_DV, ALL_FLYBY_BURNS, ALL_DSMS = range(11, 14)
SHORTEST, LONGEST, SUN_DISTANCE = range(3)
# A flyby costs |burn|, which has a corner. So it costs a slack variable in its place: slack ≥ burn, and slack ≥ −burn.
SLACK_OVER_BURN, SLACK_OVER_MINUS_BURN, FLYBY_BURN, TURN, LEAST_VINF, GREATEST_VINF = range(6)
DSM_BURN, EARLIEST, LATEST = range(3)

_Shape = tuple[int, ...]
NO_DSM, STAYING = -1, -2
RULE = np.dtype(
    [
        ("dsm", int),  # its number among the legs with a DSM; else NO_DSM, or STAYING with a small body
        ("turns", int),
        ("branch", int),
        ("shortest_days", float),
        ("longest_days", float),
        ("max_dsm_km_s", float),
        ("least_vinf_km_s", float),  # at its start
        ("least_periapsis_per_gm", float),  # at its start; infinite at a small body, which turns nothing
    ]
)


class Bounds(NamedTuple):
    first_launch_day: float = -inf
    last_launch_day: float = inf
    first_arrival_day: float = -inf
    last_arrival_day: float = inf
    least_launch_vinf_km_s: float = -inf
    launch_vinf_km_s: float = inf
    flyby_dv_km_s: float = inf
    flyby_vinf_km_s: float = inf
    arrival_vinf_km_s: float = inf
    least_dla_rad: float = -inf
    greatest_dla_rad: float = inf
    least_sun_distance_km: float = 0.0
    total_dv_km_s: float = inf
    all_flyby_burns_km_s: float = inf
    all_dsms_km_s: float = inf


class Tracks(NamedTuple):
    """The bodies' states on some days. Cubic Hermite curves join them."""

    days: Floats  # (nodes,), rising
    states: Floats  # (bodies, 6, nodes)


class Model(NamedTuple):
    """All that does not change from point to point."""

    tracks: Tracks
    stops: Ints
    days: Floats  # of the stops, from which the unknown dates count
    rates_rad: Floats  # how far each goes round the Sun in a unit of those
    rules: Records
    most: Bounds
    objective: Objective
    parking: Periapsis
    capture: Periapsis
    passes: Ints  # the kernel's, with a second row for whole turns


class Space(NamedTuple):
    """The flights at a point and beside it, and their measures."""

    points: Floats  # (stops, UNKNOWNS, n)
    days: Floats  # (stops, n)
    bodies: Floats  # (stops, 6, n)
    excess: Floats  # (legs, 2, 3, n): the excess velocities, outgoing and incoming
    coasts: Floats  # (DSMs, 2, 6, n): at the burn, from the start and from the end
    # The score; the cost, with its slacks, smoothing and excess; and then the rows that the other fields are views of.
    table: Floats
    misses: Floats  # (DSMs, 3, n), to be zero
    flyby_margins: Floats  # (flybys, 6, n)
    dsm_margins: Floats  # (DSMs, 3, n)
    leg_margins: Floats  # (legs, 3, n)
    route_margins: Floats  # (14, n)


def new_space(legs: int, dsms: int, count: int) -> Space:
    flights, measures = _shapes(legs, dsms)
    table = np.empty((measures[-1][0].stop, count))
    table.fill(inf)  # a margin that is never measured holds
    views = [table[rows].reshape(*shape, count) for rows, shape in measures]
    return Space._make([*[np.empty((*shape, count)) for shape in flights], table, *views])


@cache
def _shapes(legs: int, dsms: int) -> tuple[tuple[_Shape, ...], list[tuple[slice, _Shape]]]:
    """Of the flights; and of the measures, each with its rows of the table."""
    flights = (legs + 1, UNKNOWNS), (legs + 1,), (legs + 1, 6), (legs, 2, 3), (dsms, 2, 6)
    margins = (legs - 1, GREATEST_VINF + 1), (dsms, LATEST + 1), (legs, SUN_DISTANCE + 1), (ALL_DSMS + 1,)
    measures = (dsms, 3), *margins
    firsts = accumulate(map(prod, measures), initial=MISSES)
    return flights, [(slice(*ends), shape) for ends, shape in zip(pairwise(firsts), measures, strict=True)]
