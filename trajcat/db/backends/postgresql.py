"""PostgreSQL, the shared database."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote

import psycopg
import pyarrow as pa
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict

from trajcat.db.backends import partitions
from trajcat.db.backends.base import ONLY_READS, Busy, Database, PassingFault, Query, native, reading_verb
from trajcat.db.backends.copy_format import copy_blocks
from trajcat.db.backends.results import TIMESTAMP, from_rows
from trajcat.errors import DatabaseError, InputError

# People type passwords unescaped, so one runs to the last @ before the options.
_USER_AND_PASSWORD = re.compile(r"([^:/?]*):((?:(?!\?\w+=).)*)@(.*)", re.DOTALL)
_TYPES = {
    "bool": pa.bool_(),
    "int2": pa.int16(),
    "int4": pa.int64(),
    "int8": pa.int64(),
    "float8": pa.float64(),
    "text": pa.string(),
    "timestamp": TIMESTAMP,
}
_TYPES_BY_OID = {psycopg.postgres.types[name].oid: kind for name, kind in _TYPES.items()}
_PASSING_STATES = ("08", "40", "53300", "55P03", "57P")  # lost, deadlocked, crowded, locked, shut down
_SESSION = """
SET extra_float_digits = 3; SET cursor_tuple_fraction = 1; SET synchronize_seqscans = off; SET DateStyle = ISO
"""
log = logging.getLogger(__name__)


class PostgreSQL(Database):
    driver_errors = (psycopg.Error,)

    def __init__(self, url: str, write: bool) -> None:
        self.shared_url = url
        self._settings = _settings(url)
        self._settings["application_name"] = partitions.WRITER if write else "trajcat"
        self._write = write
        self._snapshot: tuple[psycopg.Connection[Any], str] | None = None
        engine = sa.create_engine("postgresql+psycopg://", creator=self._connect, pool_pre_ping=True)
        if not write:
            sa.event.listen(engine, "begin", self._join_snapshot)
        user, host, port, name = (self._settings.get(key, "") for key in ("user", "host", "port", "dbname"))
        super().__init__(f"postgresql://{user}{user and '@'}{host}{port and ':'}{port}/{name}", engine)

    def _connect(self) -> psycopg.Connection[Any]:
        connection = psycopg.connect(**self._settings, prepare_threshold=None)
        connection.execute(_SESSION)
        connection.commit()
        connection.read_only = not self._write
        levels = psycopg.IsolationLevel
        connection.isolation_level = levels.READ_COMMITTED if self._write else levels.REPEATABLE_READ
        return connection

    def _join_snapshot(self, connection: sa.Connection) -> None:
        """All of a reader's queries see one moment, even if a catalog is replaced between two of them."""
        if self._snapshot is None:
            keeper = self._connect()
            keeper.execute("SET idle_in_transaction_session_timeout = 0")
            [(name,)] = keeper.execute("SELECT pg_export_snapshot()")
            self._snapshot = keeper, name
        native(connection).execute(f"SET TRANSACTION SNAPSHOT '{self._snapshot[1]}'")

    def close(self) -> None:
        if self._snapshot:
            self._snapshot[0].close()
        super().close()

    def load(self, connection: sa.Connection, table: sa.Table, catalog_id: int, rows: pa.Table) -> None:
        with self._aside() as aside:  # so that other writers do not wait for this whole load
            partition = partitions.provide(aside, table.name, catalog_id)
        names = ", ".join(f'"{name}"' for name in rows.column_names)
        statement = f"COPY {partition} ({names}) FROM STDIN (FORMAT BINARY)"
        with native(connection).cursor() as cursor, cursor.copy(statement) as copy:
            for block in copy_blocks(rows):
                copy.write(block)

    def lock(self, connection: sa.Connection, key: str, shared: bool = False) -> None:
        take = sa.func.pg_advisory_xact_lock_shared if shared else sa.func.pg_advisory_xact_lock
        connection.execute(sa.select(take(sa.func.hashtextextended(key, 0))))

    def remove_rows(self, connection: sa.Connection, table: sa.Table, catalog_id: int) -> None:
        """No view shows rows whose catalog is gone, and `sweep` drops them."""

    def sweep(self) -> None:
        try:
            with self.explained(), self._aside() as aside:
                partitions.drop_unowned(aside)
        except DatabaseError as error:  # the change itself is committed
            log.warning("Any removed rows keep their room until a later write. %s", error)

    @contextmanager
    def _aside(self) -> Iterator[partitions.Connection]:
        with self.engine.connect() as connection:
            driver = native(connection)
            driver.autocommit = True
            try:
                yield driver
                driver.autocommit = False
            except BaseException:
                connection.invalidate()
                raise

    def table_names(self, connection: sa.Connection) -> set[str]:
        query = """SELECT relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
            WHERE nspname = current_schema() AND relkind IN ('r', 'p', 'v')
            AND pg_class.oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')"""  # no extension's own
        return set(connection.exec_driver_sql(query).scalars())

    @contextmanager
    def _execute(self, connection: sa.Connection, query: Query) -> Iterator[pa.RecordBatchReader]:
        connection.begin()
        driver = native(connection)
        driver.execute("SET TRANSACTION READ ONLY")
        if isinstance(query, str):
            # A cursor takes one SELECT and nothing else. Asking for binary rows, too, allows only one statement.
            text, values, explains = query, None, reading_verb(query) == "explain"
            cursor = driver.cursor(binary=True) if explains else driver.cursor("rows")
        else:
            compiled = query.compile(connection, compile_kwargs={"render_postcompile": True})
            text, values, cursor = str(compiled), compiled.params, driver.cursor("rows", binary=True)
        with cursor:
            try:
                cursor.execute(text, values)
            except (psycopg.errors.SyntaxError, psycopg.errors.FeatureNotSupported) as error:
                if "multiple commands" in str(error) or "data-modifying" in str(error):
                    raise InputError(ONLY_READS) from None
                raise
            columns = cursor.description or []
            types = [_TYPES_BY_OID.get(column.type_code) for column in columns]
            yield from_rows([column.name for column in columns], types, cursor.fetchmany)

    def explain(self, error: BaseException) -> DatabaseError:
        state = getattr(error, "sqlstate", None) or ""
        cause = getattr(getattr(error, "diag", None), "message_primary", None) or str(error)
        cause = re.sub(r".*(failed|FATAL): +", "", cause.strip().partition("\n")[0]).rstrip(".")
        if state == "53100" or cause.startswith("could not extend file"):
            return self._full()
        if state.startswith(_PASSING_STATES):
            return PassingFault(f"{self.label}: {cause}. Give the command again; stored chunks are kept.")
        if state or not isinstance(error, psycopg.OperationalError):
            return DatabaseError(f"{self.label}: {cause}.")
        # A failed connection has no code, only words.
        if "password" in cause:
            return DatabaseError(
                f"{self.label} refused the login: the password is wrong or missing. "
                "Check the user and password in the URL, or PGPASSWORD."
            )
        if re.match("database .* does not exist", cause):
            return DatabaseError(f"{self.label}: {cause}. Check its name, or make it with createdb.")
        if re.search("the database system is|too many|slots are reserved", cause):
            return Busy(f"{self.label} takes no connection for now: {cause}. Try again in a moment.")
        if re.search("does not exist|pg_hba|not permitted|permission denied|invalid", cause):
            return DatabaseError(f"{self.label} refused the login: {cause}.")
        return PassingFault(
            f"Cannot reach {self.label}: {cause}. Check the address and that the server runs."
        )


def _settings(url: str) -> dict[str, Any]:
    """A URL as libpq's settings. The password is set apart, so that no message can quote it."""
    rest, login = url.partition("://")[2], {}
    if parts := _USER_AND_PASSWORD.fullmatch(rest):
        rest, login = parts[3], {"user": unquote(parts[1]), "password": unquote(parts[2])}
    try:
        settings: dict[str, Any] = conninfo_to_dict(f"postgresql://{rest}")
        if not re.fullmatch(r"[\d,]*", settings.get("port", "")):
            raise ValueError
    except (psycopg.Error, ValueError):
        raise InputError(
            "Cannot read the database's URL. Write it as postgresql://user:password@host:5432/database."
        ) from None
    patience = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", 10), "keepalives_idle": 60}
    return (
        patience
        | settings
        | {key: value for key, value in login.items() if value}
        | {"client_encoding": "utf8"}
    )
