"""What a search gives back: the best tour of each sequence, and what that list does not show."""

import pandas as pd
import sqlalchemy as sa

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.choosing.request import Criteria
from trajcat.pipeline.tours.stored import StoredTours
from trajcat.remarks import remark
from trajcat.spelling import o


def best_of_each_sequence(
    database: Database, catalog: Catalog, criteria: Criteria, top: int | None
) -> pd.DataFrame:
    routes = StoredTours(database, catalog, criteria)
    rows = routes.best_of_each("sequence", top=top)
    if len(rows):
        _note_no_direct_flight(routes)
    if len(rows) and not criteria.stated:  # with the same mission, they take the same tour
        _note_number(int(rows.tour.iloc[0]))
    return rows


def _note_no_direct_flight(routes: StoredTours) -> None:
    fewest_flybys = sa.select(sa.func.min(routes.selection.rows.c.flyby_count))
    if "sequence" not in routes.catalog.options and routes.database.scalar(fewest_flybys):
        remark(
            f"No direct flight is within the limits. To compare one, search with {o.max_flybys(0)}.",
            is_warning=False,
        )


def _note_number(first: int) -> None:
    """A requirement that only chooses among the stored tours may have put another first."""
    if first != 1:
        remark(
            f"Other commands take tour 1. For the first one here, give them {o.tour(first)}.",
            is_warning=False,
        )
