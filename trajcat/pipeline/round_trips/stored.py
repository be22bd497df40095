"""The cheapest of a catalog's round trips."""

import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.round_trips import ROUND_TRIPS
from trajcat.inputs.checked import Listing
from trajcat.remarks import remark


def cheapest_trips(database: Database, catalog: Catalog, listing: Listing) -> pd.DataFrame:
    if not catalog.row_count and catalog.unsolved_count < catalog.cell_count:
        remark(
            f"No trip meets {' and '.join(catalog.options['require'])}. Loosen {o.REQUIRE}, or widen the ranges."
        )
    elif not catalog.row_count:
        remark(
            "No trip has a parking scheme that fits. "
            f"Lengthen {o.STAY}, lower {o.APOAPSIS_RADII}, or change {o.PARKING}."
        )
    rows = catalog.rows(ROUND_TRIPS.name)
    c = rows.selected_columns
    best = rows.order_by(c.total_dv_km_s, c.launch_date, c.total_days).limit(listing.top)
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
