"""The statements of a migration that differ between databases."""

from collections.abc import Mapping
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


def create_view(name: str, meaning: str, comments: Mapping[str, str]) -> None:
    """The view of stored_<name> for complete catalogs. A column that the table lacks is its catalog's."""
    connection, table = op.get_bind(), f"stored_{name}"
    own = set(connection.exec_driver_sql(f"SELECT * FROM {table} LIMIT 0").keys())
    columns = ", ".join(f'{table if key in own else _CATALOGS}."{key}" AS "{key}"' for key in comments)
    join = "" if table == _CATALOGS else f" JOIN {_CATALOGS} ON {table}.catalog_id = {_CATALOGS}.id"
    statements = [f"CREATE VIEW {name} AS SELECT {columns} FROM {table}{join} WHERE {_CATALOGS}.complete"]
    if connection.dialect.name != "sqlite":
        statements.append(f"COMMENT ON VIEW {name} IS {_quoted(meaning)}")
        statements += [
            f'COMMENT ON COLUMN {name}."{key}" IS {_quoted(text)}' for key, text in comments.items()
        ]
    connection.exec_driver_sql(";".join(statements), execution_options={"no_parameters": True})


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
