"""A departure from a site: the plane and the time of perigee follow from the liftoff (see `launch.ascent`)."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, Self, cast

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.clocks import clock_to_tdb
from trajcat.models.conics import time_at_anomaly
from trajcat.models.flights import hyperbolas
from trajcat.models.flights.departures import Countdown, Liftoff, perigee_states
from trajcat.models.flights.nodes import Node, Sides
from trajcat.models.flights.reasons import AzimuthOutOfReach
from trajcat.models.launch.approach import is_in_reach
from trajcat.models.launch.ascent import Flights
from trajcat.models.launch.timing import TURN_S, Asymptotes, launch_plane, widest_azimuth_deg
from trajcat.models.nbody.masses import EARTH
from trajcat.models.time import as_dates
from trajcat.models.vectors import cross, declination_and_right_ascension_deg, dot, onto


class _Timeline(NamedTuple):
    perigee: Floats  # the states there
    azimuth_deg: Floats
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
        [midnight_tdb] = as_dates(clock_to_tdb(cast(datetime, day.midnight.item()), "utc"))
        node = cls(midnight_tdb, EARTH, vinf_km_s, liftoff, day)
        timeline = node._timeline(vinf_km_s[:, None])
        [liftoff_s], [coast_s] = timeline.liftoff_s, timeline.coast_s
        return replace(
            node, near_liftoff_s=liftoff_s, near_coast_deg=coast_s / liftoff.ascent.coast_s_per_deg
        )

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
        if not is_in_reach(self.liftoff.inclination_deg, declination_deg):
            widest_deg = widest_azimuth_deg(self.liftoff.site, np.array(declination_deg))
            [nearest_deg] = self._timeline(self.unknowns[:, None]).azimuth_deg
            raise AzimuthOutOfReach(declination_deg, float(nearest_deg), float(widest_deg))

    def _timeline(self, vinf_km_s: Floats) -> _Timeline:
        liftoff, ascent, axes = self.liftoff, self.liftoff.ascent, self.day.axes
        perigee = perigee_states(
            vinf_km_s, ascent.altitude_km, axes[2, :, 0], liftoff.inclination_deg, liftoff.plane
        )
        dla_deg, rla_deg = declination_and_right_ascension_deg(onto(axes, vinf_km_s))
        c3 = dot(vinf_km_s, vinf_km_s)
        asymptotes = replace(self.day, c3=c3, declination_deg=dla_deg, right_ascension_deg=rla_deg)

        # As with the plane, an azimuth that is out of reach gives way to the nearest that is not.
        meridian_deg = 180 * round(liftoff.azimuth_deg / 180)
        widest_deg = widest_azimuth_deg(liftoff.site, dla_deg)
        azimuth_deg = np.clip(liftoff.azimuth_deg, meridian_deg - widest_deg, meridian_deg + widest_deg)

        # Liftoff is when the Earth has carried the pad into the plane.
        pole = onto(axes, cross(perigee[:3], perigee[3:]))
        pad_rad = np.arctan2(pole[0], -pole[1]) + launch_plane(liftoff.site, azimuth_deg).pad_past_node_rad
        liftoff_s = asymptotes.seconds_at(liftoff.site, pad_rad - np.radians(rla_deg))
        liftoff_s = _nearest(liftoff_s, self.near_liftoff_s, TURN_S)

        flights = Flights(asymptotes, liftoff.site, azimuth_deg, liftoff_s, ascent)
        coast_s = _nearest(flights.coast_deg, self.near_coast_deg, 360) * ascent.coast_s_per_deg
        injection_s = liftoff_s + ascent.first_burn_s + coast_s + ascent.second_burn_s
        anomaly_rad = np.radians(ascent.injection_anomaly_deg)
        past_perigee_s = time_at_anomaly(EARTH.gm, ascent.perigee_km, flights.eccentricity, anomaly_rad)
        return _Timeline(perigee, azimuth_deg, liftoff_s, coast_s, injection_s - past_perigee_s)


def _nearest(values: Floats, near: float, period: float) -> Floats:
    return values + period * np.rint((near - values) / period)
