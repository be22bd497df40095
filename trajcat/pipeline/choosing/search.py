"""The best transfers that meet some requirements."""

import pandas as pd

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, complete_catalogs, find_catalog
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.errors import InputError
from trajcat.inputs.checked import Count
from trajcat.pipeline.choosing.broken_planes import broken_plane_rows, with_broken_planes
from trajcat.pipeline.choosing.selection import (
    LAUNCH_ORIGINS,
    Selection,
    SelectionOptions,
    note_empty_costs,
    why_no_launch,
    why_none_pass,
)
from trajcat.remarks import remark

_FEW_CATALOGS = 2


class SearchOptions(SelectionOptions):
    top: Count | None = None
    dsm: bool = o.DSM.default


def search_table(database: Database, name: str | None, table: str, options: SearchOptions) -> pd.DataFrame:
    """The database ranks each catalog's rows; only the best few of each come back to be merged."""
    catalogs = (
        _all_catalogs(database, options) if name is None else [find_catalog(database, name, TRANSFERS.name)]
    )
    options = options.ranked_for(*catalogs, dsm=options.dsm)
    selections = [
        Selection(
            each,
            broken_plane_rows(each, options) if options.dsm else each.rows(table).subquery(),
            options,
            keeps_unflyable=table != TRANSFERS.name,  # a list of minima, each with the reason
        )
        for each in catalogs
    ]
    winners = selections
    if len(selections) > _FEW_CATALOGS:  # the derived columns take a while to plan for each
        names = set(_best(database, selections, options, in_full=False).catalog)
        winners = [each for each in selections if each.catalog.catalog in names] or selections[:1]
    rows = _best(database, winners, options, in_full=True)
    if (
        options.vehicle
        and len(rows)
        and rows.launch_mass_kg.isna().all()
        and (reason := why_no_launch(database, selections))
    ):
        remark(reason)
    if rows.empty:
        remark(why_none_pass(database, selections) or "There are no transfers to choose from.")
    note_empty_costs(rows, options)
    return rows


def _best(
    database: Database, selections: list[Selection], options: SearchOptions, in_full: bool
) -> pd.DataFrame:
    found = [each.read(database, each.best(options.top), in_full) for each in selections]
    ascending = [not down for down in options.ranks.values()]
    rows = pd.concat(found).sort_values(list(options.ranks), ascending=ascending, kind="stable")
    return rows.iloc[: options.top].reset_index(drop=True)


def _all_catalogs(database: Database, options: SearchOptions) -> list[Catalog]:
    catalogs = [each for each in complete_catalogs(database) if each.kind == TRANSFERS.name]
    if not catalogs:
        raise InputError(f"{database.label} holds no catalog of transfers. Make one with trajcat generate.")
    if options.dsm:
        catalogs = with_broken_planes(database, catalogs, options)
    elsewhere = [each.catalog for each in catalogs if each.origin not in LAUNCH_ORIGINS]
    if options.vehicle and 0 < len(elsewhere) < len(catalogs):
        remark(f"A {o.VEHICLE} leaves from the Earth, so this leaves out {', '.join(elsewhere)}.")
        return [each for each in catalogs if each.catalog not in elsewhere]
    return catalogs
