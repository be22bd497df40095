"""Hyperbolic passage of a planet (Luidens and Miller, NASA TN D-3220)."""

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.planets import Planet

Values = Floats | float

PARKING_ALTITUDE_KM = 185.0  # of the circular orbit that a departure starts from


def half_turn_rad(gm: float, periapsis_km: Values, vinf_km_s: Values) -> Floats:
    """How far gravity bends the path between infinity and periapsis (eq. 2)."""
    return np.asarray(np.arcsin(gm / (gm + periapsis_km * vinf_km_s**2)))


def periapsis_speed_km_s(gm: float, periapsis_km: Values, vinf_km_s: Values) -> Floats:
    return np.asarray(np.sqrt(vinf_km_s**2 + 2 * gm / periapsis_km))


def orbit_speed_km_s(gm: float, radius_km: Values, other_apsis_km: Values) -> Floats:
    """The speed at one apsis of an ellipse. With equal radii it is a circle."""
    return np.asarray(np.sqrt(2 * gm / radius_km / (1 + radius_km / other_apsis_km)))


def impulsive_burn_km_s(gm: float, vinf_km_s: Values, periapsis_km: Values, apoapsis_km: Values) -> Floats:
    """The tangential burn at the periapsis that a hyperbola and a closed orbit share, either way."""
    return periapsis_speed_km_s(gm, periapsis_km, vinf_km_s) - orbit_speed_km_s(gm, periapsis_km, apoapsis_km)


def departure_dv_km_s(origin: Planet | None, c3_km2_s2: Values) -> Floats:
    """The burn that leaves a planet's low parking orbit. Leaving a small body costs the whole excess speed."""
    vinf_km_s = np.asarray(np.sqrt(c3_km2_s2))
    if origin is None:
        return vinf_km_s
    radius_km = origin.radius_km + PARKING_ALTITUDE_KM
    return impulsive_burn_km_s(origin.gm, vinf_km_s, radius_km, radius_km)
