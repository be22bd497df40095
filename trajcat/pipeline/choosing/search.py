"""The best transfers that meet some requirements."""

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import complete_catalogs, find_catalog
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.errors import InputError
from trajcat.inputs.checked import Count
from trajcat.pipeline.choosing.selection import Selection, SelectionOptions, note_empty_costs, why_none_pass
from trajcat.remarks import remark


class SearchOptions(SelectionOptions):
    top: Count | None = None


def search_table(database: Database, name: str | None, table: str, options: SearchOptions) -> pd.DataFrame:
    """The database ranks each catalog's rows; only the best few of each come back to be merged."""
    if name is not None:
        catalogs = [find_catalog(database, name, TRANSFERS.name)]
    elif not (catalogs := [each for each in complete_catalogs(database) if each.kind == TRANSFERS.name]):
        raise InputError(f"{database.label} holds no catalog of transfers. Make one with trajcat generate.")
    selections = [Selection(catalog, catalog.rows(table).subquery(), options) for catalog in catalogs]
    found = [
        each.read(database, each.passing().order_by(*each.order).limit(options.top)) for each in selections
    ]
    rows = pd.concat(found).sort_values(options.rank, ascending=not options.descending, kind="stable")
    if rows.empty:
        remark(why_none_pass(database, selections) or "There are no transfers to choose from.")
    rows = rows.iloc[: options.top].reset_index(drop=True)
    note_empty_costs(rows, options)
    return rows
