"""The best of a catalog's flybys."""

import pandas as pd

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.choosing.search import SearchOptions
from trajcat.pipeline.tours.queries import Routes
from trajcat.remarks import remark


def best_routes(database: Database, catalog: Catalog, options: SearchOptions) -> pd.DataFrame:
    if not catalog.row_count:
        limit = f", or needs more than {o.MAX_C3}" if "max_c3" in catalog.options else ""
        remark(
            f"Every route would pass below {catalog.options['min_periapsis']:g} radii{limit}. Widen the ranges."
        )
    return Routes(database, catalog, options).best(options.top)
