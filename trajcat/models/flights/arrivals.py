"""The aim at a planet: a periapsis on the arrival date, and the plane of the hyperbola there."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.flights import hyperbolas
from trajcat.models.flights.nodes import Node, Sides
from trajcat.models.flights.reasons import AimOutOfReach
from trajcat.models.launch.approach import is_in_reach
from trajcat.models.nbody.masses import Mass
from trajcat.models.poles import planet_equator_axes
from trajcat.models.time import as_dates, days_since_j2000

Side = Literal["northern", "southern"]


@dataclass(frozen=True)
class BAngleAim:
    periapsis_km: float  # from the barycentre of the planet and its moons
    b_angle_deg: float = 0.0  # from T toward R, with T in the ecliptic


@dataclass(frozen=True)
class InclinationAim:
    periapsis_km: float
    inclination_deg: float  # to the planet's equator
    side: Side = "northern"  # of the planet, on which the asymptote passes


Aim = BAngleAim | InclinationAim


@lru_cache
def pole_of(planet: Mass, date: np.datetime64) -> Floats:
    return planet_equator_axes(planet.name, days_since_j2000(as_dates(date)))[2, :, 0]


@dataclass(frozen=True, eq=False)
class Arrival(Node):
    """The unknowns are the incoming excess velocity."""

    aim: Aim
    ecliptic_pole: Floats

    def sides(self, unknowns: Floats) -> Sides:
        aim = self.aim
        if isinstance(aim, BAngleAim):
            b = hyperbolas.b_at_angle(unknowns, self.ecliptic_pole, np.radians(aim.b_angle_deg))
        else:
            pole = pole_of(self.centre, self.date)
            b = hyperbolas.b_at_inclination(unknowns, pole, aim.inclination_deg, aim.side == "southern")
        return Sides.on_time(
            hyperbolas.periapsis_state(self.centre.gm, aim.periapsis_km, unknowns, b, hyperbolas.INCOMING)
        )

    def check(self) -> None:
        if isinstance(self.aim, InclinationAim):
            declination_deg = hyperbolas.declination_deg(self.unknowns, pole_of(self.centre, self.date))
            if not is_in_reach(self.aim.inclination_deg, declination_deg):
                raise AimOutOfReach(declination_deg)
