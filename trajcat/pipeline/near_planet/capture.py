"""The orbit that a probe is captured into."""

from trajcat.errors import InputError
from trajcat.inputs.kinds import Number, Positive
from trajcat.inputs.options import Options, option
from trajcat.models.hyperbola import Periapsis, other_apsis_km, periapsis_of, period_s
from trajcat.models.planets import Planet
from trajcat.pipeline.near_planet.centre import Centre
from trajcat.spelling import o

NO_PERIAPSIS = f"A capture needs its periapsis. Give {o.capture_altitude} in km."


CRAFT = "Launch vehicle and capture"


class OrbitOptions(Options):
    capture_altitude: Number[None] = option(
        "On arrival, capture into an orbit with its periapsis at this altitude.",
        "km",
        default=None,
        panel=CRAFT,
    )
    capture_apoapsis: Number[None] = option(
        "The capture orbit's apoapsis, as an altitude above the surface.",
        "km",
        default=None,
        otherwise="a circle",
        replaces=("capture_period",),
        panel=CRAFT,
    )
    capture_period: Positive[None] = option(
        "The capture orbit's period, in place of its apoapsis.",
        "hours",
        default=None,
        panel=CRAFT,
        replaces=("capture_apoapsis",),
    )

    def check(self) -> None:
        sizes = [value for value in (self.capture_apoapsis, self.capture_period) if value is not None]
        if len(sizes) > 1:
            raise InputError(
                f"{o.capture_apoapsis} and {o.capture_period} both size the orbit. Give one of them."
            )
        if sizes and self.capture_altitude is None:
            raise InputError(NO_PERIAPSIS)

    def apsides_km(self, planet: Planet) -> tuple[float, float] | None:
        """The radii of periapsis and apoapsis, if there is a capture."""
        if self.capture_altitude is None:
            return None
        periapsis_km = apoapsis_km = planet.radius_km + self.capture_altitude
        gm = planet.gm_within(periapsis_km)
        if self.capture_apoapsis is not None:
            apoapsis_km = planet.radius_km + self.capture_apoapsis
        elif self.capture_period is not None:
            apoapsis_km = other_apsis_km(gm, periapsis_km, 3600 * self.capture_period)
        centre = Centre.of(planet)
        centre.check_radius("A periapsis", periapsis_km, o.capture_altitude)
        if apoapsis_km < periapsis_km:
            hours = period_s(gm, periapsis_km, periapsis_km) / 3600
            raise InputError(
                f"That puts the apoapsis below the periapsis. Give a {o.capture_apoapsis} of at least "
                f"{self.capture_altitude:g} km, or a {o.capture_period} above {hours:.3f} hours."
            )
        centre.check_radius(
            "An apoapsis", apoapsis_km, o.capture_period if self.capture_period else o.capture_apoapsis
        )
        return periapsis_km, apoapsis_km

    def capture_periapsis(self, planet: Planet) -> Periapsis | None:
        apsides_km = self.apsides_km(planet)
        return periapsis_of(planet.gm_within(apsides_km[0]), *apsides_km) if apsides_km else None
