"""The body at the centre and its moon, and the orbits that can be flown about them."""

from dataclasses import dataclass
from typing import Self

from trajcat.errors import InputError
from trajcat.models.moons import Moon
from trajcat.models.planets import Planet
from trajcat.spelling import Mention, o


@dataclass(frozen=True)
class Centre:
    name: str
    gm: float
    radius_km: float
    sphere_of_influence_km: float

    @classmethod
    def of(cls, planet: Planet, periapsis_km: float = 0.0) -> Self:
        return cls(
            planet.name, planet.gm_within(periapsis_km), planet.radius_km, planet.sphere_of_influence_km
        )

    def check_radius(self, what: str, radius_km: float, option: Mention) -> None:
        """Refuse a point under the surface or outside the sphere of influence."""
        where = f"{what} {radius_km:,.10g} km from the centre of {self.name} is"
        if radius_km < self.radius_km:
            kind = ", which is a radius" if option in (o.start, o.end) else ""
            raise InputError(f"{where} under its surface ({self.radius_km:,.10g} km). Raise {option}{kind}.")
        if radius_km > self.sphere_of_influence_km:
            raise InputError(
                f"{where} outside its sphere of influence ({self.sphere_of_influence_km:,.0f} km). Lower {option}."
            )


def moon_centre(centre: Centre, moon: Moon) -> Centre:
    return Centre("the moon", moon.gm, moon.radius_km, moon.sphere_of_influence_km(centre.gm))


def check_below_moon(centre: Centre, moon: Moon, radius_km: float, option: Mention) -> None:
    if radius_km >= (highest_km := moon.distance_km - moon.sphere_of_influence_km(centre.gm)):
        raise Conflict(
            f"An orbit of radius {radius_km:,.10g} km is not below the moon's sphere of influence. "
            f"Give a {option} under {highest_km:,.0f} km."
        )


class Conflict(InputError):
    """Values that are each sound, but not together. A sweep leaves such a case out."""
