"""The flybys between legs, each at its own planet."""

from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.flyby import passages
from trajcat.models.hyperbola import half_turn_rad
from trajcat.models.tours.mission import Mission
from trajcat.models.vectors import length


class Flybys(NamedTuple):
    turn_rad: Floats
    excess_rad: Floats  # the turn beyond the most that the body can give
    periapsis_km: Floats
    burn_km_s: Floats


@np.errstate(invalid="ignore")
def flybys_of(mission: Mission, arriving: Records, leaving: Records) -> Flybys:
    """The turn and the burn depend only on r/GM, so all planets are solved at once, with a GM of 1.

    A small body turns nothing, so the burn there is the whole change of velocity.
    """
    incoming, outgoing, body = arriving["incoming"].T.copy(), leaving["outgoing"].T.copy(), leaving["origin"]
    turn_rad, periapsis_per_gm, burn_km_s = passages(1.0, incoming, outgoing)
    least_per_gm, is_small = mission.least_periapsis_per_gm[body], mission.gm[body] == 0
    half_in, half_out = (half_turn_rad(1.0, least_per_gm, length(each)) for each in (incoming, outgoing))
    at_planets = turn_rad, turn_rad - (half_in + half_out), periapsis_per_gm * mission.gm[body], burn_km_s
    at_small_bodies: tuple[Floats | float, ...] = np.nan, 0.0, np.nan, length(outgoing - incoming)
    return Flybys._make(
        np.where(is_small, one, other) for one, other in zip(at_small_bodies, at_planets, strict=True)
    )
