"""SQLite: one file that any tool can read, also while it fills."""

import logging
import os
import re
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, cast

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import DATETIME

from trajcat.columns.registry import COLUMNS
from trajcat.db import files, schema
from trajcat.db.backends.base import ONLY_READS, Database, OneTransaction, Query, native, reading_verb
from trajcat.db.backends.file import NEARLY_FULL_BYTES, FileDatabase
from trajcat.db.backends.results import BATCH_ROWS, TIMESTAMP, declared_types, from_rows
from trajcat.db.faults import Busy, ChangedWhileRead, NoRightToWrite
from trajcat.db.text import identifier
from trajcat.errors import DatabaseError, InputError
from trajcat.remarks import remark

WAIT_S = 5.0  # for another writer to commit anything
# Each carries a SQLite of its own. Two in one process cannot see each other's locks, and drop them.
_OTHER_SQLITES = ("apsw", "adbc_driver_sqlite", "pysqlite3", "sqlean")
_WAL_MARK = b"\2\2"  # the last bytes of the header of a file that keeps a write-ahead log
_LOG_BYTES_A_ROW, _MOST_DELETED_ROWS = 1000, 250_000  # several times what a row takes
log = logging.getLogger(__name__)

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


class _Snapshot(OneTransaction, sqlite3.Connection):
    pass


def require_one_library(path: Path) -> None:
    others = [name for name in _OTHER_SQLITES if name in sys.modules and name != sqlite3.__name__]
    if others and files.descriptors(path):
        raise DatabaseError(
            f"{path} is open in this process, perhaps through {others[0]}, which cannot share it safely with "
            "Python's sqlite3.\nClose that connection first."
        )


