"""The options of `brake`, `parking`, `orbit-change` and `escape`. Each class is one case of a sweep."""

from dataclasses import replace
from typing import Annotated, ClassVar

from trajcat.errors import InputError, unknown_name
from trajcat.inputs.accepted import NamesArg, NumbersArg
from trajcat.inputs.kinds import LIST, BodyName, N, OneOf, Positive
from trajcat.inputs.numbers import parse_number, parse_positive, within
from trajcat.inputs.options import Options, Value, kind, option, refuse_as_missing
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.moons import EARTHS_MOON, Moon
from trajcat.models.orbit_changes import METHODS
from trajcat.models.parking.names import SCHEMES
from trajcat.models.planets import PLANETS, Planet
from trajcat.pipeline.engine.request import Origin
from trajcat.pipeline.near_planet.centre import Centre
from trajcat.spelling import o

ELLIPSE_RADII = 55.0  # TN D-3220's
LOWEST_RADII = 1.1
# These limits, and the others here, lie far past any real case.
_LENGTHS_KM, _GMS = (1e-3, 1e12), (1e-6, 1e13)
_SCHEME, _METHOD = OneOf("scheme", SCHEMES), OneOf("method", METHODS)


def _turn(value: object) -> float:
    if not 0 <= (angle := parse_number(value)) <= 180:
        raise InputError(f"{angle:g}° is not an angle between two velocities. Give from 0 to 180.")
    return angle


def _orbit(value: object) -> float | Planet:
    name = str(value).strip().lower()
    if not name.isalpha():
        return within(parse_positive(value), *_LENGTHS_KM, "km")
    if name not in PLANETS:
        raise unknown_name("planet", name, PLANETS)
    return PLANETS[name]


# A command takes a list or a range of each, and a case holds one value.
_Swept = Value[NumbersArg | N, float | N]
Each = Annotated[_Swept[N], kind(parse_number)]
EachPositive = Annotated[_Swept[N], kind(parse_positive)]
EachLength = Annotated[_Swept[N], kind(parse_positive, unit="km", limits=_LENGTHS_KM)]
EachGm = Annotated[_Swept[N], kind(parse_positive, unit="km³/s²", limits=_GMS)]
EachOrbit = Annotated[Value[NumbersArg, float | Planet], kind(_orbit, unit="km")]
Several = Annotated[Value[NamesArg | None, tuple[str, ...]], kind(str, form=LIST, otherwise="all")]
_CONSTANTS = "Other constants"
_PLANET = "planet", "target"  # in a mission


class CentreOptions(Options):
    """A paper's own constants."""

    gm: EachGm[None] = option(
        "The planet's gravitational parameter, GM.", default=None, otherwise="that of DE440", panel=_CONSTANTS
    )
    planet_radius: EachLength[None] = option(
        "The planet's radius.", default=None, otherwise="the IAU's", panel=_CONSTANTS
    )

    def centre(self, planet: Planet, periapsis_km: float = 0.0) -> Centre:
        """For orbits that come down to this radius."""
        own = replace(planet, gm=self.gm or planet.gm, radius_km=self.planet_radius or planet.radius_km)
        return replace(Centre.of(own), gm=self.gm or planet.gm_within(periapsis_km))


class MoonOptions(CentreOptions):
    moon_gm: EachGm[None] = option(
        "The moon's gravitational parameter, GM.", default=None, otherwise="our Moon's", panel=_CONSTANTS
    )
    moon_radius: EachLength[None] = option(
        "The moon's radius.", default=None, otherwise="our Moon's", panel=_CONSTANTS
    )
    moon_distance: EachLength[None] = option(
        "The radius of the moon's orbit.", default=None, otherwise="our Moon's", panel=_CONSTANTS
    )

    def moon(self, centre: Centre, needed: bool) -> Moon | None:
        """The Earth's Moon with any changes; elsewhere, the moon that the options describe in full."""
        values = {"gm": self.moon_gm, "radius_km": self.moon_radius, "distance_km": self.moon_distance}
        given = {name: value for name, value in values.items() if value is not None}
        if centre.name not in ("earth", "emb") and len(given) < len(values):
            if given or needed:
                raise InputError(
                    f"Only the Earth's moon is built in. Describe one of {centre.name} with all of "
                    f"{o.moon_gm}, {o.moon_radius} and {o.moon_distance}."
                )
            return None
        moon = replace(EARTHS_MOON, **given)
        centre.check_radius("A moon", moon.distance_km, o.moon_distance)
        if moon.gm >= centre.gm:
            raise InputError(f"A moon of GM {moon.gm:g} is no lighter than {centre.name}. Lower {o.moon_gm}.")
        return moon


class Case(Options):
    swept: ClassVar[tuple[str, ...]]  # the options that take lists; the last changes fastest


