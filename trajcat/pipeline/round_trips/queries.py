"""The cheapest of a catalog's round trips."""

import pandas as pd
import sqlalchemy as sa

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.round_trips import ROUND_TRIPS


def cheapest_trips(database: Database, catalog: Catalog, top: int) -> pd.DataFrame:
    rows = catalog.rows(ROUND_TRIPS.name)
    c = rows.selected_columns
    trips = database.read(rows.order_by(c.total_dv_km_s, c.launch_date, c.total_days).limit(top))
    for name in ("target", "origin", "catalog"):
        trips.insert(0, name, getattr(catalog, name))
    return trips


def cheapest_by_duration(database: Database, catalog: Catalog) -> pd.DataFrame:
    """The best trip of each total duration, over all launch dates."""
    rows = catalog.rows(ROUND_TRIPS.name)
    c = rows.selected_columns
    place = sa.func.row_number().over(partition_by=c.total_days, order_by=(c.total_dv_km_s, c.launch_date))
    ranked = rows.add_columns(place.label("place")).subquery()
    best = sa.select(*(ranked.c[name] for name in ROUND_TRIPS.names)).where(ranked.c.place == 1)
    return database.read(best.order_by(ranked.c.total_days))
