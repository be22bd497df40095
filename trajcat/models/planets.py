"""The planets: GM with and without their moons from DE440 (NAIF's gm_de440.tpc), equatorial radii from the IAU's
2015 report, and mean orbits at J2000 from Standish's "Keplerian elements for approximate positions of the major
planets".
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from trajcat.models.constants import AU_KM, GM_SUN, YEAR_DAYS


def laplace_radius_km(distance_km: float, gm: float, central_gm: float) -> float:
    """The sphere of influence, inside which a body rather than the one that it circles rules the motion."""
    return float(distance_km * (gm / central_gm) ** 0.4)


class Moons(NamedTuple):
    own_gm: float  # of the planet without them
    orbit_km: float  # of the heaviest


# Ganymede, Titan, Titania, Triton and Charon. Mars's moons have two hundred-millionths of its mass.
_MOONS = {
    "jupiter": Moons(126686531.9, 1_070_400),
    "saturn": Moons(37931206.23, 1_221_900),
    "uranus": Moons(5793951.26, 436_300),
    "neptune": Moons(6835103.15, 354_800),
    "pluto": Moons(869.6138, 19_600),
}


@dataclass(frozen=True)
class Planet:
    name: str
    naif_id: int
    gm: float  # with its moons, but for the Earth
    radius_km: float
    semi_major_axis_au: float
    mean_longitude_deg: float
    mean_motion_deg_century: float

    @property
    def moons(self) -> "Moons":
        return _MOONS.get(self.name, Moons(self.gm, inf))

    def gm_within(self, radius_km: float) -> float:
        """What pulls on an orbit whose periapsis is at this radius. Moons that circle outside it do not."""
        return self.moons.own_gm if radius_km < self.moons.orbit_km else self.gm

    @property
    def flyby_gm(self) -> float:
        """A flyby is bent both inside and outside the moons' orbits. Past Charon's, Pluto bends next to nothing."""
        return self.moons.own_gm if self.name == "pluto" else self.gm

    @property
    def mean_motion_deg_day(self) -> float:
        return self.mean_motion_deg_century / (100 * YEAR_DAYS)

    @property
    def sphere_of_influence_km(self) -> float:
        return laplace_radius_km(self.semi_major_axis_au * AU_KM, self.gm, GM_SUN)


PLANETS = {
    planet.name: planet
    for planet in (
        Planet("mercury", 1, 22031.868551, 2440.53, 0.38709927, 252.2503, 149472.6741),
        Planet("venus", 2, 324858.592, 6051.8, 0.72333566, 181.9791, 58517.8154),
        Planet("earth", 399, 398600.435507, 6378.137, 1.00000261, 100.4646, 35999.3724),
        # The barycentre is a point to depart from; what happens near it happens at the Earth.
        Planet("emb", 3, 398600.435507, 6378.137, 1.00000261, 100.4646, 35999.3724),
        Planet("mars", 4, 42828.375816, 3396.19, 1.52371034, -4.5534, 19140.3027),
        Planet("jupiter", 5, 126712764.1, 71492.0, 5.202887, 34.3964, 3034.7461),
        Planet("saturn", 6, 37940584.8418, 60268.0, 9.53667594, 49.9542, 1222.4936),
        Planet("uranus", 7, 5794556.4, 25559.0, 19.18916464, 313.2381, 428.4820),
        Planet("neptune", 8, 6836527.10058, 24764.0, 30.06992276, -55.1200, 218.4595),
        Planet("pluto", 9, 975.5, 1188.3, 39.48211675, 238.9290, 145.2078),
    )
}
