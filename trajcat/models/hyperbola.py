"""A planet's hyperbolas, and the closed orbits that they touch (Luidens and Miller, NASA TN D-3220, and its equations).

Each formula takes one speed or an array of them, and compiled code may call it too.
"""

from math import pi, sqrt
from typing import NamedTuple, TypeVar

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.planets import Planet

Values = TypeVar("Values", float, Floats)

PARKING_ALTITUDE_KM = 185.0  # of the circular orbit that a departure starts from
ENTRY_ALTITUDE_KM = 125.0


class Periapsis(NamedTuple):
    """The point that a hyperbola and a closed orbit share."""

    escape_km2_s2: float  # the square of the escape speed, 2 GM/r
    orbit_km_s: float  # the closed orbit's speed


def half_turn_rad(gm: float, periapsis_km: float, vinf_km_s: Values) -> Values:
    """How far gravity bends the path between infinity and periapsis: sin δ = 1/e, e = 1 + r V∞²/GM (eq. 2)."""
    angle: Values = np.arcsin(gm / (gm + periapsis_km * vinf_km_s**2))
    return angle


def periapsis_speed_km_s(gm: float, periapsis_km: float | Values, vinf_km_s: Values) -> Values:
    """V² = V∞² + 2 GM/r (eq. 6)."""
    speed: Values = np.sqrt(vinf_km_s**2 + 2 * gm / periapsis_km)
    return speed


def aiming_radius_km(gm: float, periapsis_km: float | Values, vinf_km_s: Values) -> Values:
    """How far from the planet's centre the asymptote passes. Angular momentum is conserved: B V∞ = r V."""
    return periapsis_km * periapsis_speed_km_s(gm, periapsis_km, vinf_km_s) / vinf_km_s


def apsis_speed_km_s(gm: float, radius_km: float, other_apsis_km: float) -> float:
    """The speed at one apsis of an ellipse (eqs. 15 and 16). With equal radii it is a circle's (eq. 7)."""
    return sqrt(2 * gm / radius_km / (1 + radius_km / other_apsis_km))


def period_s(gm: float, periapsis_km: float, apoapsis_km: float) -> float:
    """2π √(a³/GM) (eqs. 8 and 17)."""
    return pi * sqrt((periapsis_km + apoapsis_km) ** 3 / (2 * gm))


def other_apsis_km(gm: float, apsis_km: float, seconds: float) -> float:
    """Of the ellipse with this period, by Kepler's third law."""
    return float(2 * gm ** (1 / 3) * (seconds / (2 * pi)) ** (2 / 3) - apsis_km)


def periapsis_of(gm: float, periapsis_km: float, apoapsis_km: float) -> Periapsis:
    return Periapsis(2 * gm / periapsis_km, apsis_speed_km_s(gm, periapsis_km, apoapsis_km))


def burn_km_s(at: Periapsis, c3_km2_s2: Values) -> Values:
    """The tangential burn between the hyperbola and the closed orbit, either way (eqs. 5 and 13)."""
    burn: Values = np.sqrt(c3_km2_s2 + at.escape_km2_s2) - at.orbit_km_s
    return burn


def impulsive_burn_km_s(gm: float, vinf_km_s: Values, periapsis_km: float, apoapsis_km: float) -> Values:
    return burn_km_s(periapsis_of(gm, periapsis_km, apoapsis_km), vinf_km_s**2)


def parking_orbit(origin: Planet | None, altitude_km: float = PARKING_ALTITUDE_KM) -> Periapsis:
    """Where a departure starts. A small body holds nothing back, so leaving it costs the whole excess speed."""
    if origin is None:
        return Periapsis(0.0, 0.0)
    radius_km = origin.radius_km + altitude_km
    return periapsis_of(origin.gm_within(radius_km), radius_km, radius_km)


def departure_dv_km_s(
    origin: Planet | None, c3_km2_s2: Floats, altitude_km: float = PARKING_ALTITUDE_KM
) -> Floats:
    return burn_km_s(parking_orbit(origin, altitude_km), c3_km2_s2)
