"""A stored table as a file."""

from pathlib import Path
from typing import Any

import sqlalchemy as sa

from trajcat.columns.catalogs import IDENTITY
from trajcat.columns.registry import TABLES
from trajcat.columns.transfers import DERIVED
from trajcat.columns.types import Table
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.derived import with_derived
from trajcat.errors import blaming, unknown_name
from trajcat.exports.files import replacing
from trajcat.exports.formats import require_room, writer_of
from trajcat.pipeline.engine.progress import progress
from trajcat.products import PRODUCTS
from trajcat.remarks import remark
from trajcat.spelling import o


def export_table(database: Database, catalog: Catalog, table: str, path: Path) -> int:
    """Write one of a catalog's tables to a file, and count its rows."""
    tables = (catalog.kind, *PRODUCTS[catalog.kind].other_tables)
    if table not in schema.stored:
        with blaming(o.table):
            raise unknown_name("table", table, tables)
    if table not in tables:
        remark(
            f"A catalog of {catalog.kind} has no {table}, so the file has no rows. It has: {', '.join(tables)}."
        )
    total = int(database.scalar(catalog.rows(table).with_only_columns(sa.func.count())))
    require_room(path, total, o.file)
    writer, rows = writer_of(path.suffix.lower()), _as_in_its_view(catalog, TABLES[table])
    with replacing(path) as draft, draft.open("wb") as file, database.stream(rows) as batches:
        counted = progress(batches, total, f"Writing {path.name}", len)
        writer(batches.schema, counted, file)
    return total


def _as_in_its_view(catalog: Catalog, table: Table) -> sa.Select[*tuple[Any, ...]]:
    """The view's join would shuffle the rows; read alone, they come in the order in which they were loaded."""
    rows = catalog.rows(table.name)
    if table.derived == DERIVED:
        rows = with_derived(catalog, rows)
    lacking = (each.name for each in IDENTITY if each.name not in table.names)
    named = rows.add_columns(
        *(sa.literal(getattr(catalog, name), sa.Text).label(name) for name in lacking)
    ).subquery()
    return sa.select(
        *(
            sa.literal_column(column.sql, sa.Text).label(column.name) if column.sql else named.c[column.name]
            for column in schema.view_columns(table)
        )
    ).select_from(named)
