"""The best of a catalog's flybys."""

import pandas as pd

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.flybys.request import FlybyListing
from trajcat.remarks import remark


def best_routes(database: Database, catalog: Catalog, listing: FlybyListing) -> pd.DataFrame:
    if not catalog.row_count:
        limit = f", or needs more than {o.MAX_C3}" if "max_c3" in catalog.options else ""
        remark(
            f"Every route would pass below {catalog.options['min_periapsis']:g} radii{limit}. Widen the ranges."
        )
    rows = catalog.rows(catalog.kind)
    c = rows.selected_columns
    best = rows.order_by(c[listing.rank], c.launch_date, c.arrival_date).limit(listing.top)
    return catalog.identify(database.read(best))
