"""The limits of a parking orbit, its ellipse, and the hyperbolas that cross it."""

from math import atan2, cos, pi, sin, sqrt
from typing import NamedTuple

from trajcat.compiled.jit import inlined, share
from trajcat.models import hyperbola

share(hyperbola)


class ParkingEllipse(NamedTuple):
    """A planet, and the ellipse that the elliptic schemes park in. Every field is a float."""

    gm: float
    periapsis_km: float  # no path comes lower
    apoapsis_km: float
    sphere_of_influence_km: float  # the highest circular orbit


@inlined
def eccentricity(orbit: ParkingEllipse) -> float:
    return (orbit.apoapsis_km - orbit.periapsis_km) / (orbit.apoapsis_km + orbit.periapsis_km)


@inlined
def revolutions_from_periapsis(orbit: ParkingEllipse, anomaly_rad: float) -> float:
    """The time to a true anomaly, as a part of the period from −1/2 to 1/2: (E − e sin E)/2π."""
    e = eccentricity(orbit)
    eccentric = atan2(sqrt(1 - e * e) * sin(anomaly_rad), e + cos(anomaly_rad))
    return (eccentric - e * sin(eccentric)) / (2 * pi)


@inlined
def hyperbolic_velocity(
    escape_km2_s2: float, vinf_km_s: float, sin_half: float, cos_half: float
) -> tuple[float, float]:
    """The radial and transverse velocity on the hyperbola whose asymptote lies an angle φ ahead of this point.

    With s = sin(φ/2), c = cos(φ/2) and R² = (V∞ c)² + 2 GM/r, they are c R − V∞ s² and s (R + V∞ c). This closed
    form, from the hyperbola's circular hodograph, stands in for the paper's simultaneous equations 35 to 40.
    """
    root = sqrt((vinf_km_s * cos_half) ** 2 + escape_km2_s2)
    return cos_half * root - vinf_km_s * sin_half**2, sin_half * (root + vinf_km_s * cos_half)
