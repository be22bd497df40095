"""Liftoffs and daily windows. Symbols are those of JPL TR 32-77, section II-B."""

from trajcat.columns.catalogs import CATALOGS
from trajcat.columns.runs import MISSION
from trajcat.columns.transfers import ARRIVAL_DATE, BRANCH, C3, LAUNCH_DATE, TRANSFER_TYPE, TRANSFERS
from trajcat.columns.types import Column, Table, angle
from trajcat.pipeline.transfers.columns import LAUNCH_PERIODS


def _event(event: str, when: str) -> tuple[Column, ...]:
    return (
        Column(f"{event}_utc", "date", event.capitalize(), f"When {when}.", "UTC"),
        angle(f"{event}_latitude_deg", f"{event.capitalize()} latitude", f"Where {when}: latitude."),
        angle(f"{event}_longitude_deg", f"{event.capitalize()} longitude", f"Where {when}: longitude, east."),
    )


# What a stored row is for: its launch period, and every option of the command that made it.
STUDY = (
    *LAUNCH_PERIODS.pick("length_days", "open_date", "close_date"),
    Column(
        "options", "text", "Options", "Every option that chose the period and shaped these rows, as JSON."
    ),
)
ASKED_BY = (
    CATALOGS.reworded("words", "The options that the user chose, as JSON. They make the rows again."),
    MISSION,
)
TRANSFER = (LAUNCH_DATE, ARRIVAL_DATE, TRANSFER_TYPE, BRANCH, C3)
_LAUNCH = (
    *TRANSFER,
    *TRANSFERS.pick("dla_deg", "rla_deg"),
    Column("site", "text", "Site", "The launch site's name, or its latitude and longitude."),
    angle("latitude_deg", "Site latitude", "The launch site's latitude, as a map gives it.", "Φ_L"),
    angle("longitude_deg", "Site longitude", "The launch site's longitude, east.", "θ_L"),
    Column("azimuth_range", "text", "Azimuths", "The range of launch azimuths that was asked for.", "deg"),
)

INJECTION_STATE = tuple(
    Column(
        f"injection_{name}_{suffix}",
        "float",
        name,
        f"{what} at injection: geocentric, ICRF.",
        unit,
        is_exact=True,
    )
    for what, names, suffix, unit in (
        ("Position", ("x", "y", "z"), "km", "km"),
        ("Velocity", ("vx", "vy", "vz"), "km_s", "km/s"),
    )
    for name in names
)

LIFTOFFS = Table(
    "liftoffs",
    "One row per day of a launch period, azimuth and liftoff: the way from the pad to the escape hyperbola.",
    (
        *_LAUNCH,
        angle("azimuth_deg", "Launch azimuth", "The inertial heading at liftoff, east of north.", "Σ_L"),
        Column("liftoff_utc", "date", "Liftoff", "When the vehicle leaves the pad.", "UTC", "T_L"),
        angle(
            "parking_inclination_deg",
            "Parking inclination",
            "The tilt of the parking orbit and the escape hyperbola to the true equator of date.",
        ),
        Column("coast_s", "float", "Coast", "The time in the parking orbit between the burns.", "s", "t_c"),
        angle("coast_deg", "Coast arc", "The angle travelled in the parking orbit between the burns."),
        *_event("ignition", "the second burn starts"),
        *_event("injection", "the second burn ends"),
        Column(
            "injection_altitude_km",
            "float",
            "Injection altitude",
            "The height at injection, above a spherical Earth.",
            "km",
        ),
        Column(
            "injection_speed_km_s",
            "float",
            "Injection speed",
            "The speed at injection, in axes that do not turn with the Earth.",
            "km/s",
            "V",
        ),
        angle(
            "injection_path_angle_deg",
            "Path angle",
            "The angle of the velocity above the horizon at injection.",
            "Γ",
        ),
        angle("injection_azimuth_deg", "Injection azimuth", "The inertial heading at injection.", "Σ", True),
        Column(
            "injection_dv_km_s",
            "float",
            "Injection Δv",
            "The burn from the parking orbit onto the escape hyperbola, as one impulse at perigee.",
            "km/s",
        ),
        Column(
            "escape_semi_major_axis_km",
            "float",
            "Semi-major axis",
            "The escape hyperbola's semi-major axis, which is negative.",
            "km",
        ),
        Column(
            "escape_eccentricity", "float", "Eccentricity", "The escape hyperbola's eccentricity.", symbol="e"
        ),
        angle(
            "escape_node_deg",
            "Ascending node",
            "Right ascension of the escape hyperbola's ascending node, from the true equinox of date.",
            wraps=True,
        ),
        angle(
            "escape_perigee_argument_deg",
            "Argument of perigee",
            "From the escape hyperbola's ascending node to its perigee.",
            wraps=True,
        ),
        *INJECTION_STATE,
        *STUDY,
        *ASKED_BY,
    ),
)

DAILY_WINDOWS = Table(
    "daily_windows",
    "One row per day of a launch period and window: a spell in which the azimuth stays within its range.",
    (
        *_LAUNCH,
        Column("window_open_utc", "date", "Window opens", "The first liftoff, on the launch date.", "UTC"),
        Column("window_close_utc", "date", "Window closes", "The last liftoff, at times a day later.", "UTC"),
        Column("window_minutes", "float", "Window", "From opening to closing.", "min"),
        angle("open_azimuth_deg", "Opening azimuth", "The launch azimuth as the window opens."),
        angle("close_azimuth_deg", "Closing azimuth", "The launch azimuth as the window closes."),
        angle("min_azimuth_deg", "Least azimuth", "The least launch azimuth within the window."),
        angle("max_azimuth_deg", "Greatest azimuth", "The greatest launch azimuth within the window."),
        Column("open_coast_s", "float", "Opening coast", "The coast after a liftoff at the opening.", "s"),
        Column("close_coast_s", "float", "Closing coast", "The coast after a liftoff at the closing.", "s"),
        *STUDY,
        *ASKED_BY,
    ),
)
