"""From what a user gives as --db to an open database of the current schema."""

import logging
import os
import re
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Literal

import sqlalchemy as sa

from trajcat.db import migrations
from trajcat.db.backends.base import Database
from trajcat.db.schema import VERSION_TABLE
from trajcat.errors import DatabaseError, InputError

Location = str | os.PathLike[str] | None
Access = Literal["read", "write", "create"]
DEFAULT = "trajcat.duckdb"

_URL = re.compile(r"\s*(?P<kind>[a-z]\w+)(?:\+\w+)?:/(?P<rest>.*)", re.IGNORECASE | re.DOTALL)
_SQLITE_ENDINGS = (".sqlite", ".sqlite3", ".db")
# Closing a file drops every lock that this process has on it, so one that is open is not read again.
_open_files: list[tuple[Path, str]] = []
log = logging.getLogger(__name__)


def locate(db: Location) -> str:
    """The file or URL that is meant: by default TRAJCAT_DB, else trajcat.duckdb."""
    return os.fspath(db or os.environ.get("TRAJCAT_DB") or DEFAULT)


@contextmanager
def open_database(db: Location, access: Access = "read") -> Iterator[Database]:
    """Open a file or URL, and upgrade its schema if that is old. Only "create" makes a new database."""
    location = locate(db)
    with _backend(location, access) as database:
        with database.transaction() as connection:
            is_current = _revision(database, connection, access) == migrations.REVISIONS[-1]
        if is_current or access != "read":
            if not is_current:
                _upgrade(database, access)
            yield database
            return
    try:
        with _backend(location, "write") as writable:
            _upgrade(writable, "write")
    except DatabaseError as error:
        raise DatabaseError(
            f"{database.label} is from an earlier trajcat, and upgrading it needs leave to write.\n{error}"
        ) from error
    with _backend(location, access) as database:
        yield database


@contextmanager
def _backend(location: str, access: Access) -> Iterator[Database]:
    url = _URL.fullmatch(location)
    kind = url["kind"].lower() if url else None
    if kind in ("postgresql", "postgres") and "://" in location:
        from trajcat.db.backends.postgresql import PostgreSQL

        with closing(PostgreSQL(location.strip(), write=access != "read")) as database:
            yield database
    elif url and kind in ("duckdb", "sqlite") and re.match(r"//(?!:memory:).", url["rest"]):
        yield from _file_backend(Path(url["rest"][2:]).expanduser(), kind, access)
    elif url or re.search(r"://|:[^/\\].*@|password=", location):
        raise InputError(  # which quotes nothing, since there may be a password in it
            "Cannot use this kind of database URL. Give a file's path, sqlite:///FILE, duckdb:///FILE "
            "or postgresql://user:password@host:5432/database."
        )
    else:
        yield from _file_backend(Path(location).expanduser(), None, access)


def _file_backend(path: Path, kind: str | None, access: Access) -> Iterator[Database]:
    """A file is known by its content; a new one by its URL or its ending."""
    found = dict(_open_files).get(path.resolve()) or _kind_of(path)
    if found is None and access != "create":
        raise DatabaseError(
            f"There is no database at {path}.\nMake one with trajcat generate, or name another with --db."
        )
    if access != "read":
        _require_writable(path)
    kind = found or kind or ("sqlite" if path.suffix.lower() in _SQLITE_ENDINGS else "duckdb")
    database: Database
    if kind == "sqlite":
        from trajcat.db.backends.sqlite import SQLite

        database = SQLite(path, write=access != "read")
    else:
        from trajcat.db.backends.duckdb import DuckDB

        if found is None and path.exists():  # DuckDB refuses an empty file
            time.sleep(0.5)  # unless another run is just now making it
            if not path.stat().st_size:
                path.unlink()
        database = DuckDB(path, write=access != "read")
    _open_files.append(entry := (path.resolve(), kind))
    try:
        yield database
    finally:
        database.close()
        _open_files.remove(entry)


def _kind_of(path: Path) -> str | None:
    """Which database a file is, or None if it is absent or empty."""
    try:
        if not path.exists():
            return None
        if not path.is_file():
            raise _not_ours(str(path))
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise DatabaseError(f"Cannot read {path}: {error.strerror}. Name another with --db.") from None
    if start[8:12] == b"DUCK":
        return "duckdb"
    if start == b"SQLite format 3\0":
        return "sqlite"
    if start:
        raise _not_ours(str(path))
    return None


def _require_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise DatabaseError(f"Cannot create {path}: the folder {path.parent} does not exist. Make it first.")
    for needed in (path, path.resolve().parent):  # both databases keep a log beside the file
        if needed.exists() and not os.access(needed, os.W_OK):
            raise DatabaseError(
                f"Cannot write to {path}: {'it' if needed is path else 'its folder'} is read-only. "
                "Change that, or name another with --db."
            )


def _upgrade(database: Database, access: Access) -> None:
    with database.transaction() as connection:
        database.lock(connection, "schema")
        revision = _revision(database, connection, access)  # another process may have been first
        if revision != migrations.REVISIONS[-1]:
            migrations.upgrade(connection)
            if revision:
                log.info("Upgraded %s from schema %s.", database.label, revision)


def _revision(database: Database, connection: sa.Connection, access: Access) -> str | None:
    names = database.table_names(connection)
    if VERSION_TABLE not in names:
        if names:
            raise _not_ours(database.label)
        if access != "create":
            raise DatabaseError(f"{database.label} holds no catalogs yet. Make one with trajcat generate.")
        return None
    revision: str | None = connection.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if revision is None:
        raise _not_ours(database.label)
    if revision not in migrations.REVISIONS:
        raise DatabaseError(
            f"{database.label} was made by a newer trajcat (schema {revision}). Upgrade trajcat to open it."
        )
    return revision


def _not_ours(label: str) -> DatabaseError:
    return DatabaseError(f"{label} is not a trajcat database, and is left as it is. Name another with --db.")
