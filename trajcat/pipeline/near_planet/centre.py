"""The body at the centre and its moon, with a paper's own constants where the user gives them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Self

from pydantic import PlainValidator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import Options, one_of
from trajcat.inputs.numbers import parse_number, parse_positive, split_list
from trajcat.models.moons import EARTHS_MOON, Moon
from trajcat.models.planets import Planet
from trajcat.pipeline.near_planet.sweep import Conflict


def within(low: float, high: float, unit: str = "") -> PlainValidator:
    """A reader of numbers, with limits that lie far past any real case."""
    return PlainValidator(lambda value: number_within(value, low, high, unit))


def number_within(value: object, low: float, high: float, unit: str) -> float:
    number = parse_positive(value) if low > 0 else parse_number(value)
    if not low <= number <= high:
        fault = "is not positive" if number < 0 else "is past the limits"
        raise InputError(f"{number:g} {fault}. Give from {low:g} to {high:g} {unit}".strip() + ".")
    return number


def parse_length(value: object) -> float:
    return number_within(value, 1e-3, 1e12, "km")


def some_of(kind: str, names: Iterable[str]) -> PlainValidator:
    """A reader of a list of names, which it puts in their own order."""
    names = tuple(names)

    def parse(value: object) -> tuple[str, ...]:
        chosen = set(map(one_of(kind, names), split_list(value) or [""]))
        return tuple(name for name in names if name in chosen)

    return PlainValidator(parse)


Speed = Annotated[float, within(0, 1e3, "km/s")]
Length = Annotated[float, PlainValidator(parse_length)]
Gm = Annotated[float, within(1e-6, 1e13, "km³/s²")]
CONSTANTS = "gm", "planet_radius"
MOON_CONSTANTS = *CONSTANTS, "moon_gm", "moon_radius", "moon_distance"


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

    def check_radius(self, what: str, radius_km: float, option: o.Option) -> None:
        """Refuse a point under the surface or outside the sphere of influence."""
        where = f"{what} {radius_km:,.10g} km from the centre of {self.name} is"
        if radius_km < self.radius_km:
            kind = ", which is a radius" if option in (o.START, o.END) else ""
            raise InputError(f"{where} under its surface ({self.radius_km:,.10g} km). Raise {option}{kind}.")
        if radius_km > self.sphere_of_influence_km:
            raise InputError(
                f"{where} outside its sphere of influence ({self.sphere_of_influence_km:,.0f} km). Lower {option}."
            )


class CentreOptions(Options):
    gm: Gm | None = None
    planet_radius: Length | None = None

    def centre(self, planet: Planet, periapsis_km: float = 0.0) -> Centre:
        """For orbits that come down to this radius."""
        own = replace(planet, gm=self.gm or planet.gm, radius_km=self.planet_radius or planet.radius_km)
        return replace(Centre.of(own), gm=self.gm or planet.gm_within(periapsis_km))


class MoonOptions(CentreOptions):
    moon_gm: Gm | None = None
    moon_radius: Length | None = None
    moon_distance: Length | None = None

    def moon(self, centre: Centre, needed: bool) -> Moon | None:
        """The Earth's Moon with any changes; elsewhere, the moon that the options describe in full."""
        values = {"gm": self.moon_gm, "radius_km": self.moon_radius, "distance_km": self.moon_distance}
        given = {name: value for name, value in values.items() if value is not None}
        if centre.name not in ("earth", "emb") and len(given) < len(values):
            if given or needed:
                raise InputError(
                    f"Only the Earth's moon is built in. Describe one of {centre.name} with all of "
                    f"{o.MOON_GM}, {o.MOON_RADIUS} and {o.MOON_DISTANCE}."
                )
            return None
        moon = replace(EARTHS_MOON, **given)
        centre.check_radius("A moon", moon.distance_km, o.MOON_DISTANCE)
        if moon.gm >= centre.gm:
            raise InputError(f"A moon of GM {moon.gm:g} is no lighter than {centre.name}. Lower {o.MOON_GM}.")
        return moon


def moon_centre(centre: Centre, moon: Moon) -> Centre:
    return Centre("the moon", moon.gm, moon.radius_km, moon.sphere_of_influence_km(centre.gm))


def check_below_moon(centre: Centre, moon: Moon, radius_km: float, option: o.Option) -> None:
    if radius_km >= (highest_km := moon.distance_km - moon.sphere_of_influence_km(centre.gm)):
        raise Conflict(
            f"An orbit of radius {radius_km:,.10g} km is not below the moon's sphere of influence. "
            f"Give a {option} under {highest_km:,.0f} km."
        )
