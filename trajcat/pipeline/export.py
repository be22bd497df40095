"""A stored table as a file."""

from pathlib import Path

import sqlalchemy as sa

from trajcat import options as o
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError, blaming, unknown_name
from trajcat.exports.files import format_of, replacing
from trajcat.exports.formats import ASTROPY_FORMATS, TABLE_FORMATS, writer_of
from trajcat.pipeline.engine.progress import progress
from trajcat.products import PRODUCTS
from trajcat.remarks import remark

MAX_ASTROPY_ROWS = 1_000_000  # astropy holds a whole table in memory, and its text a few times over


def export_table(database: Database, catalog: Catalog, table: str, path: Path) -> int:
    """Write one of a catalog's tables to a file, and count its rows."""
    ending = format_of(path, TABLE_FORMATS, o.FILE)
    tables = (catalog.kind, *PRODUCTS[catalog.kind].other_tables)
    if table not in schema.stored:
        with blaming(o.TABLE):
            raise unknown_name("table", table, tables)
    if table not in tables:
        remark(
            f"A catalog of {catalog.kind} has no {table}, so the file has no rows. It has: {', '.join(tables)}."
        )
    rows = catalog.rows(table)
    total = int(database.scalar(rows.with_only_columns(sa.func.count())))
    if ending in ASTROPY_FORMATS and total > MAX_ASTROPY_ROWS:
        raise InputError(
            f"The table has {total:,} rows, and the limit for {ending} is {MAX_ASTROPY_ROWS:,}. "
            "Write .parquet or .csv, which have none.",
            option=o.FILE,
        )
    writer = writer_of(ending)
    # The view's join would shuffle the rows; read alone, they come in the order in which they were loaded.
    own = rows.selected_columns
    identity = {"catalog": catalog.catalog, "origin": catalog.origin, "target": catalog.target}
    rows = rows.with_only_columns(
        *(
            own[c.name] if c.name in own else sa.literal(identity[c.name]).label(c.name)
            for c in schema.views[table].c
            if c.name in own or c.name in identity
        )
    )
    with replacing(path) as draft, draft.open("wb") as file, database.stream(rows) as batches:
        counted = progress(batches, total, f"Writing {path.name}", len)
        writer(batches.schema, counted, file)
    return total
