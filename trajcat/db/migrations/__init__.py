"""Alembic migrations. They run in one transaction, and are the only code that knows an earlier schema."""

from pathlib import Path

import sqlalchemy as sa

from trajcat.columns.registry import TABLES
from trajcat.db import schema
from trajcat.db.migrations import rights
from trajcat.db.text import execute, holds_any_letter, quoted, spelled_out

# Alembic is slow to import, so it is asked only when a database's revision is not the last of these.
REVISIONS = ("0001", "0002", "0003")
SCRIPTS = Path(__file__).parent


def upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    with rights.passed_on(connection):
        command.upgrade(config, "head")
    if connection.dialect.name != "sqlite":
        _comment_views(connection)


def _comment_views(connection: sa.Connection) -> None:
    """From the registry rather than from a migration, so that better wording needs none."""
    comments = {}
    for name, table in TABLES.items():
        comments[f"VIEW {name}"] = table.meaning
        comments |= {f'COLUMN {name}."{c.name}"': schema.comment(c) for c in schema.view_columns(table)}
    if not holds_any_letter(connection):
        comments = {what: spelled_out(text) for what, text in comments.items()}
    statements = (f"COMMENT ON {what} IS {quoted(text)}" for what, text in comments.items())
    execute(connection, ";".join(statements))