class SQLite(FileDatabase):
    driver_errors = (sqlite3.Error,)

    def __init__(self, path: Path, write: bool) -> None:
        self._has_waited = False
        pool = sa.QueuePool if write else sa.StaticPool
        engine = sa.create_engine("sqlite://", creator=self._connect, poolclass=pool)
        engine.dialect.colspecs = {**engine.dialect.colspecs, sa.DateTime: _Timestamp}
        super().__init__(path, engine, write)
        self._log_path = Path(f"{self.path}-wal")
        self._may_write = write or all(os.access(each, os.W_OK) for each in (self.path, self.path.parent))
        may_lock = write or (self._may_write and self.disk_free_bytes() >= NEARLY_FULL_BYTES)
        self._unlocked_since = None if may_lock else self._state_at_rest()

    def _state_at_rest(self) -> tuple[int, ...] | None:
        """The state of a file that must be read without a lock; None if it can be locked.

        The locks are in a file beside the log, and both are there only while the database is in use. A reader who
        may not write, or has a full disk, cannot make them, or would leave ones that shut the owner out. So it
        reads the file as it lies, and checks after each read that nothing has changed.
        """
        if not files.header(self.path).endswith(_WAL_MARK):
            return None
        state, modified_s = self._state(), self.path.stat().st_mtime
        tick_s = 2.0 if modified_s.is_integer() else 0.02  # a write within one tick would not show
        time.sleep(min(max(modified_s + tick_s - time.time(), 0), tick_s))
        return None if self._log_path.exists() else state

    def _state(self) -> tuple[int, ...]:
        status = self.path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _require_unchanged(self) -> None:
        if self._unlocked_since and self._unlocked_since != self._state():
            raise ChangedWhileRead(
                f"{self.label} changed while it was read, and a reader who may not write there cannot lock it.\n"
                "Give the command again."
            )

    def _reader(self) -> Database:
        return SQLite(Path(self.label), write=False)

    def _connect(self) -> sqlite3.Connection:
        mode = "mode=rwc" if self._write else "immutable=1" if self._unlocked_since else "mode=rw"
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?{mode}",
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
        names = ", ".join(map(identifier, rows.column_names))
        insert = f"INSERT INTO {table.name} (catalog_id, {names}) VALUES ({catalog_id:d}{', ?' * rows.num_columns})"
        for batch in rows.to_batches(BATCH_ROWS):
            native(connection).executemany(insert, zip(*map(_values, batch.columns), strict=True))

    def lock(self, connection: sa.Connection, key: str, shared: bool = False) -> None:
        """SQLite has one lock for all writing. The wait goes on for as long as its holder keeps committing."""
        driver = native(connection)
        while not driver.in_transaction:
            before = driver.execute("PRAGMA data_version").fetchall()
            try:
                driver.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                is_busy = error.sqlite_errorname.startswith("SQLITE_BUSY")
                if not is_busy or before == driver.execute("PRAGMA data_version").fetchall():
                    raise
                if not self._has_waited:
                    log.warning("Taking turns with another writer of %s.", self.label)
                self._has_waited = True

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        try:
            with super().transaction() as connection:
                yield connection
        finally:
            self._require_unchanged()

    def size_bytes(self) -> int:
        return files.bytes_in(self.path, self._log_path)

    def _reusable_bytes(self) -> int:
        query = "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size"
        with self.transaction() as connection:
            return int(connection.exec_driver_sql(query).scalar_one())

    def remove_rows(self, connection: sa.Connection, table: sa.Table, catalog_id: int) -> None:
        """No view shows rows whose catalog is gone, and `sweep` deletes them."""

    def sweep(self) -> None:
        """A part at a time. Deleting rows writes as much to the log as they take, and holds up other writers."""
        for table in schema.stored.values():
            for catalog_id in self._unowned(table):
                while self._delete_some(table, catalog_id):
                    pass
        super().sweep()

    def _unowned(self, table: sa.Table) -> list[int]:
        """Skips through the index from one catalog to the next, where DISTINCT would read all of it."""
        query = f"""
            WITH RECURSIVE owners(id) AS (
                SELECT min(catalog_id) FROM {table.name}
                UNION ALL
                SELECT (SELECT min(catalog_id) FROM {table.name} WHERE catalog_id > id) FROM owners WHERE id NOTNULL
            ) SELECT id FROM owners WHERE id NOTNULL AND id NOT IN (SELECT id FROM {schema.catalogs.name})"""
        with self.transaction() as connection:
            return list(connection.exec_driver_sql(query).scalars())

    def _delete_some(self, table: sa.Table, catalog_id: int) -> bool:
        """Whether more may be left."""
        room_bytes = self.disk_free_bytes() + files.bytes_in(self._log_path)
        count = min(max(room_bytes // _LOG_BYTES_A_ROW, 100), _MOST_DELETED_ROWS)
        some = f"SELECT rowid FROM {table.name} WHERE catalog_id = {catalog_id:d} LIMIT {count}"
        with self.transaction() as connection:
            self.lock(connection, "sweep")
            deleted = connection.exec_driver_sql(f"DELETE FROM {table.name} WHERE rowid IN ({some})").rowcount
        if deleted == count:  # so that the log's room is used again
            with self.transaction() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")
        return deleted == count

    def compact(self) -> None:
        self.sweep()
        with self.transaction() as connection:
            connection.exec_driver_sql("VACUUM")
            if connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar():
                remark(f"A reader is using {self.label}, so the file shrinks only when that has finished.")

    def copy_to(self, copy: Path) -> None:
        with self.transaction() as connection, closing(sqlite3.connect(copy)) as target:
            native(connection).backup(target)

    def table_names(self, connection: sa.Connection) -> set[str]:
        return set(connection.exec_driver_sql("SELECT tbl_name FROM sqlite_master").scalars())

    @contextmanager
    def _execute(self, connection: sa.Connection, query: Query) -> Iterator[pa.RecordBatchReader]:
        if not isinstance(query, str):
            with connection.execute(cast(sa.Executable, query)) as result:
                # The cursor's own rows: Arrow converts dates and flags far faster than SQLAlchemy.
                yield from_rows(
                    list(result.keys()), declared_types(query), partial(self.fetch_rows, result.cursor)
                )
            return
        declared = [] if reading_verb(query) == "explain" else self._declared_types(native(connection), query)
        with closing(native(connection).execute(query)) as cursor:
            names = [column[0] for column in cursor.description]
            ahead = [self.fetch_rows(cursor, BATCH_ROWS)]
            types = [
                kind or _undeclared_type(names[place], [row[place] for row in ahead[0]])
                for place, kind in enumerate(declared or [None] * len(names))
            ]
            yield from_rows(
                names, types, lambda count: ahead.pop() if ahead else self.fetch_rows(cursor, count)
            )

    def fetch_rows(self, cursor: Any, count: int) -> Sequence[Any]:
        rows: Sequence[Any] = cursor.fetchmany(count)
        self._require_unchanged()
        return rows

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
        self._require_unchanged()
        if name.startswith("SQLITE_BUSY"):
            return Busy(
                f"{self.label} is held by another process, or by an open transaction in this one.\n"
                "SQLite takes one writer at a time. Commit or close the other; for several writers, use PostgreSQL."
            )
        if not self._may_write and name.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY_")):
            return ChangedWhileRead(  # as a writer makes or removes its log
                f"{self.label} has a log beside it that only a user who may write there can take up.\n"
                "Give the command again. If that fails, have such a user open it once, as with trajcat catalogs."
            )
        if self._write and name.startswith("SQLITE_READONLY"):
            return NoRightToWrite(
                f"Cannot write to {self.label}: it is read-only, or its -wal or -shm file is. Change that."
            )
        if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return self._damaged(error)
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


def _undeclared_type(name: str, values: Sequence[Any]) -> pa.DataType | None:
    """SQLite declares none for a formula. With no value to tell it, a column of ours is known by its name."""
    if all(value is None for value in values) and name in COLUMNS and COLUMNS[name].kind == "text":
        return pa.string()
    return TIMESTAMP if _are_dates(values) else None


def _are_dates(values: Sequence[Any]) -> bool:
    given = [value for value in values if value is not None]
    return bool(given) and all(isinstance(value, str) and _DATE.fullmatch(value) for value in given)
