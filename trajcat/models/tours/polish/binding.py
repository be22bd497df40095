"""The limit that binds a route which cannot keep them all: the one whose multiplier pays most of the excess."""

from typing import NamedTuple

import numpy as np

from trajcat.models.tours.limits import Limit
from trajcat.models.tours.polish import model as m
from trajcat.models.tours.polish.optimum import Optimum

_OF_ROUTE = {
    m.FLIGHT_TIME: Limit.MAX_FLIGHT,
    m.FIRST_ARRIVAL: Limit.ARRIVAL_DATE,
    m.LAST_ARRIVAL: Limit.ARRIVAL_DATE,
    m.LAUNCH_VINF: Limit.MAX_C3,
    m.ARRIVAL_VINF: Limit.MAX_ARRIVAL_VINF,
    m.LEAST_DLA: Limit.DLA,
    m.GREATEST_DLA: Limit.DLA,
    m.TOTAL_DV: Limit.MAX_DV,
    m.ALL_FLYBY_BURNS: Limit.MAX_FLYBY_DV,
    m.ALL_DSMS: Limit.MAX_DSM,
}
_OF_FLYBY = {
    m.FLYBY_BURN: Limit.MAX_FLYBY_DV,
    m.TURN: Limit.MIN_PERIAPSIS,
    m.LEAST_VINF: Limit.FLYBY_VINF,
    m.GREATEST_VINF: Limit.FLYBY_VINF,
}


class Binding(NamedTuple):
    limit: Limit
    flyby: int | None = None  # from 0


def binding_limit(failure: Optimum) -> Binding | None:
    """None if it does not fly at all."""
    if not m.LEAST_MARGIN < failure.point[m.EXCESS] <= failure.excess < np.inf:
        return None
    prices = failure.prices
    shares = {
        Binding(Limit.SUN_DISTANCE): prices.leg_margins[:, m.SUN_DISTANCE].sum(),
        Binding(Limit.MAX_DSM): prices.dsm_margins[:, m.DSM_BURN].sum(),
    }
    for row, limit in _OF_ROUTE.items():
        weight = m.RAD_PER_KM_S if limit == Limit.DLA else 1.0
        shares[Binding(limit)] = shares.get(Binding(limit), 0.0) + weight * prices.route_margins[row, 0]
    for flyby, margins in enumerate(prices.flyby_margins[..., 0]):
        for row, limit in _OF_FLYBY.items():
            weight = m.RAD_PER_KM_S if row == m.TURN else 1.0
            shares[Binding(limit, flyby)] = shares.get(Binding(limit, flyby), 0.0) + weight * margins[row]
    return max(shares, key=shares.__getitem__)
