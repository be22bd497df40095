"""The approach geometry of transfers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from trajcat.columns.costs import LANDING_LATITUDES, MAX_LANDING_LATITUDE, MIN_LANDING_LATITUDE
from trajcat.errors import InputError
from trajcat.models.arrays import Bools, Floats
from trajcat.models.constants import AU_KM
from trajcat.models.frames import ecliptic_pole
from trajcat.models.hyperbola import aiming_radius_km
from trajcat.models.launch.approach import (
    CANOPUS,
    b_angles_deg,
    path_angle_deg,
    sigma_deg,
    zeta_and_eta_deg,
)
from trajcat.models.launch.entry import Entry
from trajcat.models.planets import Planet
from trajcat.models.poles import planet_equator_axes
from trajcat.models.rings import RINGS
from trajcat.models.time import days_since_j2000
from trajcat.models.vectors import angle_deg, declination_and_right_ascension_deg, length, onto
from trajcat.pipeline.approach.aiming import Aiming, AimPoint, Incoming
from trajcat.pipeline.approach.columns import AIM_POINTS, APPROACHES
from trajcat.pipeline.approach.request import ApproachOptions
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.launch.tables import b_plane_of, product_rows
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.routes.ends import conics_of
from trajcat.remarks import remark
from trajcat.spelling import Mention, o

CONJUNCTION_DEG = 5.0
_ROUNDING_DEG = 1e-3  # between these vectors and the SQL that chose the transfers
_OF_PLANETS = (
    *("approach_declination_deg", "approach_right_ascension_deg", "min_inclination_deg"),
    *("max_inclination_deg", "periapsis_km", "aiming_radius_km", "impact_radius_km"),
    *("aim_b_angle_deg", "ring_crossing_km"),
)


def approaches(
    transfers: pd.DataFrame, bodies: Bodies, options: ApproachOptions, capture: OrbitOptions
) -> pd.DataFrame:
    """A row of `approaches` for each transfer."""
    path = conics_of(transfers, bodies.frame, bodies.origin.states_on, bodies.target.states_on)
    arrival_dates = path.arrival.dates
    incoming = path.arrival.incoming_km_s
    b_plane = b_plane_of(path, bodies.frame)
    target_km, target_km_s = path.arrival.position_km, path.arrival.body_km_s
    earth_km = bodies.earth.states_on(arrival_dates)[:3]
    at_earth = bodies.target.name in ("earth", "emb")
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
    columns |= {column.name: np.full(len(transfers), np.nan) for column in (*AIM_POINTS, *LANDING_LATITUDES)}
    if planet := bodies.target.planet:
        equator = planet_equator_axes(planet.name, days_since_j2000(arrival_dates))
        poles = ecliptic_pole(bodies.frame, days_since_j2000(path.launch.dates))
        each = [Incoming(*vectors) for vectors in zip(incoming.T, equator[2].T, poles.T, strict=True)]
        aiming = Aiming(planet, options, capture)
        points = list(map(aiming.point, each))
        columns |= _at_planet(planet, equator, incoming, np.array([point.periapsis_km for point in points]))
        if options.inclination is not None:
            columns |= _aim_points(b_plane, equator[2], options.inclination, columns)
        if options.entry_angle is not None:
            columns |= _landing(
                Entry.at(planet, options.entry_angle), options.landing_latitude, length(incoming), columns
            )
        is_missed = np.isnan(columns["north_b_angle_deg"]) & (options.inclination is not None)
        columns |= _as_aimed(aiming, each, points, is_missed)
    elif given := options.changed(("inclination", "b_angle", "entry_angle")):
        raise InputError(f"The equator of {bodies.target.name} is not known. Leave out {Mention(given[0])}.")
    else:
        remark(
            f"The pole and gravity of {bodies.target.name} are not known, so the columns that need them are empty.",
            is_warning=False,
        )
        columns |= dict.fromkeys(_OF_PLANETS, np.full(len(transfers), np.nan))

    if (elongation_deg := columns["sun_earth_target_angle_deg"].min()) < CONJUNCTION_DEG:
        remark(
            f"Arrival is near conjunction: seen from the Earth, {bodies.target.name} is as little as "
            f"{elongation_deg:.1f}° from the Sun."
        )
    return product_rows(APPROACHES, transfers, np.arange(len(transfers)), columns)


def _at_planet(planet: Planet, equator: Floats, incoming: Floats, periapsis_km: Floats) -> dict[str, Floats]:
    declination_deg, right_ascension_deg = declination_and_right_ascension_deg(onto(equator, incoming))
    return {
        "approach_declination_deg": declination_deg,
        "approach_right_ascension_deg": right_ascension_deg,
        "min_inclination_deg": np.abs(declination_deg),
        "max_inclination_deg": 180 - np.abs(declination_deg),
        "periapsis_km": periapsis_km,
        "aiming_radius_km": aiming_radius_km(
            planet.gm_within(periapsis_km[0]), periapsis_km, length(incoming)
        ),
        "impact_radius_km": aiming_radius_km(planet.moons.own_gm, planet.radius_km, length(incoming)),
    }


def _landing(
    entry: Entry, latitude_deg: float | None, vinf_km_s: Floats, known: Mapping[str, Floats]
) -> dict[str, Floats]:
    least_deg, greatest_deg = entry.latitudes_deg(vinf_km_s, known["approach_declination_deg"])
    south_deg, north_deg = least_deg.max(), greatest_deg.min()  # on every day
    if (
        latitude_deg is not None
        and not south_deg - _ROUNDING_DEG <= latitude_deg <= north_deg + _ROUNDING_DEG
    ):
        raise InputError(out_of_reach(latitude_deg, south_deg, north_deg))
    return {MIN_LANDING_LATITUDE.name: least_deg, MAX_LANDING_LATITUDE.name: greatest_deg}


def out_of_reach(latitude_deg: float, least_deg: float, greatest_deg: float) -> str:
    """Rounded inward, so that both ends can be given."""
    return (
        f"At this entry angle, a latitude of {latitude_deg:g}° is out of reach. Give a {o.landing_latitude} from "
        f"{np.ceil(100 * least_deg) / 100:.2f}° to {np.floor(100 * greatest_deg) / 100:.2f}°, or other dates."
    )


def _as_aimed(
    aiming: Aiming, each: list[Incoming], points: list[AimPoint], is_missed: Bools
) -> dict[str, Floats]:
    """A day that cannot reach the inclination has no aim."""
    nearest_km, in_rings_km = np.where(
        is_missed, np.nan, np.transpose(list(map(aiming.crossing, each, points)))
    )
    if count := np.isfinite(in_rings_km).sum():
        if not aiming.is_own:
            raise InputError(aiming.through_rings(np.nanmin(in_rings_km)))
        aiming.warn_of_rings(np.nanmin(in_rings_km), count, len(each))
    if aiming.is_at_capture or aiming.planet.name in RINGS:
        for text in aiming.assumptions():
            remark(text, is_warning=False)
    angles_deg = np.where(is_missed, np.nan, [point.b_angle_deg for point in points])
    return {"aim_b_angle_deg": angles_deg, "ring_crossing_km": nearest_km}


def _aim_points(
    b_plane: Floats, pole: Floats, inclination_deg: float, known: Mapping[str, Floats]
) -> dict[str, Floats]:
    north_deg, south_deg = b_angles_deg(b_plane, pole, inclination_deg)
    is_missed, least_deg = np.isnan(north_deg), known["min_inclination_deg"]
    if is_missed.all():
        raise InputError(
            f"An inclination of {inclination_deg:g}° needs a plane change, since the probe comes in too far "
            f"from the equator.\nGive {o.inclination} {inclinations_in_reach(least_deg.min())}."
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
