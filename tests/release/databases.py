"""A released database: packed for the repository, unpacked for a test, and read without trajcat."""

import hashlib
import lzma
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import duckdb
import psycopg

from trajcat.columns.registry import TABLES

ENGINES = ("duckdb", "sqlite", "postgresql")
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def pack(db, folder, postgres):
    if "://" in db:
        postgres.run("pg_dump", "--no-owner", "--file=dump.sql", db)
        name, content = "postgresql", (postgres.folder / "dump.sql").read_bytes()
    else:
        name, content = Path(db).suffix[1:], Path(db).read_bytes()
    (folder / f"{name}.xz").write_bytes(lzma.compress(content))


def unpack(folder, db, postgres):
    """Fill the empty database `db` with the release's own of that kind."""
    name = "postgresql" if "://" in db else Path(db).suffix[1:]
    content = lzma.decompress((folder / f"{name}.xz").read_bytes())
    if "://" in db:
        postgres.run("psql", "--set=ON_ERROR_STOP=1", db, input=content.decode(), encoding="utf-8")
    else:
        Path(db).write_bytes(content)


def connect(db):
    """By the driver alone, as a user's own tool would."""
    db = str(db)
    return (psycopg if "://" in db else duckdb if db.endswith("duckdb") else sqlite3).connect(db)


def digest(db, view, columns):
    """The count of a view's rows, and a digest of every digit in them."""
    # An upgrade adds to a request. A derived column is not stored, so its last digits are the engine's.
    left_out = {"request", *(column.name for column in TABLES[view].derived)}
    rows = rows_of(db, view, [name for name in columns if name not in left_out])
    lines = sorted(repr([str(v) if isinstance(v, datetime) else v for v in row]) for row in rows)
    return [len(rows), hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]]


def rows_of(db, view, columns):
    with closing(connect(db)) as connection:
        return connection.execute(f"""select "{'", "'.join(columns)}" from {view}""").fetchall()
