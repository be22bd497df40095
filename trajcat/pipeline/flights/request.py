"""A flight's departure, aim and forces."""

from collections.abc import Iterable
from typing import Any

from trajcat.errors import InputError
from trajcat.inputs.kinds import Number, OneOf, Positive
from trajcat.inputs.options import option
from trajcat.pipeline.approach.request import ApproachOptions, refuse_a_sail
from trajcat.pipeline.launch.request import AscentOptions
from trajcat.pipeline.launch.sites import Azimuths, LaunchSite
from trajcat.spelling import Mention, o

_START, _FORCES = "Departure", "Forces"
_OF_A_SITE = [name for name in AscentOptions.declared if name != "parking_altitude"]
_NEEDS = {"mass": "area", "area": "mass", "reflectivity": "mass"} | dict.fromkeys(
    ("azimuth", *_OF_A_SITE), "site"
)
DUE_EAST_DEG, MIRROR = 90.0, 1.0
_DEFAULTS = {"azimuth": DUE_EAST_DEG, "reflectivity": MIRROR}


class FlightOptions(ApproachOptions, AscentOptions):
    parking_inclination: Number[None] = option(
        "The parking orbit's inclination to the equator of the ICRF.",
        "deg",
        default=None,
        otherwise="28.5, or the least that reaches the declination",
        limits=(0, 180),
        replaces=("site",),
        panel=_START,
    )
    plane: str = option(
        "Which of the two parking orbits of that inclination to use; or, from a site, which of the day's two liftoffs.",
        default="ascending",
        form="ascending|descending",
        read=OneOf("plane", ("ascending", "descending")),
        panel=_START,
    )
    site: LaunchSite[None] = option(
        "Lift off from this site, a name or 28.583N,80.583W, in place of giving the parking orbit's inclination.",
        default=None,
        replaces=("parking_inclination",),
        panel=_START,
    )
    azimuth: Azimuths[None] = option(
        "The site's launch azimuth, east of north. Of a range, each day takes the whole degree nearest due east that "
        "reaches its declination.",
        default=None,
        otherwise="90",
        form="A|A..B",
        write=lambda span: span.low if span.low == span.high else str(span),
        panel=_START,
    )
    j2: bool = option("Include the Earth's oblateness.", default=True, off_flag="--no-j2", panel=_FORCES)
    mass: Positive[None] = option(
        "The probe's mass. With its area, it adds the pressure of sunlight.",
        "kg",
        default=None,
        panel=_FORCES,
    )
    area: Number[None] = option(
        "The area of the probe that faces the Sun.", "m²", default=None, limits=(0, 1e9), panel=_FORCES
    )
    reflectivity: Number[None] = option(
        "The share of sunlight that the probe reflects: 1 for a mirror, and 0 if it is black.",
        default=None,
        otherwise="1",
        limits=(0, 1),
        panel=_FORCES,
    )

    def unused(self) -> Iterable[str]:
        yield from (name for name, needed in _NEEDS.items() if getattr(self, needed) is None)
        if self.area is None:  # a mass alone is for `sensitivity`
            yield "reflectivity"

    def check(self) -> None:
        if self.parking_inclination is not None and self.site is not None:
            raise InputError(f"{o.parking_inclination} and {o.site} both set one plane. Give only one.")
        for name in self.changed(_NEEDS):
            if getattr(self, _NEEDS[name]) is None:
                raise InputError(f"{Mention(name)} needs {Mention(_NEEDS[name])}. Give both, or neither.")
        if self.mass is not None and self.area is not None:
            refuse_a_sail(self.mass, self.area)

    def meaning(self) -> dict[str, Any]:
        return {key: value for key, value in super().meaning().items() if value != _DEFAULTS.get(key)}
