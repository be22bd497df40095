"""Compacting a DuckDB file. Only a copy is free of gaps, so one is made beside it and takes its place.

The old file stays whole and locked until that one rename, and the new one is locked from its start.
"""

import os
import shutil
from contextlib import closing, suppress
from pathlib import Path

import duckdb

from trajcat.db.backends.duckdb.instances import SETTINGS, STORAGE_VERSION, Instance, quiet
from trajcat.db.text import identifier, quoted
from trajcat.errors import DatabaseError
from trajcat.remarks import remark

_COPY = "trajcat_compacted"


def rewrite(old: Instance, path: Path) -> None:
    """Copy all that the file holds, the user's own tables too. This closes the instance."""
    copy = Path(f"{path}.compacting")
    _remove(copy)  # left by a run that was killed
    old.root.execute("CHECKPOINT")  # so that no log of the old file outlives it
    old.root.execute("RESET disabled_compression_methods")
    try:
        try:
            _copy(old, copy, STORAGE_VERSION)
        except (
            duckdb.InvalidInputException,
            duckdb.BinderException,
            duckdb.NotImplementedException,
        ) as error:
            if "storage" not in str(error).lower():
                raise
            remark(f"{path} keeps the newest format, which a table of your own needs. {error}")
            _remove(copy)
            _copy(old, copy, "latest")
        _take_place(copy, old, path)
    except OSError as error:
        raise DatabaseError(f"Cannot compact {path}: {error.strerror}. It is as it was.") from None
    finally:
        _remove(copy)


def _copy(old: Instance, copy: Path, version: str) -> None:
    old.root.execute(f"ATTACH {quoted(str(copy))} AS {_COPY} (TYPE duckdb, STORAGE_VERSION '{version}')")
    try:
        old.root.execute(f"COPY FROM DATABASE {identifier(old.database_name)} TO {_COPY}")
        old.root.execute(f"CHECKPOINT {_COPY}")
    finally:
        with suppress(duckdb.Error):  # the fault that came first is the one to tell
            old.root.execute(f"DETACH {_COPY}")


def _take_place(copy: Path, old: Instance, path: Path) -> None:
    shutil.copymode(path, copy)
    if os.name == "nt":  # which renames no file that is open, ours or another's
        old.root.close()
        copy.replace(path)
        return
    status = path.stat()
    for owner in ((-1, status.st_gid), (status.st_uid, -1)):
        with suppress(PermissionError):
            os.chown(copy, *owner)
    # As the old instance closes it removes the log of that name, so nobody may write to the new file before then.
    with closing(quiet(duckdb.connect(copy, read_only=True, config=dict(SETTINGS)))):
        copy.replace(path)
        sync_folder(path.parent)
        old.root.close()


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    with suppress(OSError):  # some file systems cannot
        os.fsync(descriptor)
    os.close(descriptor)


def _remove(copy: Path) -> None:
    for file in (copy, Path(f"{copy}.wal")):
        file.unlink(missing_ok=True)
