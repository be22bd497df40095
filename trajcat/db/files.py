"""Looking at a database's file without disturbing the process that we are a guest in.

On POSIX, closing any descriptor of a file drops every lock that the process holds on it, also those of the
user's own connections. So a file that is open in this process is never opened again here.
"""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import Literal

FileKind = Literal["duckdb", "sqlite"]
HEADER_BYTES = 20
_BLOCK_BYTES = 1 << 22

# Held from looking for a file's descriptors until acting on what was found.
opening = RLock()


def descriptors(path: Path) -> list[int]:
    """Those by which this process has the file open. Windows gives none, and its locks need no such care."""
    found = []
    with suppress(OSError):
        status = path.stat()
        for name in os.listdir("/dev/fd"):  # noqa: PTH208 (the names are the numbers)
            with suppress(OSError):  # closed since it was listed
                if os.path.samestat(os.fstat(int(name)), status):
                    found.append(int(name))
    return found


def header(path: Path) -> bytes:
    with opening:
        for descriptor in filter(_is_readable, descriptors(path)):
            return os.pread(descriptor, HEADER_BYTES, 0)
        with path.open("rb") as file:
            return file.read(HEADER_BYTES)


def copy(path: Path, target: Path) -> None:
    """With the same permissions, so that the copy shows nobody more."""
    with opening, target.open("wb") as written:
        shutil.copymode(path, target)
        if held := [each for each in descriptors(path) if _is_readable(each)]:
            while block := os.pread(held[0], _BLOCK_BYTES, written.tell()):
                written.write(block)
        else:
            with path.open("rb") as file:
                shutil.copyfileobj(file, written, _BLOCK_BYTES)
        written.flush()
        os.fsync(written.fileno())


def _is_readable(descriptor: int) -> bool:
    """DuckDB opens its log only to write, and holds no lock on it."""
    with suppress(OSError):
        os.pread(descriptor, 1, 0)
        return True
    return False


def kind_of(start: bytes) -> FileKind | None:
    """Which database begins with these bytes."""
    if start[8:12] == b"DUCK":
        return "duckdb"
    return "sqlite" if start.startswith(b"SQLite format 3\0") else None


def is_database(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK) and kind_of(header(path)) is not None


def bytes_in(*paths: Path) -> int:
    """The size of those that exist."""
    total = 0
    for path in paths:
        with suppress(FileNotFoundError):
            total += path.stat().st_size
    return total
