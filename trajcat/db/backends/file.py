"""What DuckDB and SQLite have in common: a file on a disk that can fill."""

import shutil
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

from trajcat.columns.registry import TABLES
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.errors import DatabaseError

# Removing rows takes room too. So a load leaves some of the disk free, and in case another program takes that,
# a large one sets more aside in a file until its catalog is finished.
_LEFT_FREE_BYTES, _SET_ASIDE_BYTES, NEARLY_FULL_BYTES = 20_000_000, 8_000_000, 1_000_000


class FileDatabase(Database):
    """A database in one file, with a log beside it."""

    def __init__(self, path: Path, engine: sa.Engine, write: bool) -> None:
        super().__init__(str(path), engine)
        self.path, self._write = path.resolve(), write
        self._set_aside = Path(f"{self.path}.spare")
        if write and self.disk_free_bytes() < NEARLY_FULL_BYTES:
            self._set_aside.unlink(missing_ok=True)

    @property
    def address(self) -> str:
        return str(self.path)

    @abstractmethod
    def _reusable_bytes(self) -> int:
        """The room within the file that removed rows have left."""

    @abstractmethod
    def copy_to(self, copy: Path) -> None:
        """Write a reader's state to an empty file. Any log goes beside it, with .wal added to the name."""

    def disk_free_bytes(self) -> int:
        return shutil.disk_usage(self.path.parent).free

    def free_bytes(self) -> int:
        return self.disk_free_bytes() + self._reusable_bytes()

    def make_room(self, catalog_id: int, tables: Iterable[str], rows_bytes: float) -> None:
        needed = 2 * rows_bytes + min(rows_bytes, _LEFT_FREE_BYTES)  # in the log, and then in the file
        if self.disk_free_bytes() < needed and self.free_bytes() < needed:
            raise self._full()
        if rows_bytes > NEARLY_FULL_BYTES and not self._set_aside.exists() and self._has_drafts():
            with suppress(OSError):
                self._set_aside.write_bytes(bytes(_SET_ASIDE_BYTES))

    def sweep(self) -> None:
        if self._set_aside.exists() and not self._has_drafts():
            self._set_aside.unlink(missing_ok=True)

    def _has_drafts(self) -> bool:
        """Of several chunks: one of a single chunk holds no rows for long."""
        c = schema.catalogs.c
        return bool(self.scalar(sa.select(sa.func.count()).where(~c.complete, c.chunk_count > 1)))

    def catalog_bytes(self) -> Counter[int]:
        """An estimate from the counts of rows, since catalogs share the file's pages."""
        sizes: Counter[int] = Counter()
        with self.transaction() as connection:
            for name, table in schema.stored.items():
                counts = sa.select(table.c.catalog_id, sa.func.count()).group_by(table.c.catalog_id)
                for catalog_id, count in connection.execute(counts):
                    sizes[catalog_id] += round(count * self.footprint.row_bytes(TABLES[name]))
        return sizes

    def _damaged(self, error: BaseException) -> DatabaseError:
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        return DatabaseError(
            f"{self.label} is damaged or cut short ({cause}).\n"
            "Restore it from a backup. Or move it aside and make its catalogs again: "
            "the same commands give the same rows."
        )
