"""The statements of a migration that differ between databases."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from alembic import op

_CATALOGS = "stored_catalogs"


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


def create_view(name: str, names: Sequence[str], verb: str = "CREATE") -> None:
    """The view of stored_<name> for complete catalogs. A column that the table lacks is its catalog's."""
    connection, table = op.get_bind(), f"stored_{name}"
    own = set(connection.exec_driver_sql(f"SELECT * FROM {table} LIMIT 0").keys())
    columns = ", ".join(f'{table if key in own else _CATALOGS}."{key}" AS "{key}"' for key in names)
    join = "" if table == _CATALOGS else f" JOIN {_CATALOGS} ON {table}.catalog_id = {_CATALOGS}.id"
    connection.exec_driver_sql(
        f"{verb} VIEW {name} AS SELECT {columns} FROM {table}{join} WHERE {_CATALOGS}.complete"
    )
