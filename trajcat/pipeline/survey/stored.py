"""A survey's transfers: as rows to search, and the easiest bodies."""

import pandas as pd
import sqlalchemy as sa

from trajcat.columns.costs import CAPTURE_DV
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.choosing.stored import StoredRoutes
from trajcat.pipeline.survey.columns import SURVEY
from trajcat.remarks import remark
from trajcat.spelling import o


class StoredSurvey(StoredRoutes):
    table = SURVEY.name

    def rows(self) -> sa.FromClause:
        rows = self.catalog.rows(self.table)
        return rows.add_columns(rows.selected_columns.arrival_vinf_km_s.label(CAPTURE_DV.name)).subquery()

    def best(self, top: int | None, in_full: bool = True) -> pd.DataFrame:
        """Each body once."""
        each = self.selection.best_of_each([self.selection.rows.c.target])
        query = each.order_by(*self.selection.order_of(each.selected_columns)).limit(top)
        return self.selection.read(self.database, query, in_full)


def best_bodies(database: Database, catalog: Catalog, rank: str, top: int) -> pd.DataFrame:
    """The bodies with the least of a measure, each with its best transfer of all years."""
    if not catalog.row_count:
        remark(f"No transfer is within the limits. Raise {o.max_c3}, {o.max_arrival_vinf} or {o.max_dv}.")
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
    return catalog.identify(database.read(rows.where(same).order_by(c[rank], c.target)))
