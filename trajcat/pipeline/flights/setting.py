"""From a flight's options to the departure, the aim and the forces that the model takes."""

from typing import cast

from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.models.flights.arrivals import Aim, BAngleAim, InclinationAim, Side
from trajcat.models.flights.departures import Departure, Liftoff, ParkingOrbit, Plane
from trajcat.models.flights.targeting import Settings
from trajcat.models.frames import Frame
from trajcat.models.launch.sensitivity import solar_pressure_gm
from trajcat.pipeline.flights.request import FlightOptions
from trajcat.spelling import Mention

_LOWEST_RADII = 0.5  # a lander's periapsis is below the surface
_OF_THE_AIM = ("altitude", "periapsis_radii", "b_angle", "inclination")


def departure_of(options: FlightOptions) -> Departure:
    if options.site is None:
        return ParkingOrbit(options.parking_inclination, cast(Plane, options.plane), options.parking_altitude)
    return Liftoff(options.site, options.or_usual("azimuth"), cast(Plane, options.plane), options.ascent)


def aim_of(options: FlightOptions, target: Body) -> Aim | None:
    """A small body has none: the probe goes to its centre."""
    if target.planet is None:
        if given := [name for name in _OF_THE_AIM if getattr(options, name) is not None]:
            raise InputError(f"{target.name} is met at its centre. Leave out {Mention(given[0])}.")
        return None
    periapsis_km = options.periapsis_km(target.planet, _LOWEST_RADII)
    if options.inclination is None:
        return BAngleAim(periapsis_km, options.or_usual("b_angle"))
    return InclinationAim(periapsis_km, options.inclination, cast(Side, options.side))


def settings_of(options: FlightOptions, frame: Frame) -> Settings:
    if options.mass is None or options.area is None:
        return Settings(options.j2, frame=frame)
    return Settings(
        options.j2, solar_pressure_gm(options.mass, options.area, options.or_usual("reflectivity")), frame
    )
