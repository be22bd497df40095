"""From a flight's options to the departure, the aim and the forces that the model takes."""

from dataclasses import dataclass
from math import ceil, floor
from typing import NamedTuple, cast

import numpy as np

from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.inputs.ranges import Range
from trajcat.models.flights.arrivals import Aim, BAngleAim, InclinationAim, Side
from trajcat.models.flights.departures import Departure, Liftoff, ParkingOrbit, Plane
from trajcat.models.flights.flight import Flight
from trajcat.models.flights.reasons import AzimuthOutOfReach, LatitudeOutOfReach, ThroughRings
from trajcat.models.flights.targeting import Settings, fly
from trajcat.models.frames import Frame, ecliptic_pole
from trajcat.models.launch.sensitivity import solar_pressure_gm
from trajcat.models.launch.timing import from_meridian_deg
from trajcat.models.nbody.system import SolarSystem
from trajcat.models.poles import planet_equator_axes
from trajcat.models.time import days_since_j2000
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.approach.aiming import Aiming, AimPoint, Crossing, Incoming
from trajcat.pipeline.flights.request import DUE_EAST_DEG, MIRROR, FlightOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.spelling import Mention, o

_LOWEST_RADII = 0.5  # a lander's periapsis is below the surface
_STEEPEST_ENTRY_DEG = 80.0
_OF_THE_AIM = ("altitude", "periapsis_radii", "b_angle", "inclination", "entry_angle")
# A flown asymptote is not quite the conic's, from which the latitudes in reach were told.
_LATITUDE_SLACK_DEG = 0.5


def aiming_of(options: FlightOptions, capture: OrbitOptions, target: Body) -> Aiming | None:
    """A small body has none: the probe goes to its centre."""
    if target.planet is None:
        if given := options.changed(_OF_THE_AIM):
            raise InputError(f"{target.name} is met at its centre. Leave out {Mention(given[0])}.")
        return None
    aiming = Aiming(target.planet, options, capture, _LOWEST_RADII)
    if aiming.entry and abs(aiming.entry.angle_deg) > _STEEPEST_ENTRY_DEG:
        raise InputError(
            f"A flight is aimed by its periapsis, and so steep an entry puts that at the planet's centre. "
            f"Give an {o.entry_angle} of at most {_STEEPEST_ENTRY_DEG:g}°."
        )
    return aiming


def settings_of(options: FlightOptions, frame: Frame) -> Settings:
    if options.mass is None or options.area is None:
        return Settings(options.j2, frame=frame)
    reflectivity = MIRROR if options.reflectivity is None else options.reflectivity
    return Settings(options.j2, solar_pressure_gm(options.mass, options.area, reflectivity), frame)


def departures_of(options: FlightOptions) -> list[Departure]:
    """Those to try, in turn. The nearer due east a launch is, the more the Earth's turning helps it."""
    plane = cast(Plane, options.plane)
    if options.site is None:
        return [ParkingOrbit(options.parking_inclination, plane, options.parking_altitude)]
    span = options.azimuth or Range(DUE_EAST_DEG, DUE_EAST_DEG)
    azimuths = sorted({span.low, span.high, *map(float, range(ceil(span.low), floor(span.high)))})
    azimuths.sort(key=lambda azimuth: abs((azimuth - DUE_EAST_DEG + 180) % 360 - 180))
    return [Liftoff(options.site, azimuth, plane, options.ascent) for azimuth in azimuths]


class Day(NamedTuple):
    flight: Flight
    departure: Departure
    point: AimPoint | None = None
    crossing: Crossing | None = None


@dataclass(frozen=True)
class Pilot:
    """Flies one route after another, and settles for each what the options leave open."""

    options: FlightOptions
    aiming: Aiming | None
    system: SolarSystem
    settings: Settings

    def incoming(self, conic: Trajectory) -> Incoming:
        assert self.aiming is not None
        arrival_day, launch_day = (days_since_j2000(each.dates) for each in (conic.arrival, conic.launch))
        return Incoming(
            conic.arrival.incoming_km_s[:, 0],
            planet_equator_axes(self.aiming.planet.name, arrival_day)[2, :, 0],
            ecliptic_pole(self.settings.frame, launch_day)[:, 0],
        )

    def fly(self, conic: Trajectory) -> Day:
        """An entry and the rings depend on the flown asymptote. The aim hardly moves that, so two tries are enough."""
        if (aiming := self.aiming) is None:
            return self._aimed(conic, None)
        incoming = self.incoming(conic)
        for is_last in (False, True):
            day = self._aimed(conic, point := aiming.point(incoming))
            arrival = day.flight.arrival
            incoming = incoming._replace(vinf_km_s=arrival.incoming_km_s)
            crossing = aiming.crossing(incoming, point._replace(b_angle_deg=arrival.b_angle_deg))
            if is_last or not (aiming.entry or np.isfinite(crossing.in_rings_km)):
                break
        if np.isfinite(crossing.in_rings_km) and not aiming.is_own:
            raise ThroughRings(crossing.in_rings_km)
        if aiming.entry and (latitude_deg := aiming.latitude_deg) is not None:
            least_deg, greatest_deg = aiming.entry.latitudes_deg(
                incoming.speed_km_s, incoming.declination_deg
            )
            if not least_deg - _LATITUDE_SLACK_DEG <= latitude_deg <= greatest_deg + _LATITUDE_SLACK_DEG:
                raise LatitudeOutOfReach(latitude_deg, least_deg, greatest_deg)
        return day._replace(crossing=crossing)

    def _aimed(self, conic: Trajectory, point: AimPoint | None) -> Day:
        aim: Aim | None = point and BAngleAim(point.periapsis_km, point.b_angle_deg)
        if point and self.options.inclination is not None:
            aim = InclinationAim(point.periapsis_km, self.options.inclination, cast(Side, point.side))
        departure, *others = departures_of(self.options)
        while True:
            try:
                return Day(fly(conic, self.system, departure, aim, self.settings), departure, point)
            except AzimuthOutOfReach as missed:
                liftoffs = cast(list[Liftoff], others)
                others = [
                    each for each in liftoffs if from_meridian_deg(each.azimuth_deg) <= missed.widest_deg
                ]
                if not others:
                    raise
                departure, *others = others
