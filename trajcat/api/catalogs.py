"""Making, listing, querying, exporting, deleting and compacting catalogs.

The kernel is imported only by `generate`, so that reading a database does not wait for Numba.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

from trajcat.api.arguments import DatesArg, NumbersArg, PathArg, PathsArg, RangeArg, without
from trajcat.db import schema, store
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.db.faults import Busy, patiently, rereading
from trajcat.db.footprint import show_bytes
from trajcat.db.inventory import inventory
from trajcat.db.summary import best_transfers
from trajcat.flows.guest import as_guest
from trajcat.pipeline.export import export_table

log = logging.getLogger(__name__)


def generate(
    target: str,
    year: int | str | None = None,
    *,
    launch: DatesArg | None = None,
    flight: RangeArg | None = None,
    name: str | None = None,
    step: float = 1.0,
    flight_step: float = 1.0,
    max_c3: float | None = None,
    c3_levels: NumbersArg | None = None,
    revolutions: int = 0,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
    replace: bool = False,
    prefect: bool = False,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Store a catalog of a year's opportunity, or of given ranges. Returns the best transfers of each type."""
    options = without(locals(), "replace", "prefect", "db")
    from trajcat.pipeline.catalog import CatalogRequest
    from trajcat.pipeline.jobs import build, reading

    job = CatalogRequest.parse(**options).prepare()
    with open_database(db, "create") as database:
        if prefect:
            with as_guest():
                from trajcat.flows.catalog import run_catalog

                run_catalog(database, job, replace)
        else:
            build(database, job, replace)
        with reading(database, job) as (reader, catalog):
            return best_transfers(reader, catalog)


@rereading
def catalogs(*, all: bool = False, db: PathArg | None = None) -> pd.DataFrame:
    """The complete catalogs, with what made each. `all` adds the unfinished ones, and the size of each."""
    view = schema.views["catalogs"]
    with open_database(db) as database:
        return inventory(database) if all else database.read(sa.select(view).order_by(view.c.catalog))


@rereading
def query(query: str, *, db: PathArg | None = None) -> pd.DataFrame:
    """The result of one SQL query, which may only read."""
    with open_database(db) as database:
        return database.read(query)


sql = query


@contextmanager
def query_batches(query: str, *, db: PathArg | None = None) -> Iterator[pa.RecordBatchReader]:
    """As `query`, for a result too large to hold."""
    with open_database(db) as database, database.stream(query) as batches:
        yield batches


@rereading
def export(name: str, file: PathArg, *, table: str | None = None, db: PathArg | None = None) -> pd.DataFrame:
    """Write a catalog's rows, or one of its other tables, to a .csv or .parquet file."""
    with open_database(db) as database:
        catalog = find_catalog(database, name)
        table = table or catalog.kind
        row_count = export_table(database, catalog, table, Path(file).expanduser())
    return pd.DataFrame([{"catalog": name, "table": table, "file": str(file), "row_count": row_count}])


def delete(name: str, *, unfinished: bool = False, db: PathArg | None = None) -> pd.DataFrame:
    """Remove a catalog and all its rows. With `unfinished`, a complete one of that name stays."""
    with open_database(db, "write") as database:
        row_count = patiently(lambda: store.delete(database, name, unfinished), Busy)
    log.info("Deleted %s.", f"the unfinished {name}" if unfinished else name)
    return pd.DataFrame([{"catalog": name, "row_count": row_count}])


def compact(*, db: PathArg | None = None) -> pd.DataFrame:
    """Give back the room of removed rows. A DuckDB file also takes the format that DuckDB 1.4 can open."""
    with open_database(db, "write") as database:
        before = database.size_bytes()
        patiently(database.compact, Busy)
        after = database.size_bytes()
    log.info("Compacted %s from %s to %s.", database.label, show_bytes(before), show_bytes(after))
    return pd.DataFrame(
        [{"database": database.label, "size_bytes": after, "freed_bytes": max(before - after, 0)}]
    )
