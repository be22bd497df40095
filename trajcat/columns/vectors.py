"""Where a body is, and how it moves."""

from dataclasses import replace

from trajcat.columns.types import Column

DATE = Column("date", "date", "Date", "The date of the state.", "TDB")
STATE = (
    *(Column(f"{axis}_km", "float", axis, f"Position along {axis}.", "km") for axis in "xyz"),
    *(Column(f"v{axis}_km_s", "float", f"v{axis}", f"Velocity along {axis}.", "km/s") for axis in "xyz"),
)
# So that a file of states says what they are, and can be read back.
AXES = Column(
    "axes", "text", "Axes", "The axes of the row's vectors or angles: icrf, or the ecliptic of J2000."
)
CENTRE = Column("centre", "text", "Centre", "The point that the row's position is counted from.")
TIME_SCALE = Column("time_scale", "text", "Time scale", "The time scale of the row's dates.")
REFERENCE = (AXES, CENTRE, TIME_SCALE)
ON_THE_ECLIPTIC = (
    replace(AXES, sql="'ecliptic'"),
    replace(CENTRE, sql="'sun'"),
    replace(TIME_SCALE, sql="'tdb'"),
)

LEG = Column(
    "leg", "small", "Leg", "Which conic the probe is on, from 1. Each burn or flyby starts the next."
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
    *(EARTH_PROBE_SUN_ANGLE, SUN_EARTH_PROBE_ANGLE, LEG, *REFERENCE),
)
