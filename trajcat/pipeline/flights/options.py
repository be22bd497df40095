"""A flight's departure, aim and forces, checked."""

from typing import Annotated, Any, Self, get_args

from pydantic import Field, PlainValidator, model_validator

from trajcat import options as o
from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.inputs.checked import Number, Positive, one_of
from trajcat.models.flights.arrivals import Aim, BAngleAim, InclinationAim, Side
from trajcat.models.flights.departures import Departure, Liftoff, ParkingOrbit, Plane
from trajcat.models.flights.targeting import Settings
from trajcat.models.frames import Frame
from trajcat.models.launch.sensitivity import solar_pressure_gm
from trajcat.pipeline.launch.approach import ApproachOptions
from trajcat.pipeline.launch.options import ASCENT, Altitude, AscentOptions
from trajcat.pipeline.launch.sensitivity import refuse_a_sail
from trajcat.pipeline.launch.sites import Azimuth, LaunchSite

_LOWEST_RADII = 0.5  # a lander's periapsis is below the surface
_OF_THE_AIM = ("altitude", "periapsis_radii", "b_angle", "inclination")
_DEFAULTS = {"azimuth": o.FLOWN_AZIMUTH.default, "b_angle": 0.0, "reflectivity": 1.0}


class FlightOptions(ApproachOptions, AscentOptions):
    b_angle: Annotated[Number, Field(ge=-360, le=360)] | None = None
    side: Annotated[Side, PlainValidator(one_of("side", get_args(Side)))] = o.SIDE.default
    parking_altitude: Altitude = o.PARKING_ALTITUDE.default
    parking_inclination: Annotated[Number, Field(ge=0, le=180)] | None = None
    plane: Annotated[Plane, PlainValidator(one_of("plane", get_args(Plane)))] = o.PLANE.default
    site: LaunchSite | None = None
    azimuth: Azimuth | None = None
    j2: bool = o.J2.default
    mass: Positive | None = None
    area: Annotated[Number, Field(ge=0)] | None = None
    reflectivity: Annotated[Number, Field(ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        given = self.model_dump(exclude_defaults=True)
        for first, second in (("b_angle", "inclination"), ("parking_inclination", "site")):
            if first in given and second in given:
                raise InputError(f"{o.named(first)} and {o.named(second)} both set one plane. Give only one.")
        needs = {"side": "inclination", "mass": "area", "area": "mass", "reflectivity": "mass"}
        for name, needed in (needs | dict.fromkeys(("azimuth", *ASCENT), "site")).items():
            if name in given and needed not in given:
                raise InputError(f"{o.named(name)} needs {o.named(needed)}. Give both, or neither.")
        if self.mass is not None and self.area is not None:
            refuse_a_sail(self.mass, self.area)
        return self

    def meaning(self) -> dict[str, Any]:
        return {key: value for key, value in super().meaning().items() if value != _DEFAULTS.get(key)}

    @property
    def departure(self) -> Departure:
        if self.site is None:
            return ParkingOrbit(self.parking_inclination, self.plane, self.parking_altitude)
        return Liftoff(
            self.site, self._or_default("azimuth"), self.plane, self.ascent_to(self.parking_altitude)
        )

    def aim(self, target: Body) -> Aim | None:
        """A small body has none: the probe goes to its centre."""
        if target.planet is None:
            if given := [name for name in _OF_THE_AIM if getattr(self, name) is not None]:
                raise InputError(f"{target.name} is met at its centre. Leave out {o.named(given[0])}.")
            return None
        periapsis_km = self.periapsis_km(target.planet, _LOWEST_RADII)
        if self.inclination is None:
            return BAngleAim(periapsis_km, self._or_default("b_angle"))
        return InclinationAim(periapsis_km, self.inclination, self.side)

    def settings(self, frame: Frame) -> Settings:
        if self.mass is None or self.area is None:
            return Settings(self.j2, frame=frame)
        return Settings(
            self.j2, solar_pressure_gm(self.mass, self.area, self._or_default("reflectivity")), frame
        )

    def _or_default(self, name: str) -> float:
        return float(_DEFAULTS[name] if getattr(self, name) is None else getattr(self, name))
