"""Braking, parking, changes of orbit, and escape. Each is a sweep: any of its numbers may be a list or a range."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    BodiesAndMoon,
    DateArg,
    MoonConstants,
    NamesArg,
    NumbersArg,
    PathArg,
    SweptConstants,
)
from trajcat.api.table import COMMANDS, Brief, Group, command
from trajcat.db.faults import rereading
from trajcat.db.registry.near_planet import SWEPT
from trajcat.db.registry.types import Column
from trajcat.errors import InputError, blaming

if TYPE_CHECKING:
    from trajcat.pipeline.near_planet.sweep import Sweep

_VARIANTS = o.SWEPT_GM, o.SWEPT_PLANET_RADIUS, o.PICTURE_OR_TABLE
_CONSTANTS = "planet_gm_km3_s2", "planet_radius_km"
_MOON_CONSTANTS = *_CONSTANTS, "moon_gm_km3_s2", "moon_radius_km", "moon_distance_km"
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
    *("total_days", "launch_date", "stay_days", "total_dv_km_s", "periapsis_radii", "apoapsis_radii"),
)
_BURNS = "method", "total_dv_km_s", "first_burn_km_s", "apoapsis_burn_km_s", "last_burn_km_s"
_CHANGE = *_BURNS, "transfer_time_hours", "apoapsis_km", "moon_periapsis_km", "flyable"
_BETWEEN_PLANETS = *_BURNS, "escape_vinf_km_s", "capture_vinf_km_s", "flight_time_days", "flyable"
_MORE_OF_CHANGE = (
    *("half_turn_deg", "note", "hohmann_saving_km_s", "origin", "target", "escape_half_turn_deg"),
    *("escape_offset_km", "capture_half_turn_deg", "capture_offset_km", "start_radius_km", "end_radius_km"),
    *("start_altitude_km", "end_altitude_km", "far_apoapsis_km", "fast_factor"),
)
_ESCAPE = (
    *("vinf_km_s", "parking_radius_km", "direct_dv_km_s", "swing_by_dv_km_s", "saving_km_s"),
    *("moon_periapsis_km", "half_turn_deg", "time_to_moon_hours"),
)


def _after_swept(brief: Brief) -> Brief:
    """The screen first shows each number that was typed as a list or a range."""

    def columns(given: Mapping[str, Any]) -> list[str]:
        usual = brief(given)
        swept = [SWEPT[name] for name in SWEPT if any(mark in str(given.get(name)) for mark in (",", ".."))]
        return [*(name for name in swept if name not in usual), *usual]

    return columns


def _brief_change(given: Mapping[str, Any]) -> Sequence[str]:
    named = {
        role: given[end] for role, end in (("origin", "start"), ("target", "end")) if given[end][:1].isalpha()
    }
    return [*(role for role in named if "," in named[role]), *_BETWEEN_PLANETS] if named else _CHANGE


@command(
    Group.ARRIVAL,
    *(o.ISPS, o.THRUSTS, o.ALTITUDES, *_VARIANTS),
    columns=("planet", *_BURN, "burnout_anomaly_deg", "apoapsis_altitude_km", *_CONSTANTS),
    brief=_after_swept(
        lambda given: _BURN + ("burnout_anomaly_deg",) * (given["burnout"] != o.BURNOUT.default)
    ),
)
def brake(
    planet: str,
    *,
    vinf: NumbersArg,
    isp: NumbersArg,
    thrust_to_weight: NumbersArg,
    altitude: NumbersArg,
    apoapsis_altitude: NumbersArg | None = None,
    burnout: str = o.BURNOUT.default,
    output: PathArg | None = None,
    draw: NamesArg | None = None,
    **constants: Unpack[SweptConstants],
) -> "results.DataFrame":
    """Brake into orbit with a finite burn, and find its gravity loss.

    Any number may be a list, a range A..B, or a range with its step, A..B:STEP. Each combination has a row.
    """
    from trajcat.pipeline.near_planet.braking import BrakeSweep

    sweep = BrakeSweep(
        planet=planet,
        vinf=vinf,
        isp=isp,
        thrust_to_weight=thrust_to_weight,
        altitude=altitude,
        apoapsis_altitude=apoapsis_altitude,
        burnout=burnout,
        **constants,
    )
    return _drawn("brake", sweep, output, draw)


@command(
    Group.ARRIVAL,
    *(o.SWEPT_PERIAPSIS_RADII, o.SWEPT_APOAPSIS_RADII, o.TRIPS, *_VARIANTS),
    columns=(*_STOP, *_CONSTANTS),
    brief=_after_swept(lambda given: ("total_days",) * bool(given["catalog"]) + _SCHEME),
)
@rereading
def parking(
    planet: str | None = None,
    *,
    arrival_vinf: NumbersArg | None = None,
    departure_vinf: NumbersArg | None = None,
    turn: NumbersArg | None = None,
    periapsis_radii: NumbersArg | None = None,
    apoapsis_radii: NumbersArg | None = None,
    scheme: NamesArg | None = None,
    catalog: str | None = None,
    trip_time: NumbersArg | None = None,
    output: PathArg | None = None,
    draw: NamesArg | None = None,
    db: PathArg | None = None,
    **constants: Unpack[SweptConstants],
) -> "results.DataFrame":
    """Compare parking orbits between an arrival and a departure.

    Give the planet, the two excess speeds and the turn; or a catalog of round trips.
    Any number may be a list, a range A..B, or a range with its step, A..B:STEP.
    """
    from trajcat.pipeline.near_planet.parking import ParkingSweep

    given = {
        "planet": planet,
        "arrival_vinf": arrival_vinf,
        "departure_vinf": departure_vinf,
        "turn": turn,
        "periapsis_radii": periapsis_radii,
        "apoapsis_radii": apoapsis_radii,
        "scheme": scheme,
        "trip_time": trip_time,
        **constants,
    }
    if catalog is None:
        if trip_time is not None:
            raise InputError(f"{o.TRIP_TIME} chooses among stored round trips. Give their {o.TRIPS}.")
        return _drawn("parking", ParkingSweep(**given), output, draw)

    from trajcat.db.connect import open_catalog
    from trajcat.db.registry.round_trips import ROUND_TRIPS
    from trajcat.pipeline.near_planet.trips import TripSweep
    from trajcat.pipeline.round_trips.queries import cheapest_by_duration

    with open_catalog(db, catalog, ROUND_TRIPS.name) as (database, found):
        trips = cheapest_by_duration(database, found)
    return _drawn("parking", TripSweep(found, trips, **given), output, draw)


@command(
    Group.ARRIVAL,
    *(o.ORBITED, *_VARIANTS),
    columns=(*_CHANGE, *_BETWEEN_PLANETS, *_MORE_OF_CHANGE, *_MOON_CONSTANTS),
    brief=_after_swept(_brief_change),
)
def orbit_change(
    planet: str,
    start: NumbersArg,
    end: NumbersArg,
    *,
    about_moon: bool = False,
    apoapsis: NumbersArg | None = None,
    fast_factor: NumbersArg = o.FAST_FACTOR.default,
    start_altitude: NumbersArg | None = None,
    end_altitude: NumbersArg | None = None,
    method: NamesArg | None = None,
    output: PathArg | None = None,
    draw: NamesArg | None = None,
    **constants: Unpack[MoonConstants],
) -> "results.DataFrame":
    """Compare the ways between two circular orbits, or between two planets.

    Any number may be a list, a range A..B, or a range with its step, A..B:STEP.
    """
    from trajcat.pipeline.near_planet.orbit_changes import ChangeSweep

    sweep = ChangeSweep(
        planet=planet,
        start=start,
        end=end,
        about_moon=about_moon,
        apoapsis=apoapsis,
        fast_factor=fast_factor,
        start_altitude=start_altitude,
        end_altitude=end_altitude,
        method=method,
        **constants,
    )
    return _drawn("orbit-change", sweep, output, draw)


@command(
    Group.ARRIVAL,
    *_VARIANTS,
    columns=(*_ESCAPE, "least_moon_periapsis_km", *_MOON_CONSTANTS),
    brief=(*_MOON_CONSTANTS, *_ESCAPE),
)
def escape(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    vinf: NumbersArg | None = None,
    radius: NumbersArg | None = None,
    moon_periapsis: NumbersArg | None = None,
    output: PathArg | None = None,
    draw: NamesArg | None = None,
    **bodies: Unpack[BodiesAndMoon],
) -> "results.DataFrame":
    """Find what a swing-by of the moon saves on the departure burn.

    Give either excess speeds, or the target and the two dates of a transfer.
    Any number may be a list, a range A..B, or a range with its step, A..B:STEP.
    """
    from trajcat.pipeline.near_planet.escape import EscapeSweep

    sweep = EscapeSweep(
        target=target,
        launch_date=launch_date,
        arrival_date=arrival_date,
        vinf=vinf,
        radius=radius,
        moon_periapsis=moon_periapsis,
        **bodies,
    )
    return _drawn("escape", sweep, output, draw)


def _drawn(
    name: str, sweep: "Sweep[Any]", output: PathArg | None, draw: NamesArg | None
) -> "results.DataFrame":
    """The rows of a command's sweep, and their picture if it is wanted."""
    if output is None:
        if draw is not None:
            raise InputError(f"{o.DRAW} says what the picture shows. Name its file with {o.OUTPUT}.")
        return sweep.table()
    from trajcat.inputs.checked import one_of
    from trajcat.inputs.numbers import split_list
    from trajcat.reports.output import Output
    from trajcat.reports.pictures.sweeps.figure import sweep_figure
    from trajcat.reports.pictures.sweeps.layout import Layout

    numbers = [
        each.name for each in COMMANDS[name].columns if isinstance(each, Column) and each.kind == "float"
    ]
    with blaming(o.DRAW):
        drawn = None if draw is None else list(map(one_of("column", numbers), split_list(draw)))
    file = Output(output=output)
    if file.is_picture:
        Layout.of(sweep, drawn)  # refuses, before the work, what cannot be drawn
    rows = sweep.table()
    file.write(rows, lambda: sweep_figure(sweep, Layout.of(sweep, drawn), rows))
    return rows
