"""On PostgreSQL each catalog's rows lie in partitions of their own, so that removing them is dropping files.

A partition comes and goes only by statements that block no reader: ATTACH, and DETACH CONCURRENTLY.
"""

import time
from contextlib import suppress
from typing import Any

import psycopg

from trajcat.db import schema

Connection = psycopg.Connection[Any]  # in autocommit
WRITER = "trajcat writer"  # its application_name
_PATIENCE_S = 2.0

_UNOWNED = f"""
SELECT parent, relname, inhrelid IS NOT NULL, inhdetachpending
FROM unnest(%s::text[]) AS parent
JOIN pg_class ON relname ~ ('^' || parent || '_[0-9]+$') AND relkind = 'r' AND pg_table_is_visible(oid)
LEFT JOIN pg_inherits ON inhrelid = oid
WHERE obj_description(oid, 'pg_class') = 'Rows of one catalog.'
  AND substring(relname FROM '[0-9]+$') NOT IN (SELECT id::text FROM {schema.catalogs.name})
ORDER BY inhdetachpending DESC
"""
_SNAPSHOTS = f"""
SELECT DISTINCT virtualtransaction FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE datname = current_database() AND backend_xmin IS NOT NULL AND usesysid IS NOT NULL
  AND application_name <> '{WRITER}' AND pid <> pg_backend_pid()
"""


def provide(connection: Connection, table: str, catalog_id: int) -> str:
    """The name of a catalog's partition of a table, which is made if need be."""
    name = f"{table}_{catalog_id:d}"
    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])
        known = "SELECT FROM pg_class WHERE relname = %s AND pg_table_is_visible(oid)"
        if not connection.execute(known, [name]).rowcount:
            [(catalog,)] = connection.execute(
                f"SELECT quote_literal(catalog) FROM {schema.catalogs.name} WHERE id = {catalog_id:d}"
            )
            connection.execute(
                f"CREATE TABLE {name} (LIKE {table}, CHECK (catalog = {catalog}));"
                f"ALTER TABLE {name} ALTER catalog SET DEFAULT {catalog};"
                f"COMMENT ON TABLE {name} IS 'Rows of one catalog.';"
                f"ALTER TABLE {name} ALTER catalog_id SET DEFAULT {catalog_id:d}::bigint;"
                f"ALTER TABLE {table} ATTACH PARTITION {name} FOR VALUES IN ({catalog_id:d})"
            )
    return name


def drop_unowned(connection: Connection) -> None:
    """Drop the partitions of catalogs that are gone. If a reader may still want them, a later call does it."""
    connection.execute(f"SET lock_timeout = {1000 * _PATIENCE_S:.0f}")
    with suppress(psycopg.errors.LockNotAvailable):
        connection.execute("SELECT pg_advisory_lock(hashtextextended('sweep', 0))")
        unowned = connection.execute(_UNOWNED, [[table.name for table in schema.stored.values()]]).fetchall()
        if unowned and _older_readers_leave(connection):
            for table, name, attached, half_detached in unowned:
                if attached:
                    how = "FINALIZE" if half_detached else "CONCURRENTLY"
                    connection.execute(f"ALTER TABLE {table} DETACH PARTITION {name} {how}")
                connection.execute(f"DROP TABLE {name}")
    connection.execute("RESET lock_timeout; SELECT pg_advisory_unlock_all()")


def _older_readers_leave(connection: Connection) -> bool:
    """A transaction that began before a catalog was removed still sees it, and must find all its rows."""
    deadline = time.monotonic() + _PATIENCE_S
    older = set(connection.execute(_SNAPSHOTS))
    while older and time.monotonic() < deadline:
        time.sleep(0.02)
        older &= set(connection.execute(_SNAPSHOTS))
    return not older
