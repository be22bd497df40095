"""Where to aim at the target, and the errors whose effects are wanted."""

from typing import Any, Self

from trajcat.errors import InputError
from trajcat.inputs.kinds import Number, Positive
from trajcat.inputs.options import Options, option
from trajcat.models.planets import PLANETS, Planet
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.near_planet.request import LOWEST_RADII
from trajcat.remarks import remark
from trajcat.spelling import o

AIM, _ELLIPSE = "Aim", "Dispersion ellipse"


_DEFAULT_AIM = "periapsis_radii", LOWEST_RADII


class ApproachOptions(Options):
    periapsis_radii: Positive[None] = option(
        "The periapsis to aim for, from the target's centre.",
        "planet radii",
        default=None,
        form="N",
        otherwise=f"the capture's, else {LOWEST_RADII}",
        panel=AIM,
    )
    altitude: Number[None] = option(
        "The periapsis to aim for, as an altitude above the surface, in place of one in radii.",
        "km",
        default=None,
        panel=AIM,
    )
    inclination: Number[None] = option(
        "The inclination to the target's equator to aim for.", "deg", default=None, limits=(0, 180), panel=AIM
    )

    def check(self) -> None:
        if self.periapsis_radii is not None and self.altitude is not None:
            raise InputError(f"{o.periapsis_radii} and {o.altitude} say the same thing. Give only one.")

    def meaning(self) -> dict[str, Any]:
        given = super().meaning()
        return {key: value for key, value in given.items() if (key, value) != _DEFAULT_AIM}

    def aimed_for(self, capture: OrbitOptions, target: str) -> Self:
        """With no aim of its own, at the periapsis where the capture burn is made."""
        altitude_km = capture.capture_altitude
        if (
            altitude_km is None
            or target not in PLANETS
            or (self.altitude, self.periapsis_radii) != (None, None)
        ):
            return self
        remark(
            f"The periapsis is the capture's, {altitude_km:,.0f} km high. {o.altitude} sets another.",
            is_warning=False,
        )
        return self.but(altitude=altitude_km)

    def periapsis_km(self, planet: Planet, lowest_radii: float = 1.0) -> float:
        radius_km = planet.radius_km * (self.periapsis_radii or LOWEST_RADII)
        if self.altitude is not None:
            radius_km = planet.radius_km + self.altitude
        influence_km = planet.sphere_of_influence_km
        if not lowest_radii * planet.radius_km <= radius_km <= influence_km:
            fault = "below the surface" if radius_km < planet.radius_km else "outside the sphere of influence"
            raise InputError(
                f"A periapsis {radius_km:,.6g} km from the centre is {fault} of {planet.name}.\n"
                f"Give {o.periapsis_radii} from {lowest_radii:g} to {int(influence_km / planet.radius_km):,}, "
                f"or {o.altitude} from {int((lowest_radii - 1) * planet.radius_km):,} "
                f"to {int(influence_km - planet.radius_km):,} km."
            )
        return radius_km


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
