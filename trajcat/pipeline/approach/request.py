"""Where to aim at the target, and the errors whose effects are wanted."""

from collections.abc import Iterable
from typing import Any, Self

from trajcat.errors import InputError
from trajcat.inputs.kinds import Number, OneOf, Positive
from trajcat.inputs.options import Options, option
from trajcat.models.planets import PLANETS
from trajcat.models.rings import RINGS
from trajcat.pipeline.choosing.request import LandingOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.near_planet.request import LOWEST_RADII
from trajcat.spelling import o

AIM, _ELLIPSE = "Aim", "Dispersion ellipse"


_SIDES = "northern", "southern"


class ApproachOptions(LandingOptions):
    periapsis_radii: Positive[None] = option(
        "The periapsis to aim for, from the target's centre.",
        "planet radii",
        default=None,
        form="N",
        otherwise=f"that of the entry or the capture; else {LOWEST_RADII}, or outside any rings",
        panel=AIM,
        replaces=("altitude",),
    )
    altitude: Number[None] = option(
        "The periapsis to aim for, as an altitude above the surface, in place of one in radii.",
        "km",
        default=None,
        panel=AIM,
        replaces=("periapsis_radii",),
    )
    inclination: Number[None] = option(
        "The inclination to the target's equator to aim for.",
        "deg",
        default=None,
        limits=(0, 180),
        panel=AIM,
        replaces=("b_angle",),
    )
    side: str | None = option(
        "With an inclination, the side of the target on which to pass.",
        default=None,
        otherwise="northern, unless only southern misses the rings",
        form="|".join(_SIDES),
        read=OneOf("side", _SIDES),
        panel=AIM,
    )
    b_angle: Number[None] = option(
        "The angle of the aim point in the B-plane, from its T axis toward its R axis.",
        "deg",
        default=None,
        otherwise="that of the landing latitude; else 0, or the nearest that misses the rings",
        limits=(-360, 360),
        panel=AIM,
        replaces=("inclination",),
    )

    def unused(self) -> Iterable[str]:
        return ["side"] if self.inclination is None else []

    def check(self) -> None:
        if self.periapsis_radii is not None and self.altitude is not None:
            raise InputError(f"{o.periapsis_radii} and {o.altitude} say the same thing. Give only one.")
        if self.b_angle is not None and self.inclination is not None:
            raise InputError(f"{o.b_angle} and {o.inclination} both set one plane. Give only one.")
        if self.side == "southern" and self.inclination is None:
            raise InputError(f"{o.side} needs {o.inclination}. Give both, or neither.")

    @property
    def has_periapsis(self) -> bool:
        return (self.altitude, self.periapsis_radii) != (None, None)

    @property
    def has_plane(self) -> bool:
        return (self.inclination, self.b_angle) != (None, None)

    def settled(self, capture: OrbitOptions, target: str) -> Self:
        """With each default that is the same on every day."""
        if target not in PLANETS:
            return self
        values: dict[str, Any] = {"side": None} if self.inclination is None else {}
        if not self.has_periapsis and self.entry_angle is None:
            if capture.capture_altitude is not None:
                values["altitude"] = capture.capture_altitude
            elif target in RINGS:
                values["altitude"] = RINGS[target].outer_km - PLANETS[target].radius_km
            else:
                values["periapsis_radii"] = LOWEST_RADII
        if target not in RINGS and self.inclination is not None:
            values["side"] = self.side or _SIDES[0]
        elif target not in RINGS and self.b_angle is None and self.landing_latitude is None:
            values["b_angle"] = 0.0
        return self.but(**values)


# Past the limits here a change is no longer small, and its first-order effect would mislead.
MAX_AREA_TO_MASS_M2_KG = 1.0


class SensitivityOptions(Options):
    mass: Positive = option("The probe's mass, for solar pressure.", "kg", default=300.0)
    area: Number = option("The area of the probe that faces the Sun.", "m²", default=3.6, limits=(0, 1e9))
    reflectivity: Number = option(
        "The share of sunlight that the probe reflects: 1 for a mirror, and 0 if it is black.",
        default=1.0,
        limits=(0, 1),
    )
    au_error: Number = option(
        "How much longer the astronomical unit is than was assumed.", "km", default=1000.0, limits=(-1e6, 1e6)
    )
    sigma_c3: Number = option("The 1-σ error in C3.", "km²/s²", default=0.0, limits=(0, 10), panel=_ELLIPSE)
    sigma_dla: Number = option(
        "The 1-σ error in the launch asymptote's declination.",
        "deg",
        default=0.0,
        limits=(0, 10),
        panel=_ELLIPSE,
    )
    sigma_rla: Number = option(
        "The 1-σ error in the launch asymptote's right ascension.",
        "deg",
        default=0.0,
        limits=(0, 10),
        panel=_ELLIPSE,
    )

    def check(self) -> None:
        refuse_a_sail(self.mass, self.area)

    @property
    def has_errors(self) -> bool:
        return bool(self.sigma_c3 or self.sigma_dla or self.sigma_rla)


def refuse_a_sail(mass_kg: float, area_m2: float) -> None:
    if area_m2 > MAX_AREA_TO_MASS_M2_KG * mass_kg:
        raise InputError(
            f"{area_m2:g} m² on {mass_kg:g} kg is past the limit of {MAX_AREA_TO_MASS_M2_KG:g} m²/kg: "
            f"that is a sail, and its path is not ballistic. Lower {o.area} or raise {o.mass}."
        )
