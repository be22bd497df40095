"""A flight's departure, aim and forces."""

from typing import Any

from trajcat.errors import InputError
from trajcat.inputs.kinds import Number, OneOf, Positive
from trajcat.inputs.options import option
from trajcat.pipeline.approach.request import AIM, ApproachOptions, refuse_a_sail
from trajcat.pipeline.launch.request import AscentOptions
from trajcat.pipeline.launch.sites import Azimuth, LaunchSite
from trajcat.spelling import Mention

_START, _FORCES = "Departure", "Forces"
_OF_A_SITE = [name for name in AscentOptions.declared if name != "parking_altitude"]
_DEFAULTS = {"azimuth": 90.0, "b_angle": 0.0, "reflectivity": 1.0}


class FlightOptions(ApproachOptions, AscentOptions):
    b_angle: Number[None] = option(
        "The angle of the aim point in the B-plane, from its T axis toward its R axis.",
        "deg",
        default=None,
        otherwise="0",
        limits=(-360, 360),
        panel=AIM,
    )
    side: str = option(
        "With an inclination, the side of the target on which to pass.",
        default="northern",
        form="northern|southern",
        read=OneOf("side", ("northern", "southern")),
        panel=AIM,
    )
    parking_inclination: Number[None] = option(
        "The parking orbit's inclination to the equator of the ICRF.",
        "deg",
        default=None,
        otherwise="28.5, or the least that reaches the declination",
        limits=(0, 180),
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
        panel=_START,
    )
    azimuth: Azimuth[None] = option(
        "The site's launch azimuth, east of north.", default=None, otherwise="90", panel=_START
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

    def check(self) -> None:
        given = self.changed()
        for first, second in (("b_angle", "inclination"), ("parking_inclination", "site")):
            if first in given and second in given:
                raise InputError(f"{Mention(first)} and {Mention(second)} both set one plane. Give only one.")
        needs = {"side": "inclination", "mass": "area", "area": "mass", "reflectivity": "mass"}
        for name, needed in (needs | dict.fromkeys(("azimuth", *_OF_A_SITE), "site")).items():
            if name in given and needed not in given:
                raise InputError(f"{Mention(name)} needs {Mention(needed)}. Give both, or neither.")
        if self.mass is not None and self.area is not None:
            refuse_a_sail(self.mass, self.area)

    def meaning(self) -> dict[str, Any]:
        return {key: value for key, value in super().meaning().items() if value != _DEFAULTS.get(key)}

    def or_usual(self, name: str) -> float:
        return float(_DEFAULTS[name] if getattr(self, name) is None else getattr(self, name))
