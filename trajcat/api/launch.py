"""From a chosen transfer to its liftoffs, its approach and its sensitivities.

Each function takes a target and two dates, or a `catalog`. With a catalog it runs over the days of the
best launch period, and stores its rows unless `store` is false or the user may only read.
"""

import logging

import pandas as pd

from trajcat.api.arguments import DateArg, PathArg, PathsArg, RangeArg, RequireArg, without
from trajcat.db.registry.approach import APPROACHES, SENSITIVITIES
from trajcat.db.registry.launch import DAILY_WINDOWS, LIFTOFFS
from trajcat.pipeline.launch.approach import ApproachOptions, approaches
from trajcat.pipeline.launch.choice import Choice, Chosen, ChosenPeriod
from trajcat.pipeline.launch.liftoffs import check_reach, daily_windows, liftoffs, require_earth
from trajcat.pipeline.launch.options import LaunchOptions
from trajcat.pipeline.launch.sensitivity import SensitivityOptions, sensitivities

log = logging.getLogger(__name__)


def launch(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    site: str | tuple[float, float],
    azimuth: RangeArg,
    azimuth_step: float | None = None,
    output: PathArg | None = None,
    altitude: float = 185.0,
    first_burn_time: float = 500.0,
    first_burn_arc: float = 17.0,
    second_burn_time: float = 400.0,
    second_burn_arc: float = 25.0,
    injection_anomaly: float = 12.0,
    transfer_type: int | None = None,
    branch: int | None = None,
    catalog: str | None = None,
    length: int | None = None,
    require: RequireArg | None = None,
    rank: str = "c3_km2_s2",
    reverse: bool = False,
    fixed_arrival: bool = False,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    store: bool = True,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """When to lift off from a site, and the way from there to the escape hyperbola.

    One azimuth gives a row for each liftoff. A range gives a row for each daily window; or, with an
    `azimuth_step`, for each liftoff at each step. `output` names a file for a plot.
    """
    arguments = without(locals(), "db")
    choice, options = Choice.take_from(arguments), LaunchOptions.parse(**arguments)
    chosen = choice.choose(db)
    require_earth(chosen.origin)
    setting = chosen.transfers, chosen.frame, options.site, options.azimuth
    check_reach(*setting)
    each = liftoffs(*setting, options.azimuth_step or 1.0, options.ascent)
    windows = daily_windows(*setting, options.ascent)
    _plot(chosen, options, windows)
    each, windows = chosen.keep({LIFTOFFS: each, DAILY_WINDOWS: windows}, options)
    return each if options.azimuth_step or options.azimuth.low == options.azimuth.high else windows


def approach(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    periapsis_radii: float | None = None,
    altitude: float | None = None,
    transfer_type: int | None = None,
    branch: int | None = None,
    catalog: str | None = None,
    length: int | None = None,
    require: RequireArg | None = None,
    rank: str = "c3_km2_s2",
    reverse: bool = False,
    fixed_arrival: bool = False,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    store: bool = True,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """The angles of departure and arrival, the asymptote on the target's equator, and the aiming radius.

    The aim is for a periapsis at `periapsis_radii`, 1.1 by default, or at an `altitude` in km.
    """
    arguments = without(locals(), "db")
    choice, options = Choice.take_from(arguments), ApproachOptions.parse(**arguments)
    chosen = choice.choose(db)
    [rows] = chosen.keep({APPROACHES: approaches(chosen.transfers, chosen.route(), options)}, options)
    return rows


def sensitivity(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    mass: float = 300.0,
    area: float = 3.6,
    reflectivity: float = 1.0,
    au_error: float = 1000.0,
    sigma_c3: float = 0.0,
    sigma_dla: float = 0.0,
    sigma_rla: float = 0.0,
    transfer_type: int | None = None,
    branch: int | None = None,
    catalog: str | None = None,
    length: int | None = None,
    require: RequireArg | None = None,
    rank: str = "c3_km2_s2",
    reverse: bool = False,
    fixed_arrival: bool = False,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    store: bool = True,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """The miss in the B-plane and the delay of the arrival, a row for each cause.

    Any 1-σ injection error adds a row with the dispersion ellipse.
    """
    arguments = without(locals(), "db")
    choice, options = Choice.take_from(arguments), SensitivityOptions.parse(**arguments)
    chosen = choice.choose(db)
    [rows] = chosen.keep({SENSITIVITIES: sensitivities(chosen.transfers, chosen.route(), options)}, options)
    return rows


def _plot(chosen: Chosen, options: LaunchOptions, windows: pd.DataFrame) -> None:
    if options.output is None:
        return
    from trajcat.reports.figures import figure_path, save_figure
    from trajcat.reports.launch import daily_windows_figure, launch_day_figure

    path = figure_path(options.output)
    if isinstance(chosen, ChosenPeriod):
        figure = daily_windows_figure(windows, chosen.title)
    else:
        setting = chosen.transfers, chosen.frame, options.site, options.azimuth
        figure = launch_day_figure(*setting, options.ascent, chosen.title)
    save_figure(figure, path)
    log.info("Wrote %s.", path)
