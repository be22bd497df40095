"""From one transfer, or each day of a catalog's best launch period, to liftoffs, approach and sensitivities."""

from collections.abc import Mapping
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    ChosenBy,
    DateArg,
    NumberArg,
    PathArg,
    RangeArg,
    SiteArg,
)
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.registry.approach import AIM_POINTS, APPROACHES, SENSITIVITIES
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.launch import DAILY_WINDOWS, INJECTION_STATE, LIFTOFFS

_WHOSE = (*IDENTITY, "frame")
_BRIEF_LAUNCH = (
    *("window_open_utc", "window_close_utc", "window_minutes"),
    *("open_azimuth_deg", "close_azimuth_deg", "open_coast_s"),
    *("liftoff_utc", "azimuth_deg", "parking_inclination_deg", "coast_s"),
    *("injection_latitude_deg", "injection_longitude_deg", "injection_dv_km_s"),
)
# The conic's state would miss the target, so the screen does not offer it. `fly` gives the one that arrives.
_OF_BOTH = [
    column.name for column in (*LIFTOFFS.columns, *DAILY_WINDOWS.columns) if column not in INJECTION_STATE
]
_ONE_LAUNCH = ("origin", "target", "frame", *_OF_BOTH)
_BRIEF_APPROACH = (
    *("launch_date", "arrival_date", "arrival_vinf_km_s", "arrival_sun_angle_deg", "arrival_earth_angle_deg"),
    *("sun_earth_target_angle_deg", "approach_declination_deg", "aiming_radius_km"),
)


def _brief_approach(given: Mapping[str, Any]) -> list[str]:
    is_aimed = given["inclination"] is not None
    if given["catalog"]:
        return [*_BRIEF_APPROACH, *(("north_b_angle_deg", "south_b_angle_deg") if is_aimed else ())]
    shown = (column.name for column in APPROACHES.columns if is_aimed or column not in AIM_POINTS)
    return ["origin", "target", "frame", *shown]


def _brief_sensitivity(given: Mapping[str, Any]) -> list[str]:
    names = ["launch_date"] if given["catalog"] else []
    names += ["cause", "perturbation", "b_dot_t_km", "b_dot_r_km", "miss_km", "flight_time_s"]
    if given["sigma_c3"] or given["sigma_dla"] or given["sigma_rla"]:
        names += ["ellipse_major_km", "ellipse_minor_km", "ellipse_angle_deg"]
    return names


@command(
    Group.LAUNCH,
    o.PICTURE_OR_TABLE,
    columns=(*_WHOSE, LIFTOFFS, DAILY_WINDOWS),
    brief=lambda given: _BRIEF_LAUNCH if given["catalog"] or given["azimuth_step"] else _ONE_LAUNCH,
)
def launch(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    site: SiteArg,
    azimuth: RangeArg,
    azimuth_step: NumberArg | None = None,
    output: PathArg | None = None,
    altitude: NumberArg = o.ALTITUDE.default,
    first_burn_time: NumberArg = o.FIRST_BURN_TIME.default,
    first_burn_arc: NumberArg = o.FIRST_BURN_ARC.default,
    second_burn_time: NumberArg = o.SECOND_BURN_TIME.default,
    second_burn_arc: NumberArg = o.SECOND_BURN_ARC.default,
    injection_anomaly: NumberArg = o.INJECTION_ANOMALY.default,
    dsm: bool = o.DSM.default,
    db: PathArg | None = None,
    **chosen_by: Unpack[ChosenBy],
) -> "results.DataFrame":
    """Find liftoff times, daily windows and injection from a launch site.

    One azimuth gives a row for each liftoff. A range gives a row for each daily window, unless it has a step.
    The injection is that of the conic; `fly` with a site gives the state that really arrives.
    """
    from trajcat.pipeline.launch.choice import Choice
    from trajcat.pipeline.launch.options import LaunchOptions
    from trajcat.pipeline.studies import launch_study

    choice = Choice(target=target, launch_date=launch_date, arrival_date=arrival_date, dsm=dsm, **chosen_by)
    options = LaunchOptions(
        site=site,
        azimuth=azimuth,
        azimuth_step=azimuth_step,
        altitude=altitude,
        first_burn_time=first_burn_time,
        first_burn_arc=first_burn_arc,
        second_burn_time=second_burn_time,
        second_burn_arc=second_burn_arc,
        injection_anomaly=injection_anomaly,
    )
    if output is not None:
        from trajcat.reports.output import Output
        from trajcat.reports.pictures.launch import launch_figure

        file = Output(output=output)
    chosen = choice.choose(db)
    each, windows = launch_study(chosen, options)
    rows = each if options.azimuth_step or options.azimuth.low == options.azimuth.high else windows
    if output is not None:
        file.write(rows, lambda: launch_figure(chosen, options, windows))
    return rows


@command(
    Group.LAUNCH,
    o.AIM_RADII,
    o.AIM_ALTITUDE,
    columns=(*_WHOSE, APPROACHES),
    brief=_brief_approach,
)
def approach(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    periapsis_radii: NumberArg | None = None,
    altitude: NumberArg | None = None,
    inclination: NumberArg | None = None,
    dsm: bool = o.DSM.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **chosen_by: Unpack[ChosenBy],
) -> "results.DataFrame":
    """Give the geometry of the arrival, and where to aim."""
    from trajcat.pipeline.launch.approach import ApproachOptions
    from trajcat.pipeline.launch.choice import Choice
    from trajcat.pipeline.studies import approach_study

    save = saver(output)
    choice = Choice(target=target, launch_date=launch_date, arrival_date=arrival_date, dsm=dsm, **chosen_by)
    options = ApproachOptions(periapsis_radii=periapsis_radii, altitude=altitude, inclination=inclination)
    return save(approach_study(choice.choose(db), options))


@command(Group.LAUNCH, columns=(*_WHOSE, SENSITIVITIES), brief=_brief_sensitivity)
def sensitivity(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    mass: NumberArg = 300.0,
    area: NumberArg = 3.6,
    reflectivity: NumberArg = 1.0,
    au_error: NumberArg = 1000.0,
    sigma_c3: NumberArg = o.SIGMA_C3.default,
    sigma_dla: NumberArg = o.SIGMA_DLA.default,
    sigma_rla: NumberArg = o.SIGMA_RLA.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **chosen_by: Unpack[ChosenBy],
) -> "results.DataFrame":
    """Find how errors at launch, and sunlight, move the arrival.

    Each cause has a row, with its miss in the B-plane and its delay. Any 1-σ error adds the dispersion ellipse.
    """
    from trajcat.pipeline.launch.choice import Choice
    from trajcat.pipeline.launch.sensitivity import SensitivityOptions
    from trajcat.pipeline.studies import sensitivity_study

    save = saver(output)
    choice = Choice(target=target, launch_date=launch_date, arrival_date=arrival_date, **chosen_by)
    options = SensitivityOptions(
        mass=mass,
        area=area,
        reflectivity=reflectivity,
        au_error=au_error,
        sigma_c3=sigma_c3,
        sigma_dla=sigma_dla,
        sigma_rla=sigma_rla,
    )
    return save(sensitivity_study(choice.choose(db), options))
