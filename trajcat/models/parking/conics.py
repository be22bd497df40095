"""The limits of a parking orbit, and its conics. These are the compiled kin of `models.hyperbola`."""

from math import asin, atan2, cos, pi, sin, sqrt
from typing import NamedTuple

from trajcat.models.jit import inlined


class Orbit(NamedTuple):
    """A planet, and the ellipse that the elliptic schemes park in. Every field is a float."""

    gm: float
    periapsis_km: float  # no path comes lower
    apoapsis_km: float
    sphere_of_influence_km: float  # the highest circular orbit


@inlined
def apsis_speed(gm: float, radius_km: float, other_apsis_km: float) -> float:
    """Equations 7, 15 and 16."""
    return sqrt(2 * gm / radius_km / (1 + radius_km / other_apsis_km))


@inlined
def tangent_burn(gm: float, vinf_km_s: float, periapsis_km: float, apoapsis_km: float) -> float:
    """Equations 5 and 13."""
    return sqrt(vinf_km_s**2 + 2 * gm / periapsis_km) - apsis_speed(gm, periapsis_km, apoapsis_km)


@inlined
def half_turn(gm: float, vinf_km_s: float, periapsis_km: float) -> float:
    """Equation 2."""
    return asin(gm / (gm + periapsis_km * vinf_km_s**2))


@inlined
def period_s(gm: float, periapsis_km: float, apoapsis_km: float) -> float:
    """Equations 8 and 17."""
    return pi * sqrt((periapsis_km + apoapsis_km) ** 3 / (2 * gm))


@inlined
def eccentricity(orbit: Orbit) -> float:
    return (orbit.apoapsis_km - orbit.periapsis_km) / (orbit.apoapsis_km + orbit.periapsis_km)


@inlined
def revolutions_from_periapsis(orbit: Orbit, anomaly_rad: float) -> float:
    """The time to a true anomaly, as a part of the period from -1/2 to 1/2."""
    e = eccentricity(orbit)
    eccentric = atan2(sqrt(1 - e * e) * sin(anomaly_rad), e + cos(anomaly_rad))
    return (eccentric - e * sin(eccentric)) / (2 * pi)


@inlined
def escape_velocity(
    escape_km2_s2: float, vinf_km_s: float, sin_half: float, cos_half: float
) -> tuple[float, float]:
    """Upward and forward speed on the hyperbola whose asymptote lies an angle ahead of this point.

    It takes the square of the escape speed here, and half that angle. This closed form, from the
    hyperbola's circular hodograph, stands in for the paper's simultaneous equations 35 to 40.
    """
    root = sqrt((vinf_km_s * cos_half) ** 2 + escape_km2_s2)
    return cos_half * root - vinf_km_s * sin_half**2, sin_half * (root + vinf_km_s * cos_half)
