"""All that a database holds, finished or not, with the room that each takes."""

import pyarrow as pa
import sqlalchemy as sa

from trajcat.columns.catalogs import CATALOGS
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.store import LAST_CHUNK


def published(database: Database) -> pa.Table:
    view = schema.views[CATALOGS.name]
    return database.read_arrow(sa.select(view).order_by(view.c.catalog))


def inventory(database: Database) -> pa.Table:
    """The columns of `catalogs`, and more. An unfinished catalog's counts are those of its chunks so far."""
    catalogs, chunks = schema.catalogs.c, schema.chunks.c
    counts = {
        name: sa.cast(sa.func.coalesce(sa.func.sum(chunks[name]), 0), sa.BigInteger) for name in schema.COUNTS
    }
    query = (
        sa.select(
            *(counts[name].label(name) if name in counts else catalogs[name] for name in CATALOGS.names),
            catalogs.complete,
            sa.func.count(chunks.chunk).label("stored_chunk_count"),
            catalogs.chunk_count,
            catalogs.id,
        )
        .select_from(
            schema.catalogs.outerjoin(
                schema.chunks, (chunks.catalog_id == catalogs.id) & (chunks.chunk != LAST_CHUNK)
            )
        )
        .group_by(*catalogs)
    )
    rows = database.read_arrow(query).sort_by([("catalog", "ascending"), ("complete", "descending")])
    sizes = database.catalog_bytes()
    size_bytes = pa.array([sizes[each] for each in rows["id"].to_pylist()], pa.int64())
    return rows.append_column("size_bytes", size_bytes).drop_columns("id")