class BrakeOptions(CentreOptions, Case):
    swept = (*CentreOptions.declared, "apoapsis_altitude", "altitude", "isp", "thrust_to_weight", "vinf")
    planet: BodyName = option("The planet's name.", kw_only=False, stated_as=_PLANET)
    vinf: Each = option("The hyperbolic excess speed, V∞.", "km/s", limits=(0, 1e3))
    isp: EachPositive = option("The engine's specific impulse.", "s", limits=(1, 1e6))
    thrust_to_weight: EachPositive = option(
        "The engine's thrust over the probe's Earth weight at ignition.", limits=(1e-12, 1e6)
    )
    altitude: Each = option(
        "The final orbit's periapsis, as an altitude above the surface.",
        "km",
        stated_as=("capture_altitude", "altitude"),
    )
    apoapsis_altitude: Each[None] = option(
        "The final orbit's apoapsis, as an altitude above the surface.",
        "km",
        default=None,
        otherwise="a circle",
        stated_as=("capture_apoapsis", "apoapsis_altitude"),
        replaces=("capture_period",),
    )
    capture_period: Positive[None] = option(
        "The final orbit's period, in place of its apoapsis.",
        "hours",
        default=None,
        replaces=("apoapsis_altitude",),
    )
    burnout: str = option(
        "End the burn where it costs least, or at periapsis.",
        default="best",
        form="best|periapsis",
        read=OneOf("burnout", ("best", "periapsis")),
    )

    def check(self) -> None:
        if None not in (self.apoapsis_altitude, self.capture_period):
            raise InputError(
                f"{o.apoapsis_altitude} and {o.capture_period} both size the orbit. Give one of them."
            )


class EllipseOptions(CentreOptions):
    periapsis_radii: EachPositive = option(
        "The lowest periapsis, from the planet's centre.", "planet radii", default=LOWEST_RADII, form="N"
    )
    apoapsis_radii: EachPositive[None] = option(
        "The parking ellipse's apoapsis, from the centre.",
        "planet radii",
        default=None,
        form="N",
        otherwise=f"{ELLIPSE_RADII:g}, or the sphere of influence if that is less",
    )


_SPEEDS = (1e-3, 1e3)  # with none, an asymptote would have no direction


class ParkingOptions(EllipseOptions, Case):
    """A catalog of round trips may give the first four."""

    swept = (
        *CentreOptions.declared,
        "apoapsis_radii",
        "periapsis_radii",
        "departure_vinf",
        "arrival_vinf",
        "turn",
        "trip_time",
    )
    planet: BodyName = option("The planet's name.", default=None, kw_only=False, stated_as=_PLANET)
    arrival_vinf: EachPositive = option(
        "The excess speed on arrival.", "km/s", default=None, limits=_SPEEDS, replaces=("catalog",)
    )
    departure_vinf: EachPositive = option(
        "The excess speed on departure.", "km/s", default=None, limits=_SPEEDS
    )
    turn: Each = option("The angle between the two excess velocities.", "deg", default=None, read=_turn)
    scheme: Several = option("Compare only these parking schemes.", default=SCHEMES, read=_SCHEME.several)
    trip_time: EachPositive[None] = option(
        "With a catalog, use only the round trips that take this long.", "days", default=None, otherwise="all"
    )

    def check(self) -> None:
        for name, value in self.held(("planet", "arrival_vinf", "departure_vinf", "turn")).items():
            if value is None:
                refuse_as_missing(name)


_PARKED = f"{PARKING_ALTITUDE_KM:g}"


class ChangeOptions(MoonOptions, Case):
    swept = (
        *CentreOptions.declared,
        "moon_gm",
        "moon_radius",
        "moon_distance",
        "fast_factor",
        "apoapsis",
        "start_altitude",
        "end_altitude",
        "start",
        "end",
    )
    planet: BodyName = option("The body that the orbits go round: a planet, or the sun.", kw_only=False)
    start: EachOrbit = option(
        "The first orbit's radius, not its altitude; or, about the sun, a planet.", kw_only=False
    )
    end: EachOrbit = option(
        "The final orbit's radius, not its altitude; or, about the sun, a planet.", kw_only=False
    )
    about_moon: bool = option("End in an orbit about the moon, not about the planet.", default=False)
    apoapsis: EachLength[None] = option(
        "The far apoapsis, as a radius from the centre and not an altitude.",
        default=None,
        otherwise="the sphere of influence",
    )
    fast_factor: EachPositive = option(
        "The major axis of the fast ellipse over that of the Hohmann ellipse.", default=2.0, limits=(1, 1e6)
    )
    start_altitude: Each[None] = option(
        "If the start is a planet, the altitude of the circular orbit about it.",
        "km",
        default=None,
        otherwise=_PARKED,
    )
    end_altitude: Each[None] = option(
        "If the end is a planet, the altitude of the circular orbit about it.",
        "km",
        default=None,
        otherwise=_PARKED,
    )
    method: Several = option("Compare only these methods.", default=METHODS, read=_METHOD.several)


class EscapeOptions(Origin, MoonOptions, Case):
    swept = (
        *CentreOptions.declared,
        "moon_gm",
        "moon_radius",
        "moon_distance",
        "radius",
        "vinf",
        "moon_periapsis",
    )
    vinf: Each = option(
        "The hyperbolic excess speed, V∞.",
        "km/s",
        default=None,
        limits=(0, 1e3),
        replaces=("target", "launch_date", "arrival_date"),
    )
    radius: EachLength[None] = option(
        "The parking orbit's radius, not its altitude.",
        default=None,
        otherwise=f"{_PARKED} km above the surface",
    )
    moon_periapsis: EachLength[None] = option(
        "The closest approach to the moon, from its centre and not as an altitude.",
        default=None,
        otherwise="100 km above its surface",
    )
