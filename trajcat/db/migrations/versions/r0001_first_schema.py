"""The first schema."""

import sqlalchemy as sa
from alembic import op

from trajcat.db import schema
from trajcat.db.migrations.ddl import create_rows_table, create_view
from trajcat.db.registry import TABLES

revision = "0001"
down_revision = None


def upgrade() -> None:
    catalogs = schema.catalogs
    schema.metadata.create_all(op.get_bind(), [catalogs, schema.chunks], checkfirst=False)
    for rows in schema.stored.values():
        create_rows_table(rows.name, *(sa.Column(c.name, c.type) for c in list(rows.c)[1:]))
    for name, table in TABLES.items():
        rows = schema.stored.get(name, catalogs)
        comments = {column.name: schema.comment(column) for column in schema.view_columns(table)}
        query = sa.select(*((rows if key in rows.c else catalogs).c[key] for key in comments))
        if rows is not catalogs:
            query = query.join_from(rows, catalogs, rows.c.catalog_id == catalogs.c.id)
        create_view(name, query.where(catalogs.c.complete), table.meaning, comments)
