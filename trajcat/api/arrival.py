"""Braking into orbit, and parking between an arrival and a departure."""

from pathlib import Path

import pandas as pd

from trajcat.api.arguments import NumbersArg, PathArg
from trajcat.pipeline.near_planet.braking import BrakeOptions
from trajcat.pipeline.near_planet.parking import PERIAPSIS_RADII, ParkingOptions


def brake(
    planet: str,
    *,
    vinf: NumbersArg,
    isp: NumbersArg,
    thrust_to_weight: NumbersArg,
    altitude: NumbersArg,
    apoapsis_altitude: float | None = None,
    gm: float | None = None,
    planet_radius: float | None = None,
    output: PathArg | None = None,
) -> pd.DataFrame:
    """The finite burn into orbit, for each combination of the values. `output` names a file to plot them in."""
    options = BrakeOptions.parse(**{key: value for key, value in locals().items() if key != "output"})
    if output is None:
        return options.table()
    from trajcat.reports.braking import braking_figure
    from trajcat.reports.figures import figure_path, save_figure

    path = figure_path(Path(output).expanduser())
    burns = options.table()
    save_figure(braking_figure(burns), path)
    return burns


def parking(
    planet: str,
    *,
    arrival_vinf: float,
    departure_vinf: float,
    turn: float,
    periapsis_radii: float = PERIAPSIS_RADII,
    apoapsis_radii: float | None = None,
    gm: float | None = None,
    planet_radius: float | None = None,
) -> pd.DataFrame:
    """Each parking scheme that can join two excess velocities `turn` degrees apart."""
    return ParkingOptions.parse(**locals()).table()
