"""The perigee from which a flight starts: in a parking orbit's plane, or in the plane that a liftoff gives.

Two planes of one inclination hold the asymptote. In the ascending one the asymptote lies in the northbound half, and
the node is at RLA − asin(tan DLA / tan i). In the descending one the node is at RLA + 180° + the same angle.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.flights import hyperbolas
from trajcat.models.flights.nodes import Node, Sides
from trajcat.models.flights.reasons import ParkingOutOfReach
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.launch.approach import is_in_reach
from trajcat.models.launch.timing import Ascent, Site, launch_plane
from trajcat.models.nbody.masses import EARTH

Plane = Literal["ascending", "descending"]
USUAL_INCLINATION_DEG = 28.5  # due east from Cape Canaveral
ICRF_POLE = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class ParkingOrbit:
    """The perigee is at the launch date. With no inclination it is the usual one, or the least that will do."""

    inclination_deg: float | None = None  # to the equator of the ICRF
    plane: Plane = "ascending"
    altitude_km: float = PARKING_ALTITUDE_KM


@dataclass(frozen=True)
class Liftoff:
    """On the UTC day of the launch date. An azimuth has two liftoffs a day, one into each plane."""

    site: Site
    azimuth_deg: float
    plane: Plane = "ascending"
    ascent: Ascent = Ascent()  # noqa: RUF009 (it is frozen)

    @property
    def inclination_deg(self) -> float:
        """To the true equator of date."""
        return float(np.degrees(np.arccos(launch_plane(self.site, self.azimuth_deg).cos_inclination)))


Departure = ParkingOrbit | Liftoff


class Countdown(NamedTuple):
    liftoff_utc: np.datetime64
    coast_s: float  # in the parking orbit


def perigee_states(
    vinf_km_s: Floats, altitude_km: float, pole: Floats, inclination_deg: float, plane: Plane
) -> Floats:
    # Far out, a probe's direction turns away from B. So it is northbound if B is to the south.
    b = hyperbolas.b_at_inclination(vinf_km_s, pole, inclination_deg, is_southern=plane == "ascending")
    return hyperbolas.periapsis_state(
        EARTH.gm, EARTH.radius_km + altitude_km, vinf_km_s, b, hyperbolas.OUTGOING
    )


@dataclass(frozen=True, eq=False)
class FromOrbit(Node):
    """The unknowns are the outgoing excess velocity."""

    orbit: ParkingOrbit

    def sides(self, unknowns: Floats) -> Sides:
        orbit = self.orbit
        inclination_deg = USUAL_INCLINATION_DEG if orbit.inclination_deg is None else orbit.inclination_deg
        return Sides.on_time(
            perigee_states(unknowns, orbit.altitude_km, ICRF_POLE, inclination_deg, orbit.plane)
        )

    def check(self) -> None:
        asked_deg = self.orbit.inclination_deg
        declination_deg = hyperbolas.declination_deg(self.unknowns, ICRF_POLE)
        if asked_deg is not None and not is_in_reach(asked_deg, declination_deg):
            raise ParkingOutOfReach(declination_deg)
