"""A transfer, with the 18 parameters and the symbols of JPL TR 32-77."""

from trajcat.columns.types import Column, Table, angle, number
from trajcat.columns.vectors import ON_THE_ECLIPTIC, STATE

LAUNCH_DATE = Column("launch_date", "date", "Launch date", "When the probe leaves the origin.", "TDB")
ARRIVAL_DATE = Column("arrival_date", "date", "Arrival date", "When it reaches the target.", "TDB")
TRANSFER_TYPE = Column(
    "transfer_type",
    "small",
    "Type",
    "1 if it goes less than 180° about the Sun, and 2 if more; 3 and 4 after one whole turn, and so on.",
)
TRANSFER_CLASS = Column(
    "transfer_class",
    "small",
    "Class",
    "1 where a slightly longer flight from the same launch date needs less C3, else 2.",
)
BRANCH = Column(
    "branch",
    "small",
    "Branch",
    "0 for less than a turn. With whole turns two orbits fit: 1 has the shorter period, and 2 the longer.",
)
C3 = Column(
    "c3_km2_s2",
    "float",
    "C3",
    "The launch energy: the square of the excess speed, which is the speed left far from the origin.",
    "km²/s²",
    "C3",
)

PARAMETERS = (
    Column("flight_time_days", "float", "Flight time", "From launch to arrival.", "days", "T_F"),
    angle(
        "transfer_angle_deg", "Transfer angle", "The angle swept about the Sun, whole turns included.", "Ψ"
    ),
    number("earth_distance_au", "Distance to Earth", "From the Earth to the target at arrival.", "au", "R_c"),
    angle(
        "dla_deg",
        "Launch declination on Earth's equator",
        "Declination of the outgoing asymptote, on the Earth's equator.",
        "Φ_s",
    ),
    angle(
        "rla_deg", "Launch right ascension", "Right ascension of the outgoing asymptote.", "Θ_s", wraps=True
    ),
    angle(
        "launch_plane_angle_deg",
        "Launch plane angle",
        "Elevation of the outgoing asymptote above the origin's orbit plane.",
        "γ_L",
    ),
    angle(
        "launch_sun_angle_deg",
        "Launch Sun angle",
        "Between the outgoing asymptote and the line from the Sun to the origin.",
        "ζ_L",
    ),
    angle(
        "launch_true_anomaly_deg",
        "Launch true anomaly",
        "The angle about the Sun from perihelion to the probe at launch.",
        "v_L",
        wraps=True,
    ),
    angle(
        "arrival_true_anomaly_deg",
        "Arrival true anomaly",
        "The angle about the Sun from perihelion to the probe at arrival.",
        "v_p",
        wraps=True,
    ),
    number(
        "perihelion_au",
        "Perihelion",
        "The transfer orbit's least distance from the Sun, even if the probe does not pass there.",
        "au",
    ),
    number(
        "aphelion_au",
        "Aphelion",
        "The transfer orbit's greatest distance from the Sun, passed or not; NULL on an open orbit.",
        "au",
    ),
    angle("inclination_deg", "Inclination", "The tilt of the transfer orbit to the ecliptic.", "i"),
    angle("target_latitude_deg", "Target latitude", "The target's ecliptic latitude at arrival.", "β_p"),
    Column(
        "arrival_vinf_km_s",
        "float",
        "Arrival V∞",
        "The excess speed at the target, before its gravity adds any.",
        "km/s",
        "V_hp",
    ),
    angle(
        "arrival_plane_angle_deg",
        "Arrival plane angle",
        "Elevation of the incoming asymptote above the target's orbit plane; positive comes from below.",
        "γ_p",
    ),
    angle(
        "arrival_sun_angle_deg",
        "Arrival Sun angle",
        "Between the incoming asymptote and the line from the target to the Sun.",
        "ζ_p",
    ),
    angle(
        "arrival_declination_deg",
        "Arrival declination on Earth's equator",
        "Declination of the incoming asymptote, on the Earth's equator.",
        "Φ_p",
    ),
    angle(
        "arrival_right_ascension_deg",
        "Arrival right ascension",
        "Right ascension of the incoming asymptote.",
        "Θ_p",
        wraps=True,
    ),
)

APPROACH_DECLINATION = angle(
    "approach_declination_deg",
    "Approach declination on target's equator",
    "Declination of the incoming asymptote, on the target's own equator; NULL at a small body.",
)
SUN_EARTH_TARGET_ANGLE = angle(
    "sun_earth_target_angle_deg",
    "Sun-Earth-target angle",
    "Between the Sun and the target, seen from the Earth at arrival; near zero at conjunction.",
)
ENTRY_SPEED = Column(
    "entry_speed_km_s",
    "float",
    "Entry speed",
    "The probe's speed 125 km above the target; NULL at a small body.",
    "km/s",
)
DERIVED = (
    APPROACH_DECLINATION,
    angle(
        "departure_declination_deg",
        "Departure declination on origin's equator",
        "Declination of the outgoing asymptote, on the origin's own equator of date; NULL at a small body.",
    ),
    ENTRY_SPEED,
    SUN_EARTH_TARGET_ANGLE,
    angle(
        "solar_longitude_deg",
        "Solar longitude",
        "The target's season at arrival: 0 at its northern spring equinox, and 90 at midsummer.",
        "L_s",
        wraps=True,
    ),
    number("target_sun_distance_au", "Target's Sun distance", "From the Sun to the target at arrival.", "au"),
    number(
        "semi_major_axis_au",
        "Semi-major axis",
        "Half the transfer orbit's long axis; negative on a hyperbola.",
        "au",
        "a",
    ),
    Column(
        "eccentricity",
        "float",
        "Eccentricity",
        "The transfer orbit's shape: 0 for a circle, and above 1 for a hyperbola.",
        symbol="e",
    ),
)

TRANSFERS = Table(
    "transfers",
    "One row per transfer: each launch date with each flight time, where there is a solution.",
    (
        *(LAUNCH_DATE, ARRIVAL_DATE, TRANSFER_TYPE, TRANSFER_CLASS, BRANCH, C3, *PARAMETERS),
        number(
            "min_sun_distance_au",
            "Nearest the Sun",
            "The least distance from the Sun that the probe reaches.",
            "au",
        ),
        number(
            "max_sun_distance_au",
            "Farthest from the Sun",
            "The greatest distance from the Sun that the probe reaches.",
            "au",
        ),
        Column(
            "near_ridge",
            "boolean",
            "Near ridge",
            "Within 5° of a 180° transfer, where the path is very sensitive.",
        ),
    ),
    DERIVED,
)

BODY_STATES = Table(
    "body_states",
    "The origin's and the target's paths over a catalog's dates, sampled for drawing: heliocentric, J2000 ecliptic.",
    (
        Column("role", "text", "Role", "Whose state this is: origin or target."),
        Column("state_date", "date", "Date", "The date of the state.", "TDB"),
        *STATE,
    ),
    derived=(
        Column(
            "body",
            "text",
            "Body",
            "The body's name.",
            sql="CASE role WHEN 'origin' THEN origin ELSE target END",
        ),
        *ON_THE_ECLIPTIC,
    ),
)
