"""Which parking scheme is the cheapest for one pair of legs. A scheme is optimised only if its bound may still win."""

from math import acos, inf, nan
from typing import NamedTuple

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.arrays import Ints, Numbers, Records
from trajcat.models.parking.bounds import Leg, leg_bound_km_s, turn_bound_km_s
from trajcat.models.parking.burn_table import off_periapsis_bound_km_s, shares_under
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.names import OFF_PERIAPSIS
from trajcat.models.parking.schemes import Visit, far_side_sigma, off_periapsis, plan, total_km_s

_USUAL_SLACK_KM_S, _MOST_SLACK_KM_S = 3e-4, 0.05  # how far a bound of `burn_table` lies under the true cost
_TIE_KM_S = 1e-9  # of two schemes that cost the same, the first listed is kept


class Parking(NamedTuple):
    """The schemes to try about one planet, and their tables. These fill as they are used, and threads share them."""

    orbit: ParkingEllipse
    schemes: Ints
    burns: Numbers
    turns: Numbers
    node_legs: Records  # one for each speed of `turns`


class BestScheme(NamedTuple):
    total_km_s: float
    scheme: int  # −1 if none
    parking_km_s: float
    turn_rad: float
    sigma_rad: float
    least_stay_s: float


@inlined
def unplanned(total_km_s: float, scheme: int) -> BestScheme:
    return BestScheme(total_km_s, scheme, nan, nan, nan, nan)


@compiled
def choose(
    parking: Parking,
    sums: Numbers,
    out: Leg,
    back: Leg,
    elsewhere_km_s: float,
    cos_turn: float,
    stay_s: float,
    limit_km_s: float,
    exact: bool,
) -> BestScheme:
    """The cheapest scheme under the limit that fits the stay; or, if not `exact`, the lowest bound.

    The limit and the total include the trip's burns elsewhere.
    """
    orbit = parking.orbit
    stop = Visit(orbit, out.vinf, back.vinf, acos(cos_turn))
    best = unplanned(limit_km_s, -1)
    for scheme in parking.schemes:
        base = elsewhere_km_s + leg_bound_km_s(scheme, orbit, out) + leg_bound_km_s(scheme, orbit, back)
        if base >= best.total_km_s:
            continue
        base += turn_bound_km_s(scheme, stop, out, back, cos_turn, stay_s)
        sigma = stop.turn_rad - out.half_turn - back.half_turn
        for side in range(2 if scheme == OFF_PERIAPSIS else 1):
            bound = base
            if scheme == OFF_PERIAPSIS and base < best.total_km_s:
                sigma = far_side_sigma(stop.turn_rad, sigma) if side else sigma
                bound += off_periapsis_bound_km_s(
                    parking.burns, sums, orbit, out.log_speed, back.log_speed, sigma, best.total_km_s - base
                )
            if bound >= best.total_km_s - _TIE_KM_S:
                continue
            if not exact:
                best = unplanned(bound, scheme)
                continue
            if scheme == OFF_PERIAPSIS:
                # With no limit yet, any good plan will do: the search that follows comes back to this pair.
                ceiling = min(
                    best.total_km_s, bound + (_MOST_SLACK_KM_S if limit_km_s < inf else _USUAL_SLACK_KM_S)
                )
                found = off_periapsis(stop, sigma, shares_under(sums, ceiling - base, sigma))
            else:
                found = plan(scheme, stop)
            total = elsewhere_km_s + total_km_s(found)
            if total < best.total_km_s - _TIE_KM_S and found.least_stay_s <= stay_s:
                best = BestScheme(
                    total, scheme, total_km_s(found), stop.turn_rad, found.sigma_rad, found.least_stay_s
                )
    return best
