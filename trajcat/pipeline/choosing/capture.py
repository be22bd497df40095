"""The burns at a transfer's two ends, as SQL."""

from dataclasses import dataclass
from math import pi
from typing import Self

import numpy as np
import sqlalchemy as sa
from pydantic import model_validator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import Number, Options, Positive
from trajcat.models.hyperbola import Periapsis, periapsis_of
from trajcat.models.planets import Planet
from trajcat.pipeline.choosing.piecewise import Expression, Piecewise
from trajcat.pipeline.near_planet.centre import CentreOptions

MAX_BRAKING_KM_S = 30.0
_LOSS_KNOTS = 65


def burn_km_s(at: Periapsis, c3_km2_s2: Expression) -> Expression:
    """`hyperbola.burn_km_s`, for the database to work out."""
    return sa.func.sqrt(c3_km2_s2 + at.escape_km2_s2, type_=sa.Double) - at.orbit_km_s


@dataclass(frozen=True)
class Orbit:
    planet: Planet
    periapsis_km: float
    apoapsis_km: float

    @property
    def periapsis(self) -> Periapsis:
        return periapsis_of(self.planet.gm, self.periapsis_km, self.apoapsis_km)

    def gravity_loss_km_s(self, isp_s: float, thrust_to_weight: float) -> Piecewise:
        """The loss against arrival speed: a spline through best-placed burns, as far as the thrust can capture."""
        from scipy.interpolate import CubicSpline

        from trajcat.models.braking import Braking

        planet = self.planet
        braking = Braking(
            planet.gm,
            self.periapsis_km,
            self.apoapsis_km,
            isp_s,
            thrust_to_weight,
            planet.sphere_of_influence_km,
            is_best_placed=True,
        )
        speeds = np.sinh(np.linspace(0, np.arcsinh(MAX_BRAKING_KM_S), _LOSS_KNOTS))
        losses: list[float] = []
        for some in np.array_split(
            speeds, 16
        ):  # a weak engine's spirals are slow to fly, so stop where it fails
            losses.extend(braking.burns(some).gravity_loss_km_s)
            if np.isnan(losses).any():
                break
        count = int(np.append(np.isnan(losses), True).argmax())
        if count < 4:
            raise InputError(
                f"A thrust-to-weight of {thrust_to_weight:g} is too low to capture at {planet.name}: the burn would "
                f"start outside its sphere of influence. Raise {o.THRUST_TO_WEIGHT}."
            )
        return Piecewise(
            speeds[:count].tolist(), CubicSpline(speeds[:count], losses[:count]).c[::-1].T.tolist()
        )


class CaptureOptions(Options):
    capture_altitude: Number | None = None  # km, of periapsis
    capture_apoapsis: Number | None = None  # km, as an altitude too
    capture_period: Positive | None = None  # hours
    isp: Positive | None = None
    thrust_to_weight: Positive | None = None

    @model_validator(mode="after")
    def _check_capture(self) -> Self:
        if self.capture_apoapsis is not None and self.capture_period is not None:
            raise InputError(
                f"{o.CAPTURE_APOAPSIS} and {o.CAPTURE_PERIOD} both size the orbit. Give one of them."
            )
        needs_orbit = (self.capture_apoapsis, self.capture_period, self.thrust_to_weight)
        if self.capture_altitude is None and any(value is not None for value in needs_orbit):
            raise InputError(f"A capture needs its periapsis. Give {o.CAPTURE_ALTITUDE} in km.")
        if self.thrust_to_weight is not None and self.isp is None:
            raise InputError(f"Gravity losses depend on the engine. Give {o.ISP} with {o.THRUST_TO_WEIGHT}.")
        return self

    def capture_orbit(self, planet: Planet) -> Orbit | None:
        if self.capture_altitude is None:
            return None
        periapsis_km = apoapsis_km = planet.radius_km + self.capture_altitude
        if self.capture_apoapsis is not None:
            apoapsis_km = planet.radius_km + self.capture_apoapsis
        elif self.capture_period is not None:
            apoapsis_km = (
                2 * planet.gm ** (1 / 3) * (1800 * self.capture_period / pi) ** (2 / 3) - periapsis_km
            )
        centre = CentreOptions().centre(planet)
        centre.check_radius("A periapsis", periapsis_km, o.CAPTURE_ALTITUDE)
        if apoapsis_km < periapsis_km:
            hours = pi * (periapsis_km**3 / planet.gm) ** 0.5 / 1800
            raise InputError(
                f"That puts the apoapsis below the periapsis. Give a {o.CAPTURE_APOAPSIS} of at least "
                f"{self.capture_altitude:g} km, or a {o.CAPTURE_PERIOD} above {hours:.3f} hours."
            )
        centre.check_radius(
            "An apoapsis", apoapsis_km, o.CAPTURE_PERIOD if self.capture_period else o.CAPTURE_APOAPSIS
        )
        return Orbit(planet, periapsis_km, apoapsis_km)
