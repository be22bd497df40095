"""The orbit that a probe is captured into."""

from math import pi
from typing import Self

from pydantic import model_validator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import Number, Options, Positive
from trajcat.models.hyperbola import Periapsis, periapsis_of, period_s
from trajcat.models.planets import Planet
from trajcat.pipeline.near_planet.centre import Centre

NO_PERIAPSIS = f"A capture needs its periapsis. Give {o.CAPTURE_ALTITUDE} in km."


class OrbitOptions(Options):
    capture_altitude: Number | None = None  # km, of periapsis
    capture_apoapsis: Number | None = None  # km, as an altitude too
    capture_period: Positive | None = None  # hours

    @model_validator(mode="after")
    def _check_orbit(self) -> Self:
        sizes = [value for value in (self.capture_apoapsis, self.capture_period) if value is not None]
        if len(sizes) > 1:
            raise InputError(
                f"{o.CAPTURE_APOAPSIS} and {o.CAPTURE_PERIOD} both size the orbit. Give one of them."
            )
        if sizes and self.capture_altitude is None:
            raise InputError(NO_PERIAPSIS)
        return self

    def apsides_km(self, planet: Planet) -> tuple[float, float] | None:
        """The radii of periapsis and apoapsis, if there is a capture."""
        if self.capture_altitude is None:
            return None
        periapsis_km = apoapsis_km = planet.radius_km + self.capture_altitude
        gm = planet.gm_within(periapsis_km)
        if self.capture_apoapsis is not None:
            apoapsis_km = planet.radius_km + self.capture_apoapsis
        elif self.capture_period is not None:
            seconds_per_rad = 3600 * self.capture_period / (2 * pi)
            semi_major_axis_km = gm ** (1 / 3) * seconds_per_rad ** (2 / 3)  # Kepler's third law
            apoapsis_km = 2 * semi_major_axis_km - periapsis_km
        centre = Centre.of(planet)
        centre.check_radius("A periapsis", periapsis_km, o.CAPTURE_ALTITUDE)
        if apoapsis_km < periapsis_km:
            hours = period_s(gm, periapsis_km, periapsis_km) / 3600
            raise InputError(
                f"That puts the apoapsis below the periapsis. Give a {o.CAPTURE_APOAPSIS} of at least "
                f"{self.capture_altitude:g} km, or a {o.CAPTURE_PERIOD} above {hours:.3f} hours."
            )
        centre.check_radius(
            "An apoapsis", apoapsis_km, o.CAPTURE_PERIOD if self.capture_period else o.CAPTURE_APOAPSIS
        )
        return periapsis_km, apoapsis_km

    def capture_periapsis(self, planet: Planet) -> Periapsis | None:
        apsides_km = self.apsides_km(planet)
        return periapsis_of(planet.gm_within(apsides_km[0]), *apsides_km) if apsides_km else None
