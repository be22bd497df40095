"""Loading PostgreSQL and SQLite, and deleting a large catalog."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from benchmarks.harness import Figure, seconds
from tests.databases import Postgres
from trajcat.columns.transfers import TRANSFERS
from trajcat.db import store
from trajcat.db.backends.postgresql.copy_format import copy_blocks
from trajcat.db.connect import open_database
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.transfers.request import CatalogRequest

TWO_MILLION = {"target": "mars", "launch": "2026-01-01..2031-06-23", "flight": "60..1059"}


def measure() -> Iterator[Figure]:
    job = prepare(CatalogRequest(**TWO_MILLION))
    chunks = [job.solve(index) for index in range(job.recipe.chunk_count)]
    millions = sum(len(chunk.tables["transfers"]) for chunk in chunks) / 1e6

    def load(db: str) -> None:
        with open_database(db, "write") as database:
            draft = store.begin(database, job.recipe, replace=False)
            for index, chunk in enumerate(chunks):
                store.store_chunk(database, draft.id, index, chunk)
            store.publish(database, draft.id)

    def delete(db: str) -> None:
        with open_database(db, "write") as database:
            store.delete(database, job.recipe.catalog)

    # The bare COPY is spared the encoding: its bytes are ready before the clock starts.
    encoded = [list(copy_blocks(chunk.tables["transfers"])) for chunk in chunks]

    def bare_copy() -> None:
        with connection.transaction():
            for blocks in encoded:
                with connection.cursor().copy("COPY bare FROM STDIN (FORMAT BINARY)") as copy:
                    for block in blocks:
                        copy.write(block)

    with Postgres("max_wal_size=4GB") as server, open_database(url := server.new_database(), "create"):
        connection = psycopg.connect(url, autocommit=True)
        connection.execute(f"CREATE TABLE bare AS SELECT {', '.join(TRANSFERS.names)} FROM transfers")
        rounds = []
        for _ in range(3):
            connection.execute("CHECKPOINT")
            ours = seconds(lambda: load(url)), seconds(lambda: delete(url))
            connection.execute("CHECKPOINT")
            rounds.append((*ours, seconds(bare_copy)))
            connection.execute("TRUNCATE bare")
        connection.close()
    load_s, delete_s, bare_s = map(min, zip(*rounds, strict=True))
    yield Figure("A PostgreSQL load against a bare binary `COPY`", load_s / bare_s, "×", at_most=1.3)
    yield Figure("Its rate", millions / load_s, "million rows/s")
    yield Figure(f"Deleting those {millions:.0f} million rows", delete_s, "s")

    with TemporaryDirectory() as folder, open_database(path := str(Path(folder, "a.sqlite")), "create"):
        yield Figure("A SQLite load", millions / seconds(lambda: load(path)), "million rows/s")
