"""The first schema."""

import sqlalchemy as sa
from alembic import op

from trajcat.db import schema
from trajcat.db.migrations.ddl import create_rows_table, create_view
from trajcat.db.registry import TABLES

revision = "0001"
down_revision = None


def upgrade() -> None:
    schema.metadata.create_all(op.get_bind(), [schema.catalogs, schema.chunks], checkfirst=False)
    for rows in schema.stored.values():
        create_rows_table(rows.name, *(sa.Column(c.name, c.type) for c in list(rows.c)[1:]))
    for name, table in TABLES.items():
        create_view(name, table.meaning, {c.name: schema.comment(c) for c in schema.view_columns(table)})
