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
    _note_declinations(routes)
    if len(rows):
        _note_no_direct_flight(routes)
    if len(rows) and not criteria.stated:  # with the same mission, they take the same tour
        _note_number(routes, int(rows.tour.iloc[0]))
    return rows


def _note_declinations(routes: StoredTours) -> None:
    """A vehicle only prices the stored tours. A requirement would bend them to its limit."""
    steepest = sa.select(sa.func.max(sa.func.abs(routes.selection.rows.c.dla_deg)))
    if (vehicle := routes.selection.vehicle) and (
        routes.database.scalar(steepest) or 0
    ) > vehicle.max_abs_dla_deg:
        within = o.require(f"dla_deg={-vehicle.max_abs_dla_deg:g}..{vehicle.max_abs_dla_deg:g}")
        remark(
            f"Tours beyond the declinations of {vehicle.name} are left out. To bend them to it, search with {within}."
        )


def _note_no_direct_flight(routes: StoredTours) -> None:
    fewest_flybys = sa.select(sa.func.min(routes.selection.rows.c.flyby_count))
    if "sequence" not in routes.catalog.options and routes.database.scalar(fewest_flybys):
        remark(
            f"No direct flight is within the limits. To compare one, search with {o.max_flybys(0)}.",
            is_warning=False,
        )


def _note_number(routes: StoredTours, first: int) -> None:
    """A catalog does not record the rank or the vehicle, which only choose among its tours."""
    if first != (cheapest := StoredTours(routes.database, routes.catalog, Criteria()).row.tour.iloc[0]):
        remark(
            f"Other commands take tour {cheapest}, which has the least total Δv. For the first one here, give them "
            f"{o.tour(first)}.",
            is_warning=False,
        )
