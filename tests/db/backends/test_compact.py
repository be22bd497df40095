"""Giving room back, and files that older DuckDB clients open."""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import duckdb
import psycopg
import pytest

import trajcat
from tests.db.samples import fill, publish, recipe
from tests.flows.support import contents
from tests.release import databases, program
from tests.support import environment, needs
from trajcat.db import schema, store
from trajcat.db.backends.postgresql import partitions
from trajcat.db.connect import open_database

pytestmark = pytest.mark.from_scratch

files_only = pytest.mark.parametrize("db", ["duckdb", "sqlite"], indirect=True)


@pytest.fixture
def holey(db):
    """A small catalog and a draft, stored after a large one that is deleted."""
    with open_database(db, "create") as database:
        publish(database, recipe("large"), count=70_000)
        publish(database, recipe("small"), count=3000)
        fill(database, recipe("draft"))
    trajcat.delete("large", db=db)
    return db


@files_only
def test_the_file_shrinks_and_keeps_all_else(holey, cli, tmp_path):
    with closing(databases.connect(holey)) as own:
        own.execute("create table notes (id integer primary key, note text default 'none')")
        own.execute("insert into notes (id) values (1)")
        own.execute("create view cheap as select * from transfers where c3_km2_s2 < 1")
        own.commit()
    Path(holey).chmod(0o640)
    (link := tmp_path / "link").symlink_to(holey)
    before, size_bytes = contents(holey), Path(holey).stat().st_size
    trajcat.export("small", "before.csv", db=holey)

    [result] = json.loads(cli("compact", "--db", link, "--format", "json").out)
    assert result["size_bytes"] == Path(holey).stat().st_size < size_bytes / 4
    assert result["freed_bytes"] == size_bytes - result["size_bytes"]
    assert (contents(holey), Path(holey).stat().st_mode & 0o777, link.is_symlink()) == (before, 0o640, True)
    assert trajcat.query("select * from notes", db=holey).to_numpy().tolist() == [[1, "none"]]
    assert len(trajcat.query("select * from cheap", db=holey))
    trajcat.export("small", "after.csv", db=holey)
    assert Path("after.csv").read_bytes() == Path("before.csv").read_bytes()
    assert len(list(tmp_path.glob("test.*"))) == 1
    with open_database(holey, "write") as database:
        assert store.begin(database, recipe("draft"), False).missing == []


# The real command, killed just before or just after one of its steps.
KILLED = """
import os, pathlib, sqlite3, threading, time
from trajcat.cli import main
from trajcat.db.backends.duckdb import rewriting
from trajcat.db.backends.sqlite import SQLite

def die(*_):
    os.kill(os.getpid(), 9)

def when_it_grows(name):
    def watch():
        while not (os.path.exists(name) and os.path.getsize(name) > 300_000):
            time.sleep(0.0005)
        die()
    threading.Thread(target=watch, daemon=True).start()

{moment}
main()
"""


@pytest.mark.parametrize(
    ("db", "moment"),
    [
        ("duckdb", "when_it_grows('test.duckdb.compacting')"),
        ("duckdb", "pathlib.Path.replace = die"),
        ("duckdb", "rewriting.sync_folder = die"),
        ("sqlite", "when_it_grows('test.sqlite-wal')"),
    ],
    indirect=["db"],
)
def test_a_kill_loses_nothing(holey, moment, tmp_path):
    with open_database(holey, "write") as database:
        publish(database, recipe("middling"), count=30_000)
    before = contents(holey)
    command = [sys.executable, "-c", KILLED.format(moment=moment), "compact", "--db", holey]
    assert subprocess.run(command, env=environment()).returncode == -9
    assert contents(holey) == before
    trajcat.compact(db=holey)
    assert contents(holey) == before
    assert sorted(map(str, tmp_path.iterdir())) == [holey, f"{holey}.spare"]  # which is the draft's


@pytest.mark.parametrize("db", ["postgresql"], indirect=True)
def test_postgresql_drops_what_a_reader_had_held(db, monkeypatch, caplog):
    monkeypatch.setattr(partitions, "_PATIENCE_S", 0.1)
    with open_database(db, "create") as database:
        publish(database, recipe(), count=5000)
    with psycopg.connect(db) as reader:
        reader.execute("set transaction isolation level repeatable read; select count(*) from transfers")
        trajcat.delete("a", db=db)
        assert trajcat.compact(db=db).freed_bytes.item() == 0
        assert "Compact again" in caplog.text
    result = trajcat.compact(db=db)
    assert (result.size_bytes.item(), result.freed_bytes.item() > 2_000_000) == (0, True)


def rows_in_duckdb_1_4(db):
    """The count of each view's rows, or the old client's refusal."""
    needs((older := Path(sys.prefix, "older-duckdb")).exists(), "DuckDB 1.4, which make test installs")
    script = f"""
import duckdb, json
assert duckdb.__version__.startswith("1.4.")
connection = duckdb.connect({str(db)!r}, read_only=True)
connection.execute("set enable_progress_bar = false")  # which a slow machine would print
print(json.dumps({{view: len(connection.execute(f"from {{view}}").fetchall()) for view in {list(schema.views)}}}))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], env={"PYTHONPATH": older}, capture_output=True, text=True
    )
    return done.stderr or json.loads(done.stdout)


def row_counts(db):
    return {view: len(trajcat.query(f"from {view}", db=db)) for view in schema.views}


def test_duckdb_1_4_opens_a_new_file():
    program.store("new.duckdb")
    trajcat.generate("mars", 2026, db="new.duckdb")  # enough rows for DuckDB to compress them
    assert rows_in_duckdb_1_4("new.duckdb") == row_counts("new.duckdb")


def test_and_one_of_the_first_release_once_it_is_compacted():
    databases.unpack(databases.RELEASES[0], "old.duckdb", None)
    assert "version" in rows_in_duckdb_1_4("old.duckdb")
    before = contents("old.duckdb")
    trajcat.compact(db="old.duckdb")
    assert contents("old.duckdb") == before
    assert rows_in_duckdb_1_4("old.duckdb") == row_counts("old.duckdb")
    comment = (
        "select comment from duckdb_columns() where table_name = 'transfers' and column_name = 'dla_deg'"
    )
    assert trajcat.query(comment, db="old.duckdb").iloc[0, 0].endswith("[deg]")


def test_a_users_table_that_needs_the_newest_format_keeps_it(caplog):
    databases.unpack(databases.RELEASES[0], "old.duckdb", None)
    with duckdb.connect("old.duckdb") as own:
        own.execute("create table notes as select 42::variant as note")
    trajcat.compact(db="old.duckdb")
    assert "keeps the newest format" in caplog.text
    assert trajcat.query("select note::int from notes", db="old.duckdb").iloc[0, 0] == 42
