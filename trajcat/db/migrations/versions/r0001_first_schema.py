"""The first schema."""

import sqlalchemy as sa
from alembic import op

from trajcat.db import schema

revision = "0001"
down_revision = None


def upgrade() -> None:
    connection = op.get_bind()
    schema.metadata.create_all(connection, checkfirst=False)
    catalogs = schema.catalogs
    for name, view in schema.views.items():
        rows = schema.stored.get(name, catalogs)
        query = sa.select(*((rows if c.name in rows.c else catalogs).c[c.name] for c in view.c))
        if rows is not catalogs:
            query = query.join_from(rows, catalogs, rows.c.catalog_id == catalogs.c.id)
        op.execute(f"CREATE VIEW {name} AS {query.where(catalogs.c.complete).compile(connection)}")
