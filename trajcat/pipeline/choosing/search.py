"""The best transfers that meet some requirements."""

import logging

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.design.selection import Selection, SelectionOptions, note_empty_costs, why_none_pass

log = logging.getLogger(__name__)


def search_table(
    database: Database, catalogs: list[Catalog], table: str, options: SelectionOptions, top: int | None
) -> pd.DataFrame:
    """The database ranks each catalog's rows; only the best few of each come back to be merged."""
    selections = [Selection(catalog, catalog.rows(table).subquery(), options) for catalog in catalogs]
    found = [each.read(database, each.passing().order_by(*each.order).limit(top)) for each in selections]
    rows = pd.concat(found).sort_values(options.rank, ascending=not options.descending, kind="stable")
    if rows.empty:
        log.warning("%s", why_none_pass(database, selections) or "There are no transfers to choose from.")
    rows = rows.iloc[:top].reset_index(drop=True)
    note_empty_costs(rows, options)
    return rows
