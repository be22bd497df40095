"""The rows that sum up a survey."""

import pandas as pd
import sqlalchemy as sa

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.small_bodies import SURVEY


def best_bodies(database: Database, catalog: Catalog, rank: str, top: int) -> pd.DataFrame:
    """The bodies with the least of a measure, each with its best transfer of all years."""
    rows = catalog.rows(SURVEY.name)
    c = rows.selected_columns
    place = sa.func.row_number().over(partition_by=c.target, order_by=[c[rank], c.launch_year])
    narrow = rows.with_only_columns(c.target, c.launch_year, c[rank], place.label("place"))
    ranked = narrow.where(c.best_by == rank).subquery()
    best = (
        sa.select(ranked)
        .where(ranked.c.place == 1)
        .order_by(ranked.c[rank], ranked.c.target)
        .limit(top)
        .subquery()
    )
    same = (c.target == best.c.target) & (c.launch_year == best.c.launch_year) & (c.best_by == rank)
    frame = database.read(rows.where(same).order_by(c[rank], c.target))
    return frame.assign(catalog=catalog.catalog, origin=catalog.origin)[["catalog", "origin", *SURVEY.names]]
