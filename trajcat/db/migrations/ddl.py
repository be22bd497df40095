"""The statements of a migration that differ between databases.

Released migrations run this code, and through it the formulas and constants of the derived columns. What they make
must never change, so tests/db/test_schema.py holds a digest of it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import sqlalchemy as sa
from alembic import op

from trajcat.columns.transfers import DERIVED
from trajcat.columns.types import Kind
from trajcat.db import derived, schema
from trajcat.db.text import execute

_CATALOGS = "stored_catalogs"


def columns_of(words: str) -> list[sa.Column[Any]]:
    """From words such as `site:text`. A column is a double unless it says otherwise."""
    parts = (word.partition(":") for word in words.split())
    return [sa.Column(name, schema.TYPES[cast(Kind, kind or "float")]) for name, _, kind in parts]


def create_rows_table(name: str, *columns: sa.Column[Any]) -> None:
    """A table of catalogs' rows, in which one catalog's are quick to find and to remove."""
    dialect = op.get_bind().dialect.name
    owner = sa.Column("catalog_id", sa.BigInteger)
    if dialect == "postgresql":
        # With the name on each row, a view's `catalog = '...'` reads one partition and not all.
        op.create_table(
            name, owner, *columns, sa.Column("catalog", sa.Text), postgresql_partition_by="LIST (catalog_id)"
        )
    else:
        op.create_table(name, owner, *columns)
    if dialect == "sqlite":
        op.create_index(f"{name}_by_catalog", name, ["catalog_id"])


def create_view(
    name: str,
    names: Sequence[str],
    verb: str = "CREATE",
    formulas: Mapping[str, str] = {},
    gm_of: derived.GmOf = derived.own_gm,
) -> None:
    """The view of stored_<name> for complete catalogs. A column that the table lacks is derived, or its catalog's."""
    connection, table = op.get_bind(), f"stored_{name}"
    own = set(connection.exec_driver_sql(f"SELECT * FROM {table} LIMIT 0").keys())
    added = [column.name for column in DERIVED if column.name in names and column.name not in own]
    plain = [key for key in names if key not in added]
    sources = {key: formulas.get(key) or f'{table if key in own else _CATALOGS}."{key}"' for key in plain}
    columns = ", ".join(f'{source} AS "{key}"' for key, source in sources.items())
    join = "" if table == _CATALOGS else f" JOIN {_CATALOGS} ON {table}.catalog_id = {_CATALOGS}.id"
    query = f"SELECT {columns} FROM {table}{join} WHERE {_CATALOGS}.complete"
    connection.exec_driver_sql(
        f"{verb} VIEW {name} AS {_deriving(table, own, names, plain, gm_of) if added else query}"
    )


def replace_view(
    name: str, added: Sequence[str], formulas: Mapping[str, str] = {}, gm_of: derived.GmOf = derived.own_gm
) -> None:
    """With more columns at its end."""
    connection = op.get_bind()
    names = [*execute(connection, f"SELECT * FROM {name} LIMIT 0").keys(), *added]
    if connection.dialect.name == "sqlite":
        execute(connection, f"DROP VIEW {name}")
        create_view(name, names, "CREATE", formulas, gm_of)
    else:  # which keeps its grants, and the views built on it
        create_view(name, names, "CREATE OR REPLACE", formulas, gm_of)


def _deriving(
    table: str, own: set[str], names: Sequence[str], plain: Sequence[str], gm_of: derived.GmOf
) -> str:
    rows, whose = sa.table(table, *(sa.column(key) for key in own)), schema.catalogs.c
    constants = derived.looked_up(gm_of)
    catalogs = (
        sa.select(whose.id, whose.catalog, whose.origin, whose.target, *constants)
        .where(whose.complete)
        .subquery()
    )
    given = sa.select(
        *((rows if key in own else catalogs).c[key] for key in plain),
        *(catalogs.c[each.name] for each in constants),
    ).join_from(rows, catalogs, rows.c.catalog_id == catalogs.c.id)
    connection = op.get_bind()
    return str(derived.view_query(given, names, connection.dialect.name).compile(connection))
