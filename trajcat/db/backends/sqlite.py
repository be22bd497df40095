"""SQLite: one file that any tool can read, also while it fills."""

import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, cast

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import DATETIME

from trajcat.db.backends.base import ONLY_READS, Busy, Database, Query, native, reading_verb
from trajcat.db.backends.results import BATCH_ROWS, TIMESTAMP, declared_types, from_rows
from trajcat.errors import DatabaseError, InputError

WAIT_S = 60.0  # for another writer's transaction

# Dates are text. Without idle zeros they still sort, and launch_date <= '2026-10-31' includes that day.
_IDLE_ZEROS = r"( 00:00:00)?\.000000$"
_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?")
_DECLARED = {
    "DOUBLE": pa.float64(),
    "SMALLINT": pa.int16(),
    "BIGINT": pa.int64(),
    "TEXT": pa.string(),
    "DATETIME": TIMESTAMP,
    "BOOLEAN": pa.bool_(),
}


class _Timestamp(DATETIME):
    def bind_processor(self, dialect: sa.Dialect) -> Callable[[date | None], str | None]:
        return lambda value: None if value is None else _date_texts(pa.array([value]))[0].as_py()


class _Snapshot(sqlite3.Connection):
    """A reader's connection. Its one transaction never ends, so that all its queries see the same rows."""

    def commit(self) -> None:
        pass

    def rollback(self) -> None:
        pass


class SQLite(Database):
    driver_errors = (sqlite3.Error,)

    def __init__(self, path: Path, write: bool) -> None:
        self._path, self._write = path.resolve(), write
        pool = sa.QueuePool if write else sa.StaticPool
        engine = sa.create_engine("sqlite://", creator=self._connect, poolclass=pool)
        engine.dialect.colspecs = {**engine.dialect.colspecs, sa.DateTime: _Timestamp}
        super().__init__(str(path), engine)

    def _connect(self) -> sqlite3.Connection:
        # Even a reader keeps a shared index beside the file. Where it cannot, it reads the file as it lies.
        frozen = not (os.access(self._path.parent, os.W_OK) or Path(f"{self._path}-wal").exists())
        mode = "mode=rwc" if self._write else "immutable=1" if frozen else "mode=rw"
        connection = sqlite3.connect(
            f"{self._path.as_uri()}?{mode}",
            timeout=WAIT_S,
            isolation_level="IMMEDIATE",
            check_same_thread=False,
            factory=sqlite3.Connection if self._write else _Snapshot,
            uri=True,
        )
        connection.set_progress_handler(lambda: None, 1_000_000)  # Python sees a Ctrl-C only while it runs
        connection.execute("PRAGMA secure_delete = OFF")
        if not self._write:
            connection.executescript("PRAGMA query_only = ON; BEGIN")
        while self._write and not connection.execute("PRAGMA page_count").fetchone()[0]:
            try:
                connection.execute("PRAGMA page_size = 16384")
                connection.execute("PRAGMA journal_mode = WAL")  # in which a writer blocks no reader
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:  # this statement does not wait by itself
                    raise
                time.sleep(0.05)
        return connection

    def load(self, connection: sa.Connection, table: sa.Table, catalog_id: int, rows: pa.Table) -> None:
        names = ", ".join(f'"{name}"' for name in rows.column_names)
        insert = f"INSERT INTO {table.name} (catalog_id, {names}) VALUES ({catalog_id:d}{', ?' * rows.num_columns})"
        for batch in rows.to_batches(BATCH_ROWS):
            native(connection).executemany(insert, zip(*map(_values, batch.columns), strict=True))

    def lock(self, connection: sa.Connection, key: str, shared: bool = False) -> None:
        """SQLite has one lock for all writing."""
        if not native(connection).in_transaction:
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    def table_names(self, connection: sa.Connection) -> set[str]:
        return set(connection.exec_driver_sql("SELECT tbl_name FROM sqlite_master").scalars())

    @contextmanager
    def _execute(self, connection: sa.Connection, query: Query) -> Iterator[pa.RecordBatchReader]:
        if not isinstance(query, str):
            with connection.execute(cast(sa.Executable, query)) as result:
                # The cursor's own rows: Arrow converts dates and flags far faster than SQLAlchemy.
                yield from_rows(list(result.keys()), declared_types(query), result.cursor.fetchmany)
            return
        declared = [] if reading_verb(query) == "explain" else self._declared_types(native(connection), query)
        with closing(native(connection).execute(query)) as cursor:
            names = [column[0] for column in cursor.description]
            ahead = [cursor.fetchmany(BATCH_ROWS)]
            types = [
                kind or (TIMESTAMP if _are_dates([row[place] for row in ahead[0]]) else None)
                for place, kind in enumerate(declared or [None] * len(names))
            ]
            yield from_rows(names, types, lambda count: ahead.pop() if ahead else cursor.fetchmany(count))

    def _declared_types(self, connection: sqlite3.Connection, query: str) -> list[pa.DataType | None]:
        """The types of a query's columns. Only a view tells them, and only one SELECT can be a view."""
        connection.execute("PRAGMA query_only = OFF")
        try:
            connection.execute(f"CREATE TEMP VIEW users_query AS {query}")
            return [
                _DECLARED.get(column[2]) for column in connection.execute("PRAGMA table_info(users_query)")
            ]
        except sqlite3.ProgrammingError:
            raise InputError(ONLY_READS) from None
        finally:
            with suppress(sqlite3.Error):
                connection.execute("DROP VIEW temp.users_query")
            connection.execute(f"PRAGMA query_only = {not self._write}")

    def explain(self, error: BaseException) -> DatabaseError:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_INTERRUPT":
            raise KeyboardInterrupt from None
        if name.startswith("SQLITE_BUSY"):
            return Busy(
                f"{self.label} is held by another process, and SQLite takes one writer at a time.\n"
                "Close the other or wait for it; for several writers, use PostgreSQL."
            )
        if name in ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE"):
            return self._full()
        return super().explain(error)


def _values(column: pa.Array) -> list[Any]:
    if column.type == TIMESTAMP:
        column = _date_texts(column)
    elif column.type == pa.bool_():
        column = column.cast(pa.int8())  # the driver looks for an adapter for each bool
    # NumPy makes Python's numbers fastest. It turns NULL into NaN, which SQLite turns back.
    exact = column.null_count and not pa.types.is_floating(column.type)
    values: list[Any] = column.to_pylist() if exact else column.to_numpy(zero_copy_only=False).tolist()
    return values


def _date_texts(dates: pa.Array) -> pa.Array:
    distinct = dates.cast(TIMESTAMP).dictionary_encode()
    return pc.replace_substring_regex(distinct.dictionary.cast(pa.string()), _IDLE_ZEROS, "").take(
        distinct.indices
    )


def _are_dates(values: list[Any]) -> bool:
    given = [value for value in values if value is not None]
    return bool(given) and all(isinstance(value, str) and _DATE.fullmatch(value) for value in given)
