"""Surveys of many small bodies."""

import logging

import pandas as pd

from trajcat.api.arguments import DatesArg, PathArg, PathsArg, RangeArg, RequireArg, without
from trajcat.db.connect import open_database
from trajcat.db.surveys import best_bodies
from trajcat.errors import unknown_name
from trajcat.models.ranking import MEASURES
from trajcat.pipeline.inputs.options import Count, Options, Text
from trajcat.pipeline.jobs import build, reading
from trajcat.pipeline.survey.job import SurveyRequest

log = logging.getLogger(__name__)


class _Shown(Options):
    rank: Text
    top: Count


def survey(
    elements: PathArg,
    *,
    launch: DatesArg,
    flight: RangeArg,
    name: str | None = None,
    step: float = 1.0,
    flight_step: float = 1.0,
    require: RequireArg | None = None,
    max_c3: float | None = None,
    max_arrival_vinf: float | None = None,
    max_dv: float | None = None,
    revolutions: int = 0,
    rank: str = "total_dv_km_s",
    top: int = 20,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    replace: bool = False,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Store each body's best transfers per launch year. Returns the `top` bodies by `rank`, each with its best."""
    options = without(locals(), "rank", "top", "replace", "db")
    shown = _Shown.parse(rank=rank, top=top)
    if shown.rank.lower() not in MEASURES:
        raise unknown_name("measure", shown.rank, MEASURES)
    job = SurveyRequest.parse(**options).prepare()
    with open_database(db, "create") as database:
        build(database, job, replace)
        with reading(database, job) as (reader, catalog):
            best = best_bodies(reader, catalog, shown.rank.lower(), shown.top)
    if best.empty:
        log.warning("No transfer is within the limits. Raise --max-c3, --max-arrival-vinf or --max-dv.")
    return best
