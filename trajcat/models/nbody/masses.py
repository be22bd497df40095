"""The bodies that pull on a probe. A planet with moons is one mass at their barycentre, but for the Earth."""

from typing import NamedTuple

from trajcat.models.constants import GM_SUN, SUN_RADIUS_KM
from trajcat.models.moons import EARTHS_MOON
from trajcat.models.planets import PLANETS


class Mass(NamedTuple):
    name: str
    naif_id: int
    gm: float
    radius_km: float


SUN = Mass("sun", 10, GM_SUN, SUN_RADIUS_KM)
MOON = Mass("moon", 301, EARTHS_MOON.gm, EARTHS_MOON.radius_km)
PLANET_MASSES = {
    name: Mass(name, planet.naif_id, planet.gm, planet.radius_km)
    for name, planet in PLANETS.items()
    if name != "emb"
}
EARTH = PLANET_MASSES["earth"]
MASSES = (SUN, MOON, *PLANET_MASSES.values())  # compiled code knows each by its place here
