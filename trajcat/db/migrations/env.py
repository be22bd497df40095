"""Runs the migrations in the caller's transaction, so that a failed one leaves no trace."""

import duckdb_sqlalchemy.alembic_impl  # noqa: F401 (registers the dialect with Alembic)
from alembic import context

from trajcat.db.schema import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
