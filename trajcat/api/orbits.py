"""Changes of orbit about one body, and escape from it."""

import pandas as pd

from trajcat.api.arguments import DateArg, NumbersArg, PathArg, PathsArg
from trajcat.pipeline.near_planet.escape import EscapeOptions
from trajcat.pipeline.near_planet.orbit_changes import OrbitChangeOptions


def orbit_change(
    planet: str,
    start: float,
    end: float,
    *,
    about_moon: bool = False,
    apoapsis: float | None = None,
    fast_factor: float = 2.0,
    gm: float | None = None,
    planet_radius: float | None = None,
    moon_gm: float | None = None,
    moon_radius: float | None = None,
    moon_distance: float | None = None,
) -> pd.DataFrame:
    """Each way between two circular orbits, given by their radii in km. The second may be `about_moon`."""
    return OrbitChangeOptions.parse(**locals()).table()


def escape(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    vinf: NumbersArg | None = None,
    radius: float | None = None,
    moon_periapsis: NumbersArg | None = None,
    gm: float | None = None,
    planet_radius: float | None = None,
    moon_gm: float | None = None,
    moon_radius: float | None = None,
    moon_distance: float | None = None,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
) -> pd.DataFrame:
    """The departure burn with and without a swing-by of the moon, for excess speeds or for a transfer."""
    return EscapeOptions.parse(**locals()).table()
