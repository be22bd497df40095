"""Braking, parking, changes of orbit, and escape."""

from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    BodiesAndMoon,
    Constants,
    DateArg,
    MoonConstants,
    NumberArg,
    NumbersArg,
    PathArg,
)
from trajcat.api.table import Group, command

_BURN = (
    *("altitude_km", "vinf_km_s", "isp_s", "thrust_to_weight", "characteristic_dv_km_s", "gravity_loss_km_s"),
    *("burn_time_s", "ignition_altitude_km", "ignition_path_angle_deg", "central_angle_deg", "mass_ratio"),
)
_SCHEME = (
    *("scheme", "dv_km_s", "saving_km_s", "burn_count", "arrival_burn_km_s", "between_burns_km_s"),
    *("departure_burn_km_s", "sigma_deg", "least_stay_days", "flyable"),
)
_STOP = (
    *("planet", "arrival_vinf_km_s", "departure_vinf_km_s", "turn_deg", *_SCHEME),
    *("periapsis_km", "apoapsis_km", "twist_deg", "arrival_anomaly_deg", "arrival_pitch_deg"),
    *("departure_anomaly_deg", "departure_pitch_deg"),
)
_CHANGE = (
    *("method", "total_dv_km_s", "first_burn_km_s", "apoapsis_burn_km_s", "last_burn_km_s"),
    *("transfer_time_hours", "apoapsis_km", "moon_periapsis_km", "flyable"),
)
_ESCAPE = (
    *("vinf_km_s", "parking_radius_km", "direct_dv_km_s", "swing_by_dv_km_s", "saving_km_s"),
    *("moon_periapsis_km", "half_turn_deg", "time_to_moon_hours"),
)


@command(
    Group.ARRIVAL,
    o.ISPS,
    o.THRUSTS,
    o.ALTITUDES,
    columns=("planet", *_BURN, "apoapsis_altitude_km"),
    brief=_BURN,
)
def brake(
    planet: str,
    *,
    vinf: NumbersArg,
    isp: NumbersArg,
    thrust_to_weight: NumbersArg,
    altitude: NumbersArg,
    apoapsis_altitude: NumberArg | None = None,
    output: PathArg | None = None,
    **constants: Unpack[Constants],
) -> "results.DataFrame":
    """Brake into orbit with a finite burn, and find its gravity loss.

    Each combination of the values has a row.
    """
    from trajcat.pipeline.near_planet.braking import BrakeOptions

    options = BrakeOptions(
        planet=planet,
        vinf=vinf,
        isp=isp,
        thrust_to_weight=thrust_to_weight,
        altitude=altitude,
        apoapsis_altitude=apoapsis_altitude,
        **constants,
    )
    if output is None:
        return options.table()
    from trajcat.reports.braking import braking_figure
    from trajcat.reports.figures import figure_path, save_figure

    path, burns = figure_path(output), options.table()
    save_figure(braking_figure(burns), path)
    return burns


@command(Group.ARRIVAL, columns=_STOP, brief=_SCHEME)
def parking(
    planet: str,
    *,
    arrival_vinf: NumberArg,
    departure_vinf: NumberArg,
    turn: NumberArg,
    periapsis_radii: NumberArg = o.PERIAPSIS_RADII.default,
    apoapsis_radii: NumberArg | None = None,
    **constants: Unpack[Constants],
) -> "results.DataFrame":
    """Compare parking orbits between an arrival and a departure."""
    from trajcat.pipeline.near_planet.parking import ParkingOptions

    return ParkingOptions(
        planet=planet,
        arrival_vinf=arrival_vinf,
        departure_vinf=departure_vinf,
        turn=turn,
        periapsis_radii=periapsis_radii,
        apoapsis_radii=apoapsis_radii,
        **constants,
    ).table()


@command(Group.ARRIVAL, o.CENTRE, columns=(*_CHANGE, "half_turn_deg", "note"), brief=_CHANGE)
def orbit_change(
    planet: str,
    start: NumberArg,
    end: NumberArg,
    *,
    about_moon: bool = False,
    apoapsis: NumberArg | None = None,
    fast_factor: NumberArg = o.FAST_FACTOR.default,
    **constants: Unpack[MoonConstants],
) -> "results.DataFrame":
    """Compare the ways between two circular orbits."""
    from trajcat.pipeline.near_planet.orbit_changes import OrbitChangeOptions

    return OrbitChangeOptions(
        planet=planet,
        start=start,
        end=end,
        about_moon=about_moon,
        apoapsis=apoapsis,
        fast_factor=fast_factor,
        **constants,
    ).table()


@command(Group.ARRIVAL, columns=_ESCAPE)
def escape(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    vinf: NumbersArg | None = None,
    radius: NumberArg | None = None,
    moon_periapsis: NumbersArg | None = None,
    **bodies: Unpack[BodiesAndMoon],
) -> "results.DataFrame":
    """Find what a swing-by of the moon saves on the departure burn.

    Give either excess speeds, or the target and the two dates of a transfer.
    """
    from trajcat.pipeline.near_planet.escape import EscapeOptions

    return EscapeOptions(
        target=target,
        launch_date=launch_date,
        arrival_date=arrival_date,
        vinf=vinf,
        radius=radius,
        moon_periapsis=moon_periapsis,
        **bodies,
    ).table()
