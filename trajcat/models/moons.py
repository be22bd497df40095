"""Swing-bys of a moon on a circular orbit in the probe's plane (Prado, "The elliptic-bi-parabolic planar
transfer for artificial satellites"). The moon bends the path at a point, and takes no time to.
"""

from dataclasses import dataclass
from math import acos, asinh, atan2, inf, pi, sin, sqrt

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.hyperbola import Values, half_turn_rad, impulsive_burn_km_s, apsis_speed_km_s
from trajcat.models.roots import bracketed_roots


@dataclass(frozen=True)
class Moon:
    gm: float
    radius_km: float
    distance_km: float

    def sphere_of_influence_km(self, planet_gm: float) -> float:
        return float(self.distance_km * (self.gm / planet_gm) ** 0.4)

    def periapsis_km(self, vinf_km_s: float, half_turn: float) -> float:
        """Where to pass for this half-turn (eq. 6)."""
        return self.gm / vinf_km_s**2 * (1 / sin(half_turn) - 1) if half_turn > 0 else inf


EARTHS_MOON = Moon(gm=4902.800118, radius_km=1737.4, distance_km=384_400.0)


@dataclass(frozen=True)
class Escape:
    """The fields are columns of the registry."""

    direct_dv_km_s: float
    swing_by_dv_km_s: float
    saving_km_s: float
    moon_periapsis_km: float
    half_turn_deg: float
    time_to_moon_hours: float


def seconds_from_periapsis(gm: float, radius_km: float, up_km_s: float, forward_km_s: float) -> float:
    """How long ago a climbing probe passed periapsis, on any conic."""
    inverse_axis = 2 / radius_km - (up_km_s**2 + forward_km_s**2) / gm
    climb, semi_latus_km = radius_km * up_km_s / sqrt(gm), (radius_km * forward_km_s) ** 2 / gm
    if abs(inverse_axis) * radius_km < 1e-8:  # Kepler's equation loses its digits, so take Barker's
        return (semi_latus_km * climb + climb**3 / 3) / (2 * sqrt(gm))
    root = sqrt(abs(inverse_axis))
    if inverse_axis > 0:
        anomaly = atan2(climb * root, 1 - radius_km * inverse_axis)
    else:
        anomaly = asinh(climb * root / sqrt(1 - semi_latus_km * inverse_axis))
    return abs(anomaly - climb * root) / (sqrt(gm) * root**3)


def escape(gm: float, radius_km: float, vinf_km_s: float, moon: Moon, least_periapsis_km: float) -> Escape:
    """The least tangential burn from a circular orbit after which the moon can give this excess speed.

    The swing-by is at the least periapsis, unless that would give more than is wanted.
    """
    far_km, circling = moon.distance_km, sqrt(gm / moon.distance_km)
    wanted_squared = vinf_km_s**2 + 2 * gm / far_km  # the speed after the swing-by
    hohmann = apsis_speed_km_s(gm, radius_km, far_km)

    # The unknown is the rate of climb at the moon, in which everything is smooth.
    def encounter(up: Values) -> tuple[Floats, Floats, Floats]:
        """The speed after the burn; and at the moon the excess speed, and its angle from the moon's motion."""
        start = np.sqrt(hohmann**2 + np.square(up) / (1 - (radius_km / far_km) ** 2))
        ahead = start * radius_km / far_km - circling
        return start, np.hypot(up, ahead), np.arctan2(up, ahead)

    def surplus(up: Floats) -> Floats:
        _, speed, angle = encounter(up)
        left = np.maximum(angle - 2 * half_turn_rad(moon.gm, least_periapsis_km, speed), 0)
        return np.asarray(circling**2 + speed**2 + 2 * circling * speed * np.cos(left) - wanted_squared)

    ups = np.linspace(0, 1.01 * sqrt(wanted_squared), 2001)  # the last escapes fast enough unaided
    values = surplus(ups)
    up = 0.0
    if n := int(np.argmax(values >= 0)):
        ends = ups[[n - 1]], ups[[n]], values[[n - 1]], values[[n]]
        up = bracketed_roots(lambda _, x: surplus(x), *ends, 1e-13 * ups[-1])[0]

    start, speed, angle = map(float, encounter(up))
    cosine = (wanted_squared - circling**2 - speed**2) / (2 * circling * speed)
    half_turn = (angle - acos(min(cosine, 1.0))) / 2
    lowest = n > 0 and 2 * half_turn_rad(moon.gm, least_periapsis_km, speed) <= angle
    direct = float(impulsive_burn_km_s(gm, vinf_km_s, radius_km, radius_km))
    burn = start - sqrt(gm / radius_km)
    return Escape(
        direct,
        burn,
        direct - burn,
        least_periapsis_km if lowest else moon.periapsis_km(speed, half_turn),
        half_turn * 180 / pi,
        seconds_from_periapsis(gm, far_km, up, start * radius_km / far_km) / 3600,
    )
