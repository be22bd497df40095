"""Round trips."""

import logging
from pathlib import Path

import pandas as pd

from trajcat.api.arguments import DatesArg, PathArg, PathsArg, RangeArg, without
from trajcat.db.connect import open_database
from trajcat.pipeline.inputs.options import Count, Options
from trajcat.pipeline.jobs import build, reading
from trajcat.pipeline.near_planet.parking import PERIAPSIS_RADII
from trajcat.pipeline.round_trips.job import BEST, RoundTripRequest
from trajcat.pipeline.round_trips.queries import cheapest_trips

log = logging.getLogger(__name__)


class _Shown(Options):
    top: Count = 10


def round_trips(
    target: str,
    *,
    launch: DatesArg,
    outbound: RangeArg,
    stay: RangeArg,
    inbound: RangeArg,
    step: float = 10.0,
    parking: str = BEST,
    max_days: float | None = None,
    max_entry_speed: float | None = None,
    periapsis_radii: float = PERIAPSIS_RADII,
    apoapsis_radii: float | None = None,
    gm: float | None = None,
    planet_radius: float | None = None,
    name: str | None = None,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    top: int = 10,
    output: PathArg | None = None,
    replace: bool = False,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Store the best round trip for each launch date and duration. Returns the `top` cheapest.

    `output` names a file in which to plot Δv against duration.
    """
    options = without(locals(), "top", "output", "replace", "db")
    top = _Shown.parse(top=top).top
    if output is not None:
        from trajcat.reports.figures import figure_path, save_figure
        from trajcat.reports.round_trips import round_trip_figure

        output = figure_path(Path(output).expanduser())
    job = RoundTripRequest.parse(**options).prepare()
    if job.request.parking == "parallel_elliptic":
        log.warning("parallel_elliptic is a bound: only a trip whose σ is zero can fly it.")
    with open_database(db, "create") as database:
        build(database, job, replace)
        with reading(database, job) as (reader, catalog):
            if not catalog.row_count:
                log.warning(
                    "No trip has a parking scheme that fits. "
                    "Lengthen --stay, lower --apoapsis-radii, or change --parking."
                )
            if output is not None:
                save_figure(round_trip_figure(reader, catalog), Path(output))
            return cheapest_trips(reader, catalog, top)
