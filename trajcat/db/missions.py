"""The missions that plans keep with their catalogs."""

from typing import NamedTuple

import pyarrow as pa
import sqlalchemy as sa

from trajcat.db import schema, store
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog

PERIODS = "mission_periods"
TABLES = (PERIODS, "liftoffs", "daily_windows", "flights", "flight_events")


class StoredMission(NamedTuple):
    """Its fields are columns of `mission_periods`."""

    mission: str
    plan: str | None
    status: str
    keys: str
    digest: str


def missions_by_catalog(database: Database) -> dict[int, list[StoredMission]]:
    c, found = schema.stored[PERIODS].c, dict[int, list[StoredMission]]()
    query = sa.select(c.catalog_id, *(c[name] for name in StoredMission._fields)).distinct()
    with database.transaction() as connection:
        for catalog_id, *values in connection.execute(query.order_by(c.mission)):
            found.setdefault(catalog_id, []).append(StoredMission(*values))
    return found


def stored_missions(database: Database, catalog: Catalog) -> list[StoredMission]:
    return missions_by_catalog(database).get(catalog.id, [])


def mark_mission(database: Database, catalog: Catalog, mission: str, status: str) -> None:
    periods = schema.stored[PERIODS]
    own = periods.update().where(periods.c.catalog_id == catalog.id, periods.c.mission == mission)
    with database.transaction() as connection:
        database.lock(connection, f"catalog {catalog.id}")
        connection.execute(own.values(status=status))


def delete_mission(database: Database, catalog: Catalog, mission: str) -> None:
    store.put_rows(database, catalog, dict.fromkeys(TABLES, pa.table({})), mission)
