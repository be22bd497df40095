"""The rows that sum up a survey."""

import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.small_bodies import SURVEY
from trajcat.pipeline.survey.request import SurveyListing
from trajcat.remarks import remark


def best_bodies(database: Database, catalog: Catalog, listing: SurveyListing) -> pd.DataFrame:
    """The bodies with the least of a measure, each with its best transfer of all years."""
    if not catalog.row_count:
        remark(f"No transfer is within the limits. Raise {o.MAX_C3}, {o.MAX_ARRIVAL_VINF} or {o.MAX_DV}.")
    rows, rank = catalog.rows(SURVEY.name), listing.rank
    c = rows.selected_columns
    place = sa.func.row_number().over(partition_by=c.target, order_by=[c[rank], c.launch_year])
    narrow = rows.with_only_columns(c.target, c.launch_year, c[rank], place.label("place"))
    ranked = narrow.where(c.best_by == rank).subquery()
    best = (
        sa.select(ranked)
        .where(ranked.c.place == 1)
        .order_by(ranked.c[rank], ranked.c.target)
        .limit(listing.top)
        .subquery()
    )
    same = (c.target == best.c.target) & (c.launch_year == best.c.launch_year) & (c.best_by == rank)
    return catalog.identify(database.read(rows.where(same).order_by(c[rank], c.target)))
