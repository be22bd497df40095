"""Transfers from a circular orbit to a higher one in its plane, or into orbit about a moon.

Hohmann's and the fast transfer follow lecture 17 of MIT's course 16.07; the others follow Prado.
"""

from dataclasses import dataclass, replace
from math import acos, cos, hypot, inf, pi, sin, sqrt
from typing import Self

from trajcat.models.hyperbola import half_turn_rad, impulsive_burn_km_s, apsis_speed_km_s
from trajcat.models.moons import Moon, seconds_from_periapsis


@dataclass(frozen=True)
class Transfer:
    burns_km_s: tuple[float, ...]
    seconds: float
    apoapsis_km: float  # infinite by way of a parabola
    half_turn_rad: float | None = None  # of a swing-by
    moon_periapsis_km: float | None = None

    def reversed(self) -> Self:
        """The way down, which is the way up flown backward in a mirror."""
        return replace(self, burns_km_s=self.burns_km_s[::-1])


@dataclass(frozen=True)
class Climb:
    """From one radius up to another. With `lunar_orbit_km`, the end is an orbit about the moon at `end_km`."""

    gm: float
    start_km: float
    end_km: float
    moon: Moon | None = None
    lunar_orbit_km: float | None = None

    def hohmann(self) -> Transfer:
        last = self._last_burn(0.0, self._speed(self.end_km, self.start_km))
        seconds = self._half_period_s(self.start_km, self.end_km)
        return Transfer((self._first_burn(self.end_km), last), seconds, self.end_km)

    def fast(self, factor: float) -> Transfer:
        """On an ellipse `factor` times the size of Hohmann's, left where it crosses the final orbit."""
        apoapsis_km = factor * (self.start_km + self.end_km) - self.start_km
        forward = self._speed(self.start_km, apoapsis_km) * self.start_km / self.end_km
        squared = 2 * self.gm * (1 / self.end_km - 1 / (self.start_km + apoapsis_km))
        up = sqrt(max(squared - forward**2, 0))
        seconds = seconds_from_periapsis(self.gm, self.end_km, up, forward)
        return Transfer((self._first_burn(apoapsis_km), self._last_burn(up, forward)), seconds, apoapsis_km)

    def bi_elliptic(self, apoapsis_km: float) -> Transfer:
        """With an infinite apoapsis this is the bi-parabolic transfer."""
        seconds = self._half_period_s(self.start_km, apoapsis_km)
        slow = self._speed(apoapsis_km, self.start_km)
        return self._come_down(self._first_burn(apoapsis_km), apoapsis_km, slow, seconds)

    def by_moon(self, apoapsis_km: float) -> Transfer:
        """Prado's transfer: up to the moon, which throws the probe out to an apoapsis, finite or not.

        The apoapsis lies between the moon and `farthest_throw_km`.
        """
        assert self.moon is not None
        far_km, circling, excess = self._encounter()
        # Energy and angular momentum at the apoapsis make a quadratic in the forward speed.
        constant = 3 * circling**2 - excess**2 - 2 * self.gm / apoapsis_km
        forward = constant / (circling + sqrt(circling**2 - constant * (far_km / apoapsis_km) ** 2))
        # Prado's equation 5 leaves out this minus sign: the probe comes in against the moon's motion.
        turn = acos(min(max(-(forward - circling) / excess, -1), 1))
        seconds = inf
        if apoapsis_km < inf:
            slow = forward * far_km / apoapsis_km
            seconds = self._half_period_s(self.start_km, far_km) + seconds_from_periapsis(
                self.gm, apoapsis_km, 0, slow
            )
            seconds -= seconds_from_periapsis(self.gm, far_km, excess * sin(turn), forward)
        transfer = self._come_down(
            self._first_burn(far_km), apoapsis_km, forward * far_km / apoapsis_km, seconds
        )
        return replace(
            transfer, half_turn_rad=turn / 2, moon_periapsis_km=self.moon.periapsis_km(excess, turn / 2)
        )

    def farthest_throw_km(self) -> float:
        """The apoapsis after grazing the moon; infinite if that escapes."""
        assert self.moon is not None
        far_km, circling, excess = self._encounter()
        turn = 2 * float(half_turn_rad(self.moon.gm, self.moon.radius_km, excess))
        forward = circling - excess * cos(turn)
        inverse_axis = 2 / far_km - (forward**2 + (excess * sin(turn)) ** 2) / self.gm
        if inverse_axis <= 0:
            return inf
        return (1 + sqrt(max(1 - inverse_axis * (far_km * forward) ** 2 / self.gm, 0))) / inverse_axis

    def _encounter(self) -> tuple[float, float, float]:
        """The moon's distance and speed, and the excess speed at it after Hohmann's ellipse (eq. 3)."""
        assert self.moon is not None
        far_km = self.moon.distance_km
        circling = sqrt(self.gm / far_km)
        return far_km, circling, circling - self._speed(far_km, self.start_km)

    def _come_down(self, first_km_s: float, apoapsis_km: float, slow_km_s: float, seconds: float) -> Transfer:
        """The rest of a transfer that reaches an apoapsis with this speed and at this time."""
        second = abs(self._speed(apoapsis_km, self.end_km) - slow_km_s)
        last = self._last_burn(0.0, self._speed(self.end_km, apoapsis_km))
        seconds += self._half_period_s(self.end_km, apoapsis_km)
        return Transfer((first_km_s, second, last), seconds, apoapsis_km)

    def _first_burn(self, apoapsis_km: float) -> float:
        return self._speed(self.start_km, apoapsis_km) - sqrt(self.gm / self.start_km)

    def _last_burn(self, up_km_s: float, forward_km_s: float) -> float:
        excess = hypot(up_km_s, forward_km_s - sqrt(self.gm / self.end_km))
        if self.moon is None or self.lunar_orbit_km is None:
            return excess
        return float(impulsive_burn_km_s(self.moon.gm, excess, self.lunar_orbit_km, self.lunar_orbit_km))

    def _speed(self, radius_km: float, other_apsis_km: float) -> float:
        return apsis_speed_km_s(self.gm, radius_km, other_apsis_km)

    def _half_period_s(self, low_km: float, high_km: float) -> float:
        return pi * sqrt(((low_km + high_km) / 2) ** 3 / self.gm)
