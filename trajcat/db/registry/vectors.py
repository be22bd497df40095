"""Where a body is, and how it moves."""

from trajcat.db.registry.types import Column

DATE = Column("date", "date", "Date", "The date of the state.", "TDB")
STATE = (
    *(Column(f"{axis}_km", "float", axis, f"Position along {axis}.", "km") for axis in "xyz"),
    *(Column(f"v{axis}_km_s", "float", f"v{axis}", f"Velocity along {axis}.", "km/s") for axis in "xyz"),
)
ELAPSED = Column("elapsed_days", "float", "Since launch", "The time from launch.", "days")
SUN_DISTANCE = Column("sun_distance_au", "float", "Distance to Sun", "From the Sun to the probe.", "au")
EARTH_PROBE_SUN_ANGLE = Column(
    "earth_probe_sun_angle_deg",
    "float",
    "Earth-probe-Sun angle",
    "Between the Earth and the Sun, seen from the probe; NULL at the Earth.",
    "deg",
)
SUN_EARTH_PROBE_ANGLE = Column(
    "sun_earth_probe_angle_deg",
    "float",
    "Sun-Earth-probe angle",
    "Between the Sun and the probe, seen from the Earth; NULL at the Earth.",
    "deg",
)
PATH = (
    *(DATE, ELAPSED, *STATE, SUN_DISTANCE),
    Column("earth_distance_au", "float", "Distance to Earth", "From the Earth to the probe.", "au"),
    *(EARTH_PROBE_SUN_ANGLE, SUN_EARTH_PROBE_ANGLE),
)
