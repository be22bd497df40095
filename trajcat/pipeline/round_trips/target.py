"""What a trip does at its target: it parks about a planet, or matches the velocity of a small body."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import DAY_S
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.names import LOW_CIRCULAR, PARALLEL_ELLIPTIC, SCHEMES
from trajcat.models.parking.rendezvous import best_rendezvous, matched_ends
from trajcat.models.parking.round_trips import Stays, best_trips, new_parking
from trajcat.models.parking.routes import LegRoutes, described_ends
from trajcat.pipeline.near_planet.parking import parking_ellipse
from trajcat.pipeline.near_planet.request import EllipseOptions
from trajcat.pipeline.round_trips.request import BEST, RoundTripRequest
from trajcat.remarks import remark


@dataclass(frozen=True)
class Parked:
    orbit: ParkingEllipse
    schemes: Ints  # the numbers of those to try

    def quickest(self) -> "Parked":
        """Enough to tell whether a trip exists: a low circle fits any stay."""
        return Parked(self.orbit, np.array([LOW_CIRCULAR])) if LOW_CIRCULAR in self.schemes else self

    def ends(self, excess_km_s: Floats) -> Records:
        return described_ends(self.orbit, self.schemes, excess_km_s)

    def finder(self, outs: LegRoutes, backs: LegRoutes, stays: Stays) -> Callable[[int, slice], Records]:
        """From a launch date and some durations to their best trips."""
        return partial(best_trips, new_parking(self.orbit, self.schemes), outs, backs, stays)

    def columns(self, found: Records, arrival: Records, departure: Records) -> dict[str, Any]:
        return {
            "scheme": np.array(SCHEMES)[found["scheme"]],
            "saving_km_s": arrival["low_circular"] + departure["low_circular"] - found["parking_km_s"],
            "sigma_deg": np.degrees(found["sigma_rad"]),
            "least_stay_days": found["least_stay_s"] / DAY_S,
        }


class Rendezvous:
    def quickest(self) -> "Rendezvous":
        return self

    def ends(self, excess_km_s: Floats) -> Records:
        return matched_ends(excess_km_s)

    def finder(self, outs: LegRoutes, backs: LegRoutes, stays: Stays) -> Callable[[int, slice], Records]:
        return partial(best_rendezvous, outs, backs, stays)

    def columns(self, found: Records, arrival: Records, departure: Records) -> dict[str, Any]:
        empty = dict.fromkeys(("saving_km_s", "sigma_deg", "least_stay_days"), np.full(len(found), np.nan))
        return {"scheme": ["rendezvous"] * len(found), **empty}


def stay_at(target: Body, request: RoundTripRequest) -> Parked | Rendezvous:
    if target.planet is None:
        if request.changed(("parking", *EllipseOptions.declared)):
            raise InputError(
                f"{target.name} is a small body, met with no parking orbit. Leave out the parking options."
            )
        return Rendezvous()
    if request.parking == SCHEMES[PARALLEL_ELLIPTIC]:
        remark("parallel_elliptic is a bound: only a trip whose σ is zero can fly it.")
    flyable = [scheme for scheme in range(len(SCHEMES)) if scheme != PARALLEL_ELLIPTIC]
    chosen = flyable if request.parking == BEST else [SCHEMES.index(request.parking)]
    return Parked(parking_ellipse(request, target.planet), np.array(chosen))
