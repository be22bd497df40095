"""DuckDB, the embedded default."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import sqlalchemy as sa

from trajcat.db.backends.base import ONLY_READS, Busy, Database, Query, native
from trajcat.errors import DatabaseError, InputError

_BATCH_ROWS = 122_880  # one of DuckDB's row groups
_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)
_SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False}
# The default limit is most of the machine, which a long scan or load fills with cache. Larger work spills to disk.
_READER_SETTINGS = _SETTINGS | {"memory_limit": "1GB", "enable_external_access": False}
_WRITER_SETTINGS = _SETTINGS | {"memory_limit": "256MB"}


class DuckDB(Database):
    driver_errors = (duckdb.Error,)
    orders_by_commit = True

    def __init__(self, path: Path, write: bool) -> None:
        settings = {"read_only": not write, "config": dict(_WRITER_SETTINGS if write else _READER_SETTINGS)}
        url = sa.URL.create("duckdb", database=str(path.absolute()))
        super().__init__(str(path), sa.create_engine(url, connect_args=settings, poolclass=sa.QueuePool))
        # In a notebook or under `python -c`, DuckDB would draw its own bar on standard output.
        sa.event.listen(
            self.engine, "connect", lambda driver, _: driver.execute("SET enable_progress_bar = false")
        )

    def load(self, connection: sa.Connection, table: sa.Table, catalog_id: int, rows: pa.Table) -> None:
        native(connection).register("incoming_rows", rows)
        connection.exec_driver_sql(
            f"INSERT INTO {table.name} BY NAME SELECT {catalog_id:d} AS catalog_id, * FROM incoming_rows"
        )
        native(connection).unregister("incoming_rows")

    def lock(self, connection: sa.Connection, key: str, shared: bool = False) -> None:
        """A writer has the whole file to itself."""

    def table_names(self, connection: sa.Connection) -> set[str]:
        return set(connection.exec_driver_sql("SELECT table_name FROM information_schema.tables").scalars())

    @contextmanager
    def _execute(self, connection: sa.Connection, query: Query) -> Iterator[pa.RecordBatchReader]:
        if isinstance(query, str):
            statements = native(connection).extract_statements(query)
            if len(statements) != 1 or statements[0].type not in _READING:
                raise InputError(ONLY_READS)
            result = native(connection).sql(query)
        else:
            compiled = query.compile(connection, compile_kwargs={"render_postcompile": True})
            values = compiled.params
            result = native(connection).sql(
                str(compiled), params=[values[name] for name in compiled.positiontup or ()]
            )
        with result.to_arrow_reader(_BATCH_ROWS) as batches:  # an open reader would block the connection
            yield batches

    def explain(self, error: BaseException) -> DatabaseError:
        text = str(error)
        if "Could not set lock" in text or "different configuration" in text:
            return Busy(
                f"{self.label} is held by another process or connection, and DuckDB shares no file with a writer.\n"
                "Close the other or wait for it; to query during a run, use PostgreSQL."
            )
        if any(os.strerror(code) in text for code in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)):
            return self._full()
        return super().explain(error)
