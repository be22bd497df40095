"""The few transfers that sum up a catalog."""

import pandas as pd
import sqlalchemy as sa

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.pipeline.engine.edges import on_edge
from trajcat.pipeline.transfers.own_orbit import note_own_orbit


def best_transfers(database: Database, catalog: Catalog) -> pd.DataFrame:
    """For each type the least C3 and the least arrival speed; also the least C3 off the ridge, if that differs.

    The column `best` says which a row is. The least C3 is exact, and the others are the best of the grid.
    """
    minima = catalog.rows("energy_minima")
    cheapest = database.read(minima.where(minima.selected_columns.is_absolute))
    parts = [cheapest.assign(best="least C3")]
    if ridge_types := cheapest.transfer_type[cheapest.near_ridge].tolist():
        away = _off_the_ridge(database, catalog)
        parts.append(away[away.transfer_type.isin(ridge_types)].assign(best="least C3 off the ridge"))
    parts.append(
        _least(database, catalog, "transfers", "arrival_vinf_km_s").assign(best="least arrival speed")
    )

    rows = pd.concat(parts).sort_values("transfer_type", kind="stable", ignore_index=True)
    rows["on_edge"] = rows.on_edge.fillna(False).astype(bool) | on_edge(catalog, rows)
    note_own_orbit(catalog.origin, catalog.target, rows.c3_km2_s2)
    return rows.assign(catalog=catalog.catalog)[["catalog", "best", *TRANSFERS.names, "on_edge"]]


def _off_the_ridge(database: Database, catalog: Catalog) -> pd.DataFrame:
    """Each type's lowest minimum away from the ridge. A type that has none gives the side of the ridge's valley."""
    minima = database.read(catalog.rows("energy_minima"))
    sides = [_least(database, catalog, table, "c3_km2_s2", True) for table in ("transfers", "minimum_energy")]
    choices = minima[~minima.near_ridge & ~minima.on_edge], pd.concat(sides)
    return pd.concat(each.sort_values("c3_km2_s2") for each in choices).drop_duplicates("transfer_type")


def _least(
    database: Database, catalog: Catalog, table: str, column: str, off_ridge: bool = False
) -> pd.DataFrame:
    rows = catalog.rows(table)
    c = rows.selected_columns
    if off_ridge:
        rows = rows.where(~c.near_ridge)
    lows = database.read(
        rows.with_only_columns(c.transfer_type, sa.func.min(c[column])).group_by(c.transfer_type)
    )
    matches = [(c.transfer_type == int(kind)) & (c[column] == float(low)) for kind, low in lows.to_numpy()]
    return database.read(rows.where(sa.or_(sa.false(), *matches))).drop_duplicates("transfer_type")
