"""Alembic migrations. A database is brought up to date whenever trajcat opens it."""

from pathlib import Path

import sqlalchemy as sa

# Alembic is slow to import, so it is asked only when a database's revision is not the last of these.
REVISIONS = ("0001",)


def upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, "head")
