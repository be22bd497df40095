"""From what a user gives as --db to an open database of the current schema."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Literal

import sqlalchemy as sa

from trajcat.db import migrations
from trajcat.db.backends.base import Database
from trajcat.db.schema import VERSION_TABLE
from trajcat.errors import DatabaseError

Location = str | os.PathLike[str] | None
Access = Literal["read", "write", "create"]
DEFAULT = "trajcat.duckdb"


@contextmanager
def open_database(db: Location, access: Access = "read") -> Iterator[Database]:
    """Open a file or URL; by default TRAJCAT_DB, else trajcat.duckdb. Only "create" makes a new one."""
    location = os.fspath(db or os.environ.get("TRAJCAT_DB") or DEFAULT)
    with closing(_backend(location, access)) as database:
        if _revision(database, access) != migrations.REVISIONS[-1]:
            if access == "read":
                raise DatabaseError(
                    f"{database.label} is from an earlier trajcat. Any command that writes upgrades it."
                )
            with database.transaction() as connection:
                migrations.upgrade(connection)
        yield database


def _backend(location: str, access: Access) -> Database:
    from trajcat.db.backends.duckdb import DuckDB

    path = Path(location.removeprefix("duckdb:///")).expanduser()
    if not path.exists():
        if access != "create":
            raise DatabaseError(
                f"There is no database at {path}.\nMake one with trajcat generate, or name another with --db."
            )
        if not path.parent.is_dir():
            raise DatabaseError(
                f"Cannot create {path}: the folder {path.parent} does not exist. Make it first."
            )
    elif not path.is_file() or _magic(path)[8:12] != b"DUCK":
        raise _not_ours(str(path))
    return DuckDB(path, write=access != "read")


def _magic(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(16)


def _revision(database: Database, access: Access) -> str | None:
    with database.transaction() as connection:
        names = database.table_names(connection)
        if VERSION_TABLE not in names:
            if names or access != "create":
                raise _not_ours(database.label)
            return None
        revision: str = connection.execute(sa.text(f"SELECT version_num FROM {VERSION_TABLE}")).scalar_one()
    if revision not in migrations.REVISIONS:
        raise DatabaseError(
            f"{database.label} was made by a newer trajcat (schema {revision}). Upgrade trajcat to open it."
        )
    return revision


def _not_ours(label: str) -> DatabaseError:
    return DatabaseError(f"{label} is not a trajcat database, and is left as it is. Name another with --db.")
