"""Where to aim at a planet: what the user asks for, and for the rest a choice that misses the rings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import NamedTuple

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Floats
from trajcat.models.flights import hyperbolas
from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM
from trajcat.models.launch.approach import b_from_equator_deg, b_plane_axes, prograde_b_angle_deg
from trajcat.models.launch.entry import Entry
from trajcat.models.planets import Planet
from trajcat.models.rings import RINGS, node_anomalies_rad, radii_km
from trajcat.models.vectors import length
from trajcat.pipeline.approach.request import ApproachOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.remarks import remark
from trajcat.spelling import o

_SPARE = 0.02  # of the rings' radii: a flown path crosses a little away from where its conic does
_FROM_ZERO_DEG = np.array(sorted(range(-179, 181), key=abs), float)


class Incoming(NamedTuple):
    """One arrival, in the ICRF."""

    vinf_km_s: Floats
    pole: Floats  # of the planet
    ecliptic_pole: Floats

    @property
    def speed_km_s(self) -> float:
        return float(length(self.vinf_km_s))

    @property
    def declination_deg(self) -> float:
        return hyperbolas.declination_deg(self.vinf_km_s, self.pole)


class AimPoint(NamedTuple):
    periapsis_km: float
    b_angle_deg: float
    side: str  # which of an inclination's two


class Crossing(NamedTuple):
    """Of the ring plane. Each is NaN if there is none."""

    nearest_km: float
    in_rings_km: float


@dataclass(frozen=True)
class Aiming:
    planet: Planet
    asked: ApproachOptions
    capture: OrbitOptions
    lowest_radii: float = 1.0

    @cached_property
    def entry(self) -> Entry | None:
        """If that is what sets the periapsis."""
        if self.asked.entry_angle is None or self.asked.has_periapsis:
            return None
        return Entry.at(self.planet, self.asked.entry_angle)

    @property
    def latitude_deg(self) -> float | None:
        """If that is what sets the plane."""
        return self.asked.landing_latitude if self.entry and not self.asked.has_plane else None

    @property
    def is_at_capture(self) -> bool:
        return self.capture.capture_altitude is not None and not (self.asked.has_periapsis or self.entry)

    @property
    def is_own(self) -> bool:
        """Whether the user has chosen any of it."""
        return self.asked.has_periapsis or self.asked.has_plane or self.entry is not None

    def periapsis_km(self, vinf_km_s: float) -> float:
        return float(self.entry.periapsis_km(vinf_km_s)) if self.entry else self._fixed_periapsis_km

    @cached_property
    def _fixed_periapsis_km(self) -> float:
        planet, lowest = self.planet, self.lowest_radii
        options = self.asked.settled(self.capture, planet.name)
        radius_km = planet.radius_km * (options.periapsis_radii or 1) + (options.altitude or 0)
        influence_km = planet.sphere_of_influence_km
        if not lowest * planet.radius_km <= radius_km <= influence_km:
            fault = "below the surface" if radius_km < planet.radius_km else "outside the sphere of influence"
            raise InputError(
                f"A periapsis {radius_km:,.6g} km from the centre is {fault} of {planet.name}.\n"
                f"Give {o.periapsis_radii} from {lowest:g} to {int(influence_km / planet.radius_km):,}, "
                f"or {o.altitude} from {int((lowest - 1) * planet.radius_km):,} "
                f"to {int(influence_km - planet.radius_km):,} km."
            )
        return radius_km

    def point(self, incoming: Incoming) -> AimPoint:
        """The first choice that misses the rings: by a margin, if any does."""
        periapsis_km, (angles_deg, sides) = self.periapsis_km(incoming.speed_km_s), self._choices(incoming)
        choice = 0
        if (rings := RINGS.get(self.planet.name)) and periapsis_km < rings.outer_km:
            crossings_km = self._crossings_km(incoming, periapsis_km, angles_deg)
            is_near, is_within = (
                each.hold(crossings_km).any(axis=0) for each in (rings.widened(_SPARE), rings)
            )
            choice = int((is_near.astype(int) + is_within).argmin())
        return AimPoint(periapsis_km, float(angles_deg[choice]), sides[choice % len(sides)])

    def _choices(self, incoming: Incoming) -> tuple[Floats, list[str]]:
        """The B angles that give what is asked, the most usual first."""
        asked = self.asked
        b_plane = b_plane_axes(incoming.vinf_km_s[:, None], incoming.ecliptic_pole[:, None])
        [equator_deg] = prograde_b_angle_deg(b_plane, incoming.pole[:, None])
        if asked.inclination is not None:
            north_deg = b_from_equator_deg(asked.inclination, np.array(incoming.declination_deg))
            angles = {"northern": equator_deg - north_deg, "southern": equator_deg + north_deg}
            sides = [asked.side] if asked.side else list(angles)
            return np.array([angles[side] for side in sides]) % 360, sides
        if self.entry and self.latitude_deg is not None:
            psi = self.entry.north_of_equator_deg(
                incoming.speed_km_s, incoming.declination_deg, self.latitude_deg
            )
            return np.array([equator_deg - psi, equator_deg - 180 + psi]) % 360, [""]
        return _FROM_ZERO_DEG if asked.b_angle is None else np.array([asked.b_angle]), [""]

    def crossing(self, incoming: Incoming, point: AimPoint) -> Crossing:
        if (rings := RINGS.get(self.planet.name)) is None:
            return Crossing(nan, nan)
        radii = self._crossings_km(incoming, point.periapsis_km, np.array([point.b_angle_deg]))[:, 0]
        on_arrival, in_rings = radii[:2], radii[rings.hold(radii)]
        return Crossing(min(on_arrival[np.isfinite(on_arrival)], default=nan), min(in_rings, default=nan))

    def _crossings_km(self, incoming: Incoming, periapsis_km: float, angles_deg: Floats) -> Floats:
        """For each B angle, the radii of the hyperbola's two nodes; and then those of any capture orbit."""
        gm = self.planet.gm_within(periapsis_km)
        vinf_km_s = np.tile(incoming.vinf_km_s[:, None], len(angles_deg))
        b = hyperbolas.b_at_angle(vinf_km_s, incoming.ecliptic_pole, np.radians(angles_deg))
        states = hyperbolas.periapsis_state(gm, periapsis_km, vinf_km_s, b, hyperbolas.INCOMING)
        nodes_rad = node_anomalies_rad(states, incoming.pole)
        radii = radii_km(periapsis_km, 1 + periapsis_km * incoming.speed_km_s**2 / gm, nodes_rad)
        if periapsis_km < (entry_km := self.planet.radius_km + ENTRY_ALTITUDE_KM):  # the path ends there
            return np.where((nodes_rad < 0) & (radii > entry_km), radii, np.inf)
        if self.is_at_capture and (apsides_km := self.capture.apsides_km(self.planet)):
            low_km, high_km = apsides_km
            return np.vstack([radii, radii_km(low_km, (high_km - low_km) / (high_km + low_km), nodes_rad)])
        return radii

    def through_rings(self, radius_km: float) -> str:
        """The fault, and the way out."""
        planet, rings = self.planet, RINGS[self.planet.name]
        fault = (
            f"The path crosses the ring plane {radius_km:,.0f} km from the centre of {planet.name}, within the rings "
            f"({rings.inner_km:,.0f} to {rings.outer_km:,.0f} km)."
        )
        clear = f"{rings.outer_km - planet.radius_km:,.0f} km or more"
        if self.is_own:
            return f"{fault} Choose another plane, or a periapsis {clear} high."
        return (
            f"{fault} No plane misses them with this capture. Give a {o.capture_altitude} of {clear}, or aim there "
            f"on purpose with {o.b_angle(0)}."
        )

    def warn_of_rings(self, radius_km: float, count: int, days: int) -> None:
        """So many of a period's days go through them."""
        fault = self.through_rings(radius_km)
        remark(fault if days == 1 else f"On {count} of {days} days: {fault}")

    def assumptions(self) -> Iterator[str]:
        """What was chosen for the user."""
        if self.is_at_capture:
            high_km = self.capture.capture_altitude
            yield f"The periapsis is the capture's, {high_km:,.0f} km high. {o.altitude} sets another."
        elif not (self.asked.has_periapsis or self.entry):
            high_km = self._fixed_periapsis_km - self.planet.radius_km
            why = ", outside the rings" if self.planet.name in RINGS else ""
            yield f"The periapsis is {high_km:,.0f} km high{why}. {o.altitude} sets another."
        elif self.asked.entry_angle is not None and not self.entry:
            yield f"The periapsis is the one that you gave, so {o.entry_angle} does not set it."
