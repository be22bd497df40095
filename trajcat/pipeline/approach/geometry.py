"""The approach geometry of transfers."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from trajcat import options as o
from trajcat.db.registry.approach import AIM_POINTS, APPROACHES
from trajcat.errors import InputError
from trajcat.inputs.checked import Number, Options, Positive
from trajcat.models.arrays import Floats
from trajcat.models.constants import AU_KM
from trajcat.models.hyperbola import aiming_radius_km
from trajcat.models.launch.approach import (
    CANOPUS,
    b_angles_deg,
    path_angle_deg,
    sigma_deg,
    zeta_and_eta_deg,
)
from trajcat.models.planets import PLANETS, Planet
from trajcat.models.poles import planet_equator_axes
from trajcat.models.time import days_since_j2000
from trajcat.models.vectors import angle_deg, declination_and_right_ascension_deg, length, onto
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.launch.tables import b_plane_of, product_rows
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.transfers.trajectory import trajectory_of
from trajcat.remarks import remark

CONJUNCTION_DEG = 5.0
_DEFAULT_AIM = "periapsis_radii", o.PERIAPSIS_RADII.default
_OF_PLANETS = (
    *("approach_declination_deg", "approach_right_ascension_deg", "min_inclination_deg"),
    *("max_inclination_deg", "periapsis_km", "aiming_radius_km", "impact_radius_km"),
)


class ApproachOptions(Options):
    periapsis_radii: Positive | None = None
    altitude: Number | None = None
    inclination: Annotated[Number, Field(ge=0, le=180)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.periapsis_radii is not None and self.altitude is not None:
            raise InputError(f"{o.PERIAPSIS_RADII} and {o.ALTITUDE} say the same thing. Give only one.")
        return self

    def meaning(self) -> dict[str, Any]:
        given = super().meaning()
        return {key: value for key, value in given.items() if (key, value) != _DEFAULT_AIM}

    def aimed_for(self, capture: OrbitOptions, target: str) -> Self:
        """With no aim of its own, at the periapsis where the capture burn is made."""
        altitude_km = capture.capture_altitude
        if (
            altitude_km is None
            or target not in PLANETS
            or (self.altitude, self.periapsis_radii) != (None, None)
        ):
            return self
        remark(
            f"The periapsis is the capture's, {altitude_km:,.0f} km high. {o.ALTITUDE} sets another.",
            is_warning=False,
        )
        return self.model_copy(update={"altitude": altitude_km})

    def periapsis_km(self, planet: Planet, lowest_radii: float = 1.0) -> float:
        radius_km = planet.radius_km * (self.periapsis_radii or o.PERIAPSIS_RADII.default)
        if self.altitude is not None:
            radius_km = planet.radius_km + self.altitude
        influence_km = planet.sphere_of_influence_km
        if not lowest_radii * planet.radius_km <= radius_km <= influence_km:
            fault = "below the surface" if radius_km < planet.radius_km else "outside the sphere of influence"
            raise InputError(
                f"A periapsis {radius_km:,.6g} km from the centre is {fault} of {planet.name}.\n"
                f"Give {o.PERIAPSIS_RADII} from {lowest_radii:g} to {int(influence_km / planet.radius_km):,}, "
                f"or {o.ALTITUDE} from {int((lowest_radii - 1) * planet.radius_km):,} "
                f"to {int(influence_km - planet.radius_km):,} km."
            )
        return radius_km


def approaches(transfers: pd.DataFrame, route: Route, options: ApproachOptions) -> pd.DataFrame:
    """A row of `approaches` for each transfer."""
    path = trajectory_of(transfers, route.frame, route.origin.states_on, route.target.states_on)
    arrival_dates = path.arrival.dates
    incoming = path.arrival.incoming_km_s
    b_plane = b_plane_of(path, route.frame)
    target_km, target_km_s = path.arrival.position_km, path.arrival.body_km_s
    earth_km = route.earth.states_on(arrival_dates)[:3]
    at_earth = route.target.name in ("earth", "emb")
    to_earth_km = np.full_like(earth_km, np.nan) if at_earth else earth_km - target_km

    columns = {
        "departure_angle_deg": angle_deg(path.launch.outgoing_km_s, path.launch.body_km_s),
        "arrival_angle_deg": angle_deg(incoming, target_km_s),
        "arrival_sigma_deg": sigma_deg(incoming, target_km, target_km_s),
        "sun_earth_target_angle_deg": angle_deg(earth_km, to_earth_km),
        "earth_distance_au": length(earth_km - target_km) / AU_KM,
        "launch_sun_angle_deg": angle_deg(path.launch.outgoing_km_s, path.launch.position_km),
    }
    ends = (
        ("launch", path.launch.position_km, path.launch.onward_km_s),
        ("arrival", target_km, target_km_s + incoming),
    )
    for event, position_km, velocity_km_s in ends:
        columns[f"{event}_heliocentric_speed_km_s"] = length(velocity_km_s)
        columns[f"{event}_path_angle_deg"] = path_angle_deg(position_km, velocity_km_s)
    for body, toward in (("sun", -target_km), ("earth", to_earth_km), ("canopus", CANOPUS)):
        columns[f"arrival_{body}_angle_deg"], columns[f"{body}_eta_deg"] = zeta_and_eta_deg(b_plane, toward)
    columns |= {column.name: np.full(len(transfers), np.nan) for column in AIM_POINTS}
    if planet := route.target.planet:
        equator = planet_equator_axes(planet.name, days_since_j2000(arrival_dates))
        columns |= _at_planet(planet, equator, incoming, options.periapsis_km(planet))
        if options.inclination is not None:
            columns |= _aim_points(b_plane, equator[2], options.inclination, columns)
    elif options.inclination is not None:
        raise InputError(f"The equator of {route.target.name} is not known. Leave out {o.INCLINATION}.")
    else:
        remark(
            f"The pole and gravity of {route.target.name} are not known, so the columns that need them are empty.",
            is_warning=False,
        )
        columns |= dict.fromkeys(_OF_PLANETS, np.full(len(transfers), np.nan))

    if (elongation_deg := columns["sun_earth_target_angle_deg"].min()) < CONJUNCTION_DEG:
        remark(
            f"Arrival is near conjunction: seen from the Earth, {route.target.name} is as little as "
            f"{elongation_deg:.1f}° from the Sun."
        )
    return product_rows(APPROACHES, transfers, np.arange(len(transfers)), columns)


def _at_planet(planet: Planet, equator: Floats, incoming: Floats, periapsis_km: float) -> dict[str, Floats]:
    declination_deg, right_ascension_deg = declination_and_right_ascension_deg(onto(equator, incoming))
    return {
        "approach_declination_deg": declination_deg,
        "approach_right_ascension_deg": right_ascension_deg,
        "min_inclination_deg": np.abs(declination_deg),
        "max_inclination_deg": 180 - np.abs(declination_deg),
        "periapsis_km": np.full(len(declination_deg), periapsis_km),
        "aiming_radius_km": aiming_radius_km(planet.gm_within(periapsis_km), periapsis_km, length(incoming)),
        "impact_radius_km": aiming_radius_km(planet.moons.own_gm, planet.radius_km, length(incoming)),
    }


def _aim_points(
    b_plane: Floats, pole: Floats, inclination_deg: float, known: Mapping[str, Floats]
) -> dict[str, Floats]:
    north_deg, south_deg = b_angles_deg(b_plane, pole, inclination_deg)
    is_missed, least_deg = np.isnan(north_deg), known["min_inclination_deg"]
    if is_missed.all():
        raise InputError(
            f"An inclination of {inclination_deg:g}° needs a plane change, since the probe comes in too far "
            f"from the equator.\nGive {o.INCLINATION} {inclinations_in_reach(least_deg.min())}."
        )
    if is_missed.any():
        remark(
            f"{is_missed.sum()} of {len(is_missed)} launch dates cannot reach an inclination of {inclination_deg:g}°, "
            f"and have no aim point. All can reach one {inclinations_in_reach(least_deg.max())}."
        )
    columns = {}
    for side, angle in (("north", north_deg), ("south", south_deg)):
        columns[f"{side}_b_angle_deg"] = angle
        columns[f"{side}_b_dot_t_km"] = known["aiming_radius_km"] * np.cos(np.radians(angle))
        columns[f"{side}_b_dot_r_km"] = known["aiming_radius_km"] * np.sin(np.radians(angle))
    return columns


def inclinations_in_reach(declination_deg: float) -> str:
    """Those of the planes that hold an asymptote. Rounded inward, so that both ends can be given."""
    least_deg = np.ceil(100 * abs(declination_deg)) / 100
    return f"from {least_deg:.2f}° to {180 - least_deg:.2f}°"
