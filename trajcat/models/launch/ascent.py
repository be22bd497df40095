"""From liftoff through a circular parking orbit onto the escape hyperbola (JPL TR 32-77, 2-49 to 2-83).

The Earth is a sphere, and the whole path lies in one plane that is fixed among the stars.
"""

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.hyperbola import impulsive_burn_km_s
from trajcat.models.launch.approach import path_angle_deg
from trajcat.models.launch.timing import SPIN_DEG_S, Ascent, Asymptotes, Site
from trajcat.models.planets import PLANETS
from trajcat.models.propagator import propagate
from trajcat.models.vectors import (
    bearing_deg,
    cross,
    declination_and_right_ascension_deg,
    direction,
    dot,
    length,
    signed_deg,
    to_icrf,
    unit,
    up_east_north,
)

EARTH = PLANETS["earth"]


class Flights:
    """Ascents that lift off at given times and azimuths, one for each asymptote.

    A point of the path is named by its arc: the angle at the Earth's centre from the pad at liftoff.
    """

    def __init__(
        self, asymptotes: Asymptotes, site: Site, azimuth_deg: Floats, liftoff_s: Floats, ascent: Ascent
    ) -> None:
        self.asymptotes, self.liftoff_s, self.ascent = asymptotes, liftoff_s, ascent
        pad_deg = asymptotes.greenwich_deg + site.longitude_deg + SPIN_DEG_S * liftoff_s
        self._pad, east, north = up_east_north(np.array(site.geocentric_latitude_deg), pad_deg)
        self._downrange = np.sin(np.radians(azimuth_deg)) * east + np.cos(np.radians(azimuth_deg)) * north

        self.eccentricity = 1 + ascent.perigee_km * asymptotes.c3 / EARTH.gm  # eq. 2-49
        outgoing = direction(asymptotes.declination_deg, asymptotes.right_ascension_deg)
        outgoing_arc_deg = bearing_deg(dot(outgoing, self._downrange), dot(outgoing, self._pad))
        # The asymptote's true anomaly has the cosine −1/e (eq. 2-64). The coast fills what the burns leave (eq. 2-74).
        perigee_arc_deg = outgoing_arc_deg - np.degrees(np.arccos(-1 / self.eccentricity))
        burns_deg = ascent.first_burn_deg + ascent.second_burn_deg
        self.coast_deg = (perigee_arc_deg + ascent.injection_anomaly_deg - burns_deg) % 360
        self.coast_s = self.coast_deg * ascent.coast_s_per_deg

        self.ignition_arc_deg = ascent.first_burn_deg + self.coast_deg
        self.ignition_s = liftoff_s + ascent.first_burn_s + self.coast_s
        self.injection_arc_deg = self.ignition_arc_deg + ascent.second_burn_deg
        self.injection_s = self.ignition_s + ascent.second_burn_s

    def ground_deg(self, arc_deg: Floats, seconds: Floats) -> tuple[Floats, Floats]:
        """The latitude and east longitude under a point of the path that is passed at a time (eqs. 2-70 to 2-72)."""
        latitude_deg, right_ascension_deg = declination_and_right_ascension_deg(self._radial(arc_deg))
        greenwich_deg = self.asymptotes.greenwich_deg + SPIN_DEG_S * seconds
        return latitude_deg, signed_deg(right_ascension_deg - greenwich_deg)

    def injection(self) -> dict[str, Floats]:
        """The state at burnout, inertial, and the burn as one impulse at perigee."""
        position_km, velocity_km_s = self._injection_state()
        _, east, north = up_east_north(*declination_and_right_ascension_deg(position_km))
        icrf_km, icrf_km_s = (to_icrf(self.asymptotes.axes, each) for each in (position_km, velocity_km_s))
        vinf_km_s, perigee_km = np.sqrt(self.asymptotes.c3), self.ascent.perigee_km
        return {
            "injection_altitude_km": length(position_km) - EARTH.radius_km,
            "injection_speed_km_s": length(velocity_km_s),
            "injection_path_angle_deg": path_angle_deg(position_km, velocity_km_s),
            "injection_azimuth_deg": bearing_deg(dot(velocity_km_s, east), dot(velocity_km_s, north)),
            "injection_dv_km_s": impulsive_burn_km_s(EARTH.gm, vinf_km_s, perigee_km, perigee_km),
            **{f"injection_{axis}_km": value for axis, value in zip("xyz", icrf_km, strict=True)},
            **{f"injection_v{axis}_km_s": value for axis, value in zip("xyz", icrf_km_s, strict=True)},
        }

    def hyperbola(self) -> dict[str, Floats]:
        """Its elements on the true equator and equinox of date. The parking orbit shares its plane."""
        pole = cross(self._pad, self._downrange)
        pole_declination_deg, pole_right_ascension_deg = declination_and_right_ascension_deg(pole)
        _, node, past_node = up_east_north(pole_declination_deg, pole_right_ascension_deg)
        perigee = self._radial(self.injection_arc_deg - self.ascent.injection_anomaly_deg)
        return {
            "parking_inclination_deg": 90 - pole_declination_deg,
            "escape_semi_major_axis_km": -EARTH.gm / self.asymptotes.c3,
            "escape_eccentricity": self.eccentricity,
            "escape_node_deg": (pole_right_ascension_deg + 90) % 360,
            "escape_perigee_argument_deg": bearing_deg(dot(perigee, past_node), dot(perigee, node)),
        }

    def track_deg(self, after_liftoff_s: Floats) -> tuple[Floats, Floats]:
        """The ground under each flight at its own time. A burn is taken to sweep its arc at an even rate."""
        ascent, seconds = self.ascent, self.liftoff_s + after_liftoff_s
        arc_deg = np.zeros_like(seconds)
        for start_s, length_s, sweep_deg in (
            (self.liftoff_s, ascent.first_burn_s, ascent.first_burn_deg),
            (self.liftoff_s + ascent.first_burn_s, self.coast_s, self.coast_deg),
            (self.ignition_s, ascent.second_burn_s, ascent.second_burn_deg),
        ):
            arc_deg += sweep_deg * np.clip((seconds - start_s) / np.maximum(length_s, 1e-9), 0, 1)
        position_km, velocity_km_s = self._injection_state()
        later_km, _ = propagate(
            EARTH.gm, position_km, velocity_km_s, np.maximum(seconds - self.injection_s, 0)
        )
        ahead = self._radial(self.injection_arc_deg + 90)
        return self.ground_deg(
            arc_deg + bearing_deg(dot(later_km, ahead), dot(later_km, unit(position_km))), seconds
        )

    def _injection_state(self) -> tuple[Floats, Floats]:
        """r = p/(1 + e cos ν) (eq. 2-51). The radial and transverse speeds are √(GM/p) (e sin ν, 1 + e cos ν)."""
        anomaly, e = np.radians(self.ascent.injection_anomaly_deg), self.eccentricity
        semilatus_km = self.ascent.perigee_km * (1 + e)
        up, ahead = self._radial(self.injection_arc_deg), self._radial(self.injection_arc_deg + 90)
        heading = e * np.sin(anomaly) * up + (1 + e * np.cos(anomaly)) * ahead
        return semilatus_km / (1 + e * np.cos(anomaly)) * up, np.sqrt(EARTH.gm / semilatus_km) * heading

    def _radial(self, arc_deg: Floats) -> Floats:
        arc = np.radians(arc_deg)
        return np.asarray(np.cos(arc) * self._pad + np.sin(arc) * self._downrange)
