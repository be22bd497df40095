"""Alembic migrations. A database is brought up to date whenever trajcat opens it."""

from pathlib import Path

import sqlalchemy as sa

from trajcat.db import schema
from trajcat.db.registry import TABLES

# Alembic is slow to import, so it is asked only when a database's revision is not the last of these.
REVISIONS = ("0001",)


def upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")
    if connection.dialect.name != "sqlite":
        _comment_views(connection)


def _comment_views(connection: sa.Connection) -> None:
    """From the registry rather than from a migration, so that better wording needs none."""
    comments = {}
    for name, table in TABLES.items():
        comments[f"VIEW {name}"] = table.meaning
        comments |= {f'COLUMN {name}."{c.name}"': schema.comment(c) for c in schema.view_columns(table)}
    statements = (f"COMMENT ON {what} IS {_quoted(text)}" for what, text in comments.items())
    connection.exec_driver_sql(";".join(statements), execution_options={"no_parameters": True})


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
