"""The statements of a migration that differ between databases."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from alembic import op


def create_rows_table(name: str, *columns: sa.Column[Any]) -> None:
    """A table of catalogs' rows, in which one catalog's are quick to find and to remove."""
    dialect = op.get_bind().dialect.name
    options: dict[str, Any] = {}
    if dialect == "postgresql":
        options["postgresql_partition_by"] = "LIST (catalog_id)"
    op.create_table(name, sa.Column("catalog_id", sa.BigInteger), *columns, **options)
    if dialect == "sqlite":
        op.create_index(f"{name}_by_catalog", name, ["catalog_id"])
    if dialect == "postgresql":
        # With no index at all, the planner reads every partition for a view's `catalog = '...'`.
        op.create_index(f"{name}_by_catalog", name, ["catalog_id"], postgresql_using="brin")


def create_view(name: str, query: sa.Select[Any], meaning: str, comments: Mapping[str, str]) -> None:
    """A view, with a comment on it and on each column where the database has comments."""
    connection = op.get_bind()
    statements = [f"CREATE VIEW {name} AS {query.compile(connection)}"]
    if connection.dialect.name != "sqlite":
        subjects = {f"VIEW {name}": meaning} | {
            f'COLUMN {name}."{key}"': text for key, text in comments.items()
        }
        statements += [f"COMMENT ON {subject} IS {_quoted(text)}" for subject, text in subjects.items()]
    connection.exec_driver_sql(";".join(statements), execution_options={"no_parameters": True})


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
