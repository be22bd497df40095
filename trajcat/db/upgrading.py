"""Bringing a database of an earlier trajcat to today's schema, and the copy that a file keeps first."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import NamedTuple

import sqlalchemy as sa

from trajcat.db import migrations
from trajcat.db.backends.base import Database
from trajcat.db.backends.file import FileDatabase
from trajcat.db.catalogs import complete_catalogs
from trajcat.db.footprint import show_bytes
from trajcat.db.locations import Access, NoDatabase, not_ours, open_backend, require_writable
from trajcat.db.schema import VERSION_TABLE
from trajcat.errors import DatabaseError, some_of
from trajcat.products import PRODUCTS
from trajcat.remarks import remark
from trajcat.spelling import o

_NAME_TAKEN = re.compile(r'(\w+)"? already exists')  # as all three databases say it
_MOST_NAMED = 10


class Upgrade(NamedTuple):
    database: str
    from_schema: str
    to_schema: str
    backup: str | None = None


def is_old(revision: str | None) -> bool:
    return revision not in (None, migrations.REVISIONS[-1])


def revision_of(database: Database, access: Access = "read") -> str | None:
    """Of its schema. None means that it is empty, which only "create" allows."""
    with database.transaction() as connection:
        return _revision(database, connection, access)


def upgrade(location: str, keeps_backup: bool = True) -> Upgrade:
    """In one transaction, so an upgrade that is cut short changes nothing."""
    backup, newest = None, migrations.REVISIONS[-1]
    with closing(open_backend(location, "read")) as old:
        label, revision = old.label, str(revision_of(old))
        if not is_old(revision):
            return Upgrade(label, revision, newest)
        if isinstance(old, FileDatabase):
            require_writable(Path(label))
            backup, is_new = _back_up(old, revision) if keeps_backup else (None, False)
    try:
        with closing(open_backend(location, "write")) as database:
            migrate(database)
            fill_in(database)
            outdated = [
                each.catalog
                for each in complete_catalogs(database)
                if each.method_version < PRODUCTS[each.kind].method_version
            ]
    except DatabaseError:
        if backup and is_new and not _has_changed(location, revision):
            _remove(backup)
        raise
    kept = f" The file as it was is kept as {backup}." if backup else ""
    remark(
        f"Upgraded {label} from schema {revision} to {newest}, which an earlier trajcat cannot open.{kept}"
    )
    if outdated:
        named = some_of(outdated[:_MOST_NAMED], len(outdated))
        remark(
            f"The method has been corrected since these were made: {named}. "
            "Give their commands or their plan again, to refresh them."
        )
    return Upgrade(label, revision, newest, str(backup) if backup else None)


@contextmanager
def upgraded_copy(location: str) -> Iterator[Database]:
    """A reader of a file that must stay as it is."""
    with TemporaryDirectory(prefix="trajcat-") as folder:
        copy = Path(folder, "upgraded")
        with closing(open_backend(location, "read")) as old:
            assert isinstance(old, FileDatabase)
            _copy(old, copy, "Have its owner run trajcat upgrade, or set TMPDIR to a larger disk.")
        for file in Path(folder).iterdir():
            file.chmod(0o600)
        with closing(open_backend(str(copy), "write")) as writer:
            writer.label = old.label
            migrate(writer)
            fill_in(writer)
        remark(
            f"{old.label} is from an earlier trajcat, and was read through an upgraded copy. It is as it was."
        )
        with closing(open_backend(str(copy), "read")) as reader:
            reader.label = old.label
            yield reader


def migrate(database: Database) -> None:
    """Make the schema, or bring it up to date."""
    with database.transaction() as connection:
        database.lock(connection, "schema")
        if _revision(database, connection, "create") == migrations.REVISIONS[-1]:
            return  # another process was first
        try:
            migrations.upgrade(connection)
        except sa.exc.DBAPIError as error:
            if not (taken := _NAME_TAKEN.search(str(error.orig))):
                raise
            raise DatabaseError(
                f"{database.label} has a table or view of your own named {taken[1]}, and the upgrade needs "
                "that name.\nNothing was changed. Rename yours, and give the command again."
            ) from None


def fill_in(database: Database) -> None:
    """What a new schema holds for each catalog, and only the products can work out. It may be done again."""
    resolve_name("trajcat.pipeline.best_launches:fill_best_launches")(database)


def _has_changed(location: str, revision: str) -> bool:
    """Another process may have upgraded it meanwhile, trusting to the same backup."""
    try:
        with closing(open_backend(location, "read")) as database:
            return revision_of(database) != revision
    except DatabaseError:
        return True


def _back_up(old: FileDatabase, revision: str) -> tuple[Path, bool]:
    """FILE.0002.bak, and whether it is new. It appears only once it is whole, and never in place of another file."""
    draft = Path(f"{old.path}.{revision}.{os.getpid()}.copying")
    try:
        _copy(old, draft, f"Make room, or run trajcat upgrade with {o.backup(False)}.")
        for number in count(1):
            backup = Path(f"{old.path}.{revision}{f'.{number}' if number > 1 else ''}.bak")
            if not os.path.lexists(backup):
                break
            if not _log_of(draft).exists() and filecmp.cmp(draft, backup, shallow=False):
                return backup, False
        if _log_of(draft).exists():
            _log_of(draft).replace(_log_of(backup))
        return draft.replace(backup), True
    finally:
        _remove(draft)


def _copy(old: FileDatabase, copy: Path, way_out: str) -> None:
    size_bytes, free_bytes = old.size_bytes(), shutil.disk_usage(copy.parent).free
    need = f"{old.label} is from an earlier trajcat, and is copied before it is upgraded."
    if size_bytes > free_bytes:
        raise DatabaseError(
            f"{need} That needs {show_bytes(size_bytes)}, and {copy.parent} has {show_bytes(free_bytes)} free.\n"
            f"{way_out}"
        )
    try:
        copy.touch(old.path.stat().st_mode | 0o200)
        old.copy_to(copy)
    except OSError as error:
        raise DatabaseError(f"{need} That failed: {error.strerror}.\n{way_out}") from None


def _log_of(file: Path) -> Path:
    return Path(f"{file}.wal")


def _remove(file: Path) -> None:
    for each in (file, _log_of(file)):
        each.unlink(missing_ok=True)


def _revision(database: Database, connection: sa.Connection, access: Access) -> str | None:
    names = database.table_names(connection)
    if VERSION_TABLE not in names:
        if names:
            raise not_ours(database.label)
        if access != "create":
            absent = NoDatabase(f"{database.label} holds no catalogs yet. Make one with trajcat generate.")
            if isinstance(database, FileDatabase):
                absent.kind, absent.path = database.engine.dialect.name, database.path
            raise absent
        return None
    revision: str | None = connection.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if revision is None:
        raise not_ours(database.label)
    if revision not in migrations.REVISIONS:
        raise DatabaseError(
            f"{database.label} was made by a newer trajcat (schema {revision}). Upgrade trajcat to open it."
        )
    return revision
