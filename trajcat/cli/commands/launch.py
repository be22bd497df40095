from typing import Annotated, Any

from typer import Argument, Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import run

_Target = Annotated[str | None, Argument(help="The body to go to. Leave out all three with --catalog.")]
_LaunchDate = Annotated[str | None, Argument(help="Launch date, TDB.")]
_ArrivalDate = Annotated[str | None, Argument(help="Arrival date, TDB.")]
_Branch = Annotated[
    int | None,
    Option(metavar="1|2", help="For one transfer of type 3 or above: the shorter or longer period."),
]
_Catalog = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Run over this catalog's best launch period (21 days by default), and store the rows.",
    ),
]
_Store = Annotated[
    bool, Option("--store/--no-store", help="With --catalog: keep the rows in the database, or only read it.")
]

# The first six are a window's columns, and the rest a liftoff's.
_BRIEF_LAUNCH = (
    *(
        "window_open_utc",
        "window_close_utc",
        "window_minutes",
        "open_azimuth_deg",
        "close_azimuth_deg",
        "open_coast_s",
    ),
    *("liftoff_utc", "azimuth_deg", "parking_inclination_deg", "coast_s"),
    *("injection_latitude_deg", "injection_longitude_deg", "injection_dv_km_s"),
)
_BRIEF_APPROACH = (
    *("launch_date", "arrival_date", "arrival_vinf_km_s", "arrival_sun_angle_deg", "arrival_earth_angle_deg"),
    *("sun_earth_target_angle_deg", "approach_declination_deg", "aiming_radius_km"),
)
_BRIEF_SENSITIVITY = ("cause", "perturbation", "b_dot_t_km", "b_dot_r_km", "miss_km", "flight_time_s")
_ELLIPSE = ("ellipse_major_km", "ellipse_minor_km", "ellipse_angle_deg")


def _ascent(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Ascent (the defaults are an example)")


def _sigma(metavar: str, what: str) -> Any:
    return Option(metavar=metavar, help=f"The 1-σ error in {what}.", rich_help_panel="Dispersion ellipse")


@command(Group.LAUNCH)
def launch(
    target: _Target = None,
    launch_date: _LaunchDate = None,
    arrival_date: _ArrivalDate = None,
    *,
    site: Annotated[
        str,
        Option(
            metavar="LAT,LON|NAME",
            help="Such as 28.583N,80.583W; or cape-canaveral, kourou, baikonur, tanegashima, wenchang, "
            "sriharikota or vandenberg.",
        ),
    ],
    azimuth: Annotated[
        str,
        Option(metavar="DEG|A..B", help="East of north. One gives the liftoffs, a range the daily windows."),
    ],
    azimuth_step: Annotated[
        float | None, Option(metavar="DEG", help="Give the range's liftoffs at this step, not its windows.")
    ] = None,
    output: Annotated[str | None, Option(metavar="FILE", help="Write a plot: .png, .svg or .pdf.")] = None,
    altitude: Annotated[float, _ascent("KM", "Of the parking orbit and the hyperbola's perigee.")] = 185.0,
    first_burn_time: Annotated[float, _ascent("S", "From liftoff to the parking orbit.")] = 500.0,
    first_burn_arc: Annotated[float, _ascent("DEG", "The angle that the first burn covers.")] = 17.0,
    second_burn_time: Annotated[float, _ascent("S", "From second ignition to injection.")] = 400.0,
    second_burn_arc: Annotated[float, _ascent("DEG", "The angle that the second burn covers.")] = 25.0,
    injection_anomaly: Annotated[float, _ascent("DEG", "The true anomaly at injection.")] = 12.0,
    transfer_type: o.TransferType = None,
    branch: _Branch = None,
    catalog: _Catalog = None,
    length: o.Length = None,
    require: o.Require = None,
    rank: o.Rank = "c3_km2_s2",
    reverse: o.Reverse = False,
    fixed_arrival: o.FixedArrival = False,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    store: _Store = True,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Find liftoff times, daily windows and injection from a launch site."""
    run(trajcat.launch, locals(), _BRIEF_LAUNCH if catalog or azimuth_step else ())


@command(Group.LAUNCH)
def approach(
    target: _Target = None,
    launch_date: _LaunchDate = None,
    arrival_date: _ArrivalDate = None,
    *,
    periapsis_radii: Annotated[
        float | None,
        Option(metavar="N", help="The periapsis to aim for, in the target's radii. Default: 1.1."),
    ] = None,
    altitude: Annotated[
        float | None, Option(metavar="KM", help="Its altitude, in place of its radii.")
    ] = None,
    transfer_type: o.TransferType = None,
    branch: _Branch = None,
    catalog: _Catalog = None,
    length: o.Length = None,
    require: o.Require = None,
    rank: o.Rank = "c3_km2_s2",
    reverse: o.Reverse = False,
    fixed_arrival: o.FixedArrival = False,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    store: _Store = True,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Show the geometry of the arrival, and where to aim."""
    run(trajcat.approach, locals(), _BRIEF_APPROACH if catalog else ())


@command(Group.LAUNCH)
def sensitivity(
    target: _Target = None,
    launch_date: _LaunchDate = None,
    arrival_date: _ArrivalDate = None,
    *,
    mass: Annotated[float, Option(metavar="KG", help="The probe's mass, for solar pressure.")] = 300.0,
    area: Annotated[float, Option(metavar="M2", help="Its area that faces the Sun.")] = 3.6,
    reflectivity: Annotated[float, Option(metavar="0..1", help="1 for a mirror, 0 for black.")] = 1.0,
    au_error: Annotated[float, Option(metavar="KM", help="How much longer the au is than assumed.")] = 1000.0,
    sigma_c3: Annotated[float, _sigma("C3", "C3, in km²/s²")] = 0.0,
    sigma_dla: Annotated[float, _sigma("DEG", "the asymptote's declination")] = 0.0,
    sigma_rla: Annotated[float, _sigma("DEG", "its right ascension")] = 0.0,
    transfer_type: o.TransferType = None,
    branch: _Branch = None,
    catalog: _Catalog = None,
    length: o.Length = None,
    require: o.Require = None,
    rank: o.Rank = "c3_km2_s2",
    reverse: o.Reverse = False,
    fixed_arrival: o.FixedArrival = False,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    store: _Store = True,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Show how errors at launch, and sunlight, move the arrival."""
    run(
        trajcat.sensitivity,
        locals(),
        (
            *(("launch_date",) if catalog else ()),
            *_BRIEF_SENSITIVITY,
            *(_ELLIPSE if sigma_c3 or sigma_dla or sigma_rla else ()),
        ),
    )
