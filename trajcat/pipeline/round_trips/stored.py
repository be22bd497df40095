"""A catalog's round trips: as rows to search, and the cheapest of them."""

import pandas as pd
import sqlalchemy as sa

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.pipeline.choosing.stored import StoredRoutes
from trajcat.pipeline.round_trips.columns import ROUND_TRIPS
from trajcat.remarks import remark
from trajcat.spelling import o


class StoredRoundTrips(StoredRoutes):
    table = ROUND_TRIPS.name

    def rows(self) -> sa.FromClause:
        if self.options.capture_altitude is not None:
            raise InputError(
                f"The trips of {self.catalog.catalog} have their parking orbits already. "
                f"Leave out {o.capture_altitude}."
            )
        rows = self.catalog.rows(self.table)
        flags = (
            rows.selected_columns[f"{name}_date"].is_not(None).label(name)
            for name in ("outbound_flyby", "inbound_flyby")
        )
        return rows.add_columns(*flags).subquery()


def cheapest_trips(database: Database, catalog: Catalog, top: int) -> pd.DataFrame:
    if not catalog.row_count and catalog.unsolved_count < catalog.cell_count:
        remark(
            f"No trip meets {' and '.join(catalog.options['require'])}. Loosen {o.require}, or widen the ranges."
        )
    elif not catalog.row_count:
        remark(
            "No trip has a parking scheme that fits. "
            f"Lengthen {o.stay}, lower {o.apoapsis_radii}, or change {o.parking}."
        )
    rows = catalog.rows(ROUND_TRIPS.name)
    c = rows.selected_columns
    best = rows.order_by(c.total_dv_km_s, c.launch_date, c.total_days).limit(top)
    trips = catalog.identify(database.read(best))
    return with_flyby_flags(trips) if "via" in catalog.options else trips


def with_flyby_flags(trips: pd.DataFrame) -> pd.DataFrame:
    return trips.assign(
        outbound_flyby=trips.outbound_flyby_date.notna(), inbound_flyby=trips.inbound_flyby_date.notna()
    )


def cheapest_by_duration(database: Database, catalog: Catalog) -> pd.DataFrame:
    """The best trip of each total duration, over all launch dates."""
    rows = catalog.rows(ROUND_TRIPS.name)
    c = rows.selected_columns
    place = sa.func.row_number().over(partition_by=c.total_days, order_by=(c.total_dv_km_s, c.launch_date))
    ranked = rows.add_columns(place.label("place")).subquery()
    best = sa.select(*(ranked.c[name] for name in ROUND_TRIPS.names)).where(ranked.c.place == 1)
    return database.read(best.order_by(ranked.c.total_days))
