"""Gravity assists."""

import logging

import pandas as pd
import sqlalchemy as sa

from trajcat.api.arguments import DatesArg, PathArg, PathsArg, RangeArg, without
from trajcat.db import schema
from trajcat.db.connect import open_database
from trajcat.db.registry.flybys import FLYBYS
from trajcat.errors import unknown_name
from trajcat.pipeline.flybys import FlybyRequest
from trajcat.pipeline.inputs.options import Count, Options
from trajcat.pipeline.jobs import build

log = logging.getLogger(__name__)


class _Listing(Options):
    top: Count


def flybys(
    target: str,
    *,
    via: str,
    launch: DatesArg,
    first_leg: RangeArg,
    second_leg: RangeArg,
    step: float = 1.0,
    min_periapsis: float = 1.05,
    max_c3: float | None = None,
    rank: str = "total_dv_km_s",
    top: int = 10,
    name: str | None = None,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    replace: bool = False,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Store the cheapest route by way of one planet for each launch and arrival date. Returns the best of them."""
    job = FlybyRequest.parse(**without(locals(), "rank", "top", "replace", "db")).prepare()
    top = _Listing.parse(top=top).top
    if rank not in FLYBYS.names:
        raise unknown_name("column", rank, FLYBYS.names)
    view = schema.views[FLYBYS.name]
    routes = sa.select(view).where(view.c.catalog == job.recipe.catalog)
    with open_database(db, "create") as database:
        build(database, job, replace)
        best = database.read(
            routes.order_by(view.c[rank], view.c.launch_date, view.c.arrival_date).limit(top)
        )
    if best.empty:
        limit = "" if max_c3 is None else ", or needs more than --max-c3"
        log.warning("Every route would pass below %g radii%s. Widen the ranges.", min_periapsis, limit)
    return best
