"""A catalog's life: begun unseen, filled chunk by chunk, published in one transaction, deleted."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

import pyarrow as pa
import sqlalchemy as sa

from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, Recipe, select_catalogs
from trajcat.errors import InputError, unknown_name

Tables = Mapping[str, pa.Table]  # rows by the name of their table


@dataclass(frozen=True)
class Chunk:
    tables: Tables
    cell_count: int
    unsolved_count: int = 0


@dataclass(frozen=True)
class Draft:
    """A catalog that is not yet visible, and the chunks that it lacks."""

    id: int
    missing: list[int]


def begin(database: Database, recipe: Recipe, replace: bool) -> Draft | None:
    """Start a draft, or take up one that was cut short. None means that the catalog is already there."""
    with database.transaction() as connection:
        namesakes = _named(connection, recipe.catalog)
        for old in namesakes:
            if old.complete and not replace:
                if changes := recipe.changes_from(old):
                    raise InputError(
                        f"{recipe.catalog} is already stored, made otherwise: {'; '.join(changes)}.\n"
                        "Give --replace to rebuild it, or choose another --name."
                    )
                return None

        draft_id = None
        for old in namesakes:
            if not old.complete:
                same_steps = (old.trajcat_version, old.chunk_count) == (
                    recipe.trajcat_version,
                    recipe.chunk_count,
                )
                if same_steps and not recipe.changes_from(old):
                    draft_id = old.id
                else:
                    _remove(database, connection, old.id)
        if draft_id is None:
            draft_id = secrets.randbits(
                53
            )  # never reused, so a stray worker cannot write into a newer catalog
            connection.execute(schema.catalogs.insert().values(id=draft_id, complete=False, **asdict(recipe)))
        chunks = schema.chunks.c
        done = set(connection.scalars(sa.select(chunks.chunk).where(chunks.catalog_id == draft_id)))
    return Draft(draft_id, [index for index in range(recipe.chunk_count) if index not in done])


def store_chunk(database: Database, draft_id: int, index: int, chunk: Chunk) -> None:
    """Load a chunk, unless it is there already."""
    chunks = schema.chunks
    with database.transaction() as connection:
        if connection.scalar(sa.select(1).where(chunks.c.catalog_id == draft_id, chunks.c.chunk == index)):
            return
        counts = {"cell_count": chunk.cell_count, "unsolved_count": chunk.unsolved_count}
        connection.execute(chunks.insert().values(catalog_id=draft_id, chunk=index, **counts))
        _load(database, connection, draft_id, chunk.tables)


def publish(database: Database, draft_id: int, last_tables: Tables) -> None:
    """Add the last rows, and show the draft in place of any catalog of its name."""
    catalogs, chunks = schema.catalogs, schema.chunks
    with database.transaction() as connection:
        [draft] = select_catalogs(connection, catalogs.c.id == draft_id)
        _load(database, connection, draft_id, last_tables)
        totals = sa.select(sa.func.sum(chunks.c.cell_count), sa.func.sum(chunks.c.unsolved_count))
        cells, unsolved = connection.execute(totals.where(chunks.c.catalog_id == draft_id)).one()
        rows = connection.scalar(
            sa.select(sa.func.count()).where(schema.stored[draft.kind].c.catalog_id == draft_id)
        )
        connection.execute(
            catalogs.update()
            .where(catalogs.c.id == draft_id)
            .values(
                complete=True,
                cell_count=int(cells or 0),
                unsolved_count=int(unsolved or 0),
                row_count=rows,
                created_utc=datetime.now(UTC).replace(tzinfo=None, microsecond=0),
            )
        )
        for old in _named(connection, draft.catalog):
            if old.id != draft_id:
                _remove(database, connection, old.id)


def attach(database: Database, catalog: Catalog, table: str, rows: pa.Table, **key: object) -> None:
    """Add rows to a complete catalog, in place of those it has with the same values of `key`."""
    stored = schema.stored[table]
    same_key = [stored.c[name] == value for name, value in key.items()]
    with database.transaction() as connection:
        connection.execute(stored.delete().where(stored.c.catalog_id == catalog.id, *same_key))
        _load(database, connection, catalog.id, {table: rows})


def delete(database: Database, name: str) -> list[Catalog]:
    """Remove a catalog with all its rows, and any unfinished draft of that name."""
    with database.transaction() as connection:
        namesakes = _named(connection, name)
        if not namesakes:
            raise unknown_name(
                "catalog", name, {found.catalog: None for found in select_catalogs(connection)}
            )
        for catalog in namesakes:
            _remove(database, connection, catalog.id)
    return namesakes


def _named(connection: sa.Connection, name: str) -> list[Catalog]:
    return select_catalogs(connection, schema.catalogs.c.catalog == name)


def _load(database: Database, connection: sa.Connection, catalog_id: int, tables: Tables) -> None:
    for name, rows in tables.items():
        if rows.num_rows:
            database.load(connection, schema.stored[name], catalog_id, rows)


def _remove(database: Database, connection: sa.Connection, catalog_id: int) -> None:
    for table in (*schema.stored.values(), schema.chunks):
        database.remove_rows(connection, table, catalog_id)
    connection.execute(schema.catalogs.delete().where(schema.catalogs.c.id == catalog_id))
