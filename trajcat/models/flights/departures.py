"""The perigee from which a flight starts: in a parking orbit's plane, or in the plane that a liftoff gives.

Two planes of one inclination hold the asymptote. In the ascending one the asymptote lies in the northbound half, and
the node is at RLA − asin(tan DLA / tan i). In the descending one the node is at RLA + 180° + the same angle.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple, Self, cast

import numpy as np
from erfa import ufunc as erfa

from trajcat.models.arrays import Floats
from trajcat.models.constants import J2000_JD
from trajcat.models.flights import hyperbolas
from trajcat.models.flights.masses import EARTH
from trajcat.models.flights.nodes import Node, Sides
from trajcat.models.flights.reasons import AzimuthOutOfReach, ParkingOutOfReach
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.launch.ascent import Ascent, Flights
from trajcat.models.launch.timing import TURN_S, Asymptotes, Site, widest_azimuth_deg
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.vectors import cross, declination_and_right_ascension_deg, dot, onto

Plane = Literal["ascending", "descending"]
USUAL_INCLINATION_DEG = 28.5  # due east from Cape Canaveral
ICRF_POLE = np.array([0.0, 0.0, 1.0])
_TT_MINUS_TAI_S = 32.184


@dataclass(frozen=True)
class ParkingOrbit:
    """The perigee is at the launch date. With no inclination it is the usual one, or the least that will do."""

    inclination_deg: float | None = None  # to the equator of the ICRF
    plane: Plane = "ascending"
    altitude_km: float = PARKING_ALTITUDE_KM


@dataclass(frozen=True)
class Liftoff:
    """On the UTC day of the launch date. An azimuth has two liftoffs a day, one into each plane."""

    site: Site
    azimuth_deg: float
    plane: Plane = "ascending"
    ascent: Ascent = Ascent()  # noqa: RUF009 (it is frozen)

    @property
    def inclination_deg(self) -> float:
        """To the true equator of date: cos i = sin Σ cos φ."""
        azimuth, latitude = np.radians([self.azimuth_deg, self.site.latitude_deg])
        return float(np.degrees(np.arccos(np.sin(azimuth) * np.cos(latitude))))


Departure = ParkingOrbit | Liftoff


class Countdown(NamedTuple):
    liftoff_utc: np.datetime64
    coast_s: float  # in the parking orbit


def _perigee(
    vinf_km_s: Floats, altitude_km: float, pole: Floats, inclination_deg: float, plane: Plane
) -> Floats:
    # Far out, a probe's direction turns away from B. So it is northbound if B is to the south.
    b = hyperbolas.b_at_inclination(vinf_km_s, pole, inclination_deg, is_southern=plane == "ascending")
    return hyperbolas.periapsis_state(
        EARTH.gm, EARTH.radius_km + altitude_km, vinf_km_s, b, hyperbolas.OUTGOING
    )


@dataclass(frozen=True, eq=False)
class FromOrbit(Node):
    """The unknowns are the outgoing excess velocity."""

    orbit: ParkingOrbit

    def sides(self, unknowns: Floats) -> Sides:
        orbit = self.orbit
        inclination_deg = USUAL_INCLINATION_DEG if orbit.inclination_deg is None else orbit.inclination_deg
        return Sides.on_time(_perigee(unknowns, orbit.altitude_km, ICRF_POLE, inclination_deg, orbit.plane))

    def check(self) -> None:
        asked_deg, declination_deg = (
            self.orbit.inclination_deg,
            hyperbolas.declination_deg(self.unknowns, ICRF_POLE),
        )
        if asked_deg is not None and not hyperbolas.is_in_reach(asked_deg, declination_deg):
            raise ParkingOutOfReach(declination_deg)


class _Timeline(NamedTuple):
    perigee: Floats  # the states there
    liftoff_s: Floats  # after 0h UTC
    coast_s: Floats
    perigee_s: Floats


@dataclass(frozen=True, eq=False)
class FromSite(Node):
    """The unknowns are the outgoing excess velocity, which moves the liftoff. The date is 0h UTC, in TDB.

    A liftoff repeats with each turn of the Earth, and a coast with each orbit. Those nearest to the conic's are
    taken, so that the time of perigee has no jumps.
    """

    liftoff: Liftoff
    day: Asymptotes  # for its equator and sidereal time
    near_liftoff_s: float = TURN_S / 2
    near_coast_deg: float = 180.0

    @classmethod
    def of(cls, launch_date: np.datetime64, vinf_km_s: Floats, liftoff: Liftoff) -> Self:
        day = Asymptotes.of(as_dates(launch_date), vinf_km_s[:, None])
        node = cls(_utc_to_tdb(day.midnight[0]), EARTH, vinf_km_s, liftoff, day)
        _, [liftoff_s], [coast_s], _ = node._timeline(vinf_km_s[:, None])
        return replace(node, near_liftoff_s=liftoff_s, near_coast_deg=coast_s / node._coast_s_deg)

    def an_orbit_later(self) -> Self:
        return replace(self, near_coast_deg=self.near_coast_deg + 360)

    @cached_property
    def countdown(self) -> Countdown:
        timeline = self._timeline(self.unknowns[:, None])
        return Countdown(self.day.utc(timeline.liftoff_s)[0], float(timeline.coast_s[0]))

    def sides(self, unknowns: Floats) -> Sides:
        timeline = self._timeline(unknowns)
        return Sides(timeline.perigee_s, timeline.perigee, timeline.perigee)

    def check(self) -> None:
        declination_deg = hyperbolas.declination_deg(self.unknowns, self.day.axes[2, :, 0])
        if not hyperbolas.is_in_reach(self.liftoff.inclination_deg, declination_deg):
            widest_deg = widest_azimuth_deg(self.liftoff.site, np.array(declination_deg))
            raise AzimuthOutOfReach(declination_deg, float(widest_deg))

    @property
    def _coast_s_deg(self) -> float:
        return float(np.radians(np.sqrt((EARTH.radius_km + self.liftoff.ascent.altitude_km) ** 3 / EARTH.gm)))

    def _timeline(self, vinf_km_s: Floats) -> _Timeline:
        liftoff, ascent, axes = self.liftoff, self.liftoff.ascent, self.day.axes
        perigee = _perigee(
            vinf_km_s, ascent.altitude_km, axes[2, :, 0], liftoff.inclination_deg, liftoff.plane
        )
        dla_deg, rla_deg = declination_and_right_ascension_deg(onto(axes, vinf_km_s))
        c3 = dot(vinf_km_s, vinf_km_s)
        asymptotes = replace(self.day, c3=c3, declination_deg=dla_deg, right_ascension_deg=rla_deg)

        # The pad is in the plane when it is east of the node by Δλ, with tan Δλ = tan Σ sin φ.
        _, pole_deg = declination_and_right_ascension_deg(onto(axes, cross(perigee[:3], perigee[3:])))
        azimuth, latitude = np.radians([liftoff.azimuth_deg, liftoff.site.latitude_deg])
        past_node_rad = np.arctan2(np.sin(azimuth) * np.sin(latitude), np.cos(azimuth))
        liftoff_s = asymptotes.seconds_at(liftoff.site, np.radians(pole_deg + 90 - rla_deg) + past_node_rad)
        liftoff_s = _nearest(liftoff_s, self.near_liftoff_s, TURN_S)

        flights = Flights(asymptotes, liftoff.site, np.array([liftoff.azimuth_deg]), liftoff_s, ascent)
        coast_s = _nearest(flights.coast_deg, self.near_coast_deg, 360) * self._coast_s_deg
        injection_s = liftoff_s + ascent.first_burn_s + coast_s + ascent.second_burn_s
        past_perigee_s = _past_perigee_s(flights.eccentricity, c3, ascent.injection_anomaly_deg)
        return _Timeline(perigee, liftoff_s, coast_s, injection_s - past_perigee_s)


def _nearest(values: Floats, near: float, period: float) -> Floats:
    return values + period * np.rint((near - values) / period)


def _past_perigee_s(e: Floats, c3: Floats, anomaly_deg: float) -> Floats:
    """Kepler's equation: t = (e sinh H − H) GM/V∞³, with tanh(H/2) = √((e − 1)/(e + 1)) tan(ν/2)."""
    h = 2 * np.arctanh(np.sqrt((e - 1) / (e + 1)) * np.tan(np.radians(anomaly_deg) / 2))
    return np.asarray((e * np.sinh(h) - h) * EARTH.gm / c3**1.5)


def _utc_to_tdb(midnight: np.datetime64) -> np.datetime64:
    day = cast(datetime, midnight.item())
    ahead_s = erfa.dat(day.year, day.month, day.day, 0.0)[0] + _TT_MINUS_TAI_S
    ahead_s += erfa.dtdb(J2000_JD, days_since_j2000(as_dates(midnight))[0], 0.0, 0.0, 0.0, 0.0)
    return midnight + np.timedelta64(round(1e6 * ahead_s), "us")
