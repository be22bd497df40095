"""The user holds a connection of their own through every kind of call, while a second process writes."""

import multiprocessing
import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
import pytest
import sqlalchemy as sa
from pandas.testing import assert_frame_equal

import trajcat
from tests.db.samples import publish, recipe
from tests.release import databases, program
from trajcat.db import faults, files
from trajcat.db.backends import sqlite
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database

# Opens the file, adds a row and closes it, again and again. Prints a line for each row that was committed.
RIVAL = """
import select, sys, {driver} as driver
print("ready", flush=True)
while not select.select([sys.stdin], [], [], {pause_s})[0]:
    try:
        connection = driver.connect(sys.argv[1])
        connection.execute("insert into notes values ('rival')")
        connection.commit()
        connection.close()
        print("written", flush=True)
    except driver.Error as error:
        assert "lock" in str(error), error
"""


@contextmanager
def rival(db):
    """Gives a list that holds, after the block, an item for each of the second process's rows."""
    # Each try at DuckDB starts a whole instance. A lock that is dropped stays dropped, so few tries will find it.
    driver, pause_s = ("duckdb", 0.3) if db.endswith("duckdb") else ("sqlite3", 0.05)
    script, written = RIVAL.format(driver=driver, pause_s=pause_s), []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, db], **pipes) as process:
        process.stdout.readline()
        yield written
        process.stdin.close()
        written += process.stdout.readlines()
    assert process.returncode == 0


def make(db):
    trajcat.generate("mars", **program.MARS, name="mars", db=db)
    with closing(databases.connect(db)) as connection:
        connection.execute("create table notes (author text)")
        connection.commit()
    return db


def read_in_every_way(db):
    program.ask(db)
    assert trajcat.query("select count(*) from transfers where catalog = 'mars'", db=db).iloc[0, 0] == 154
    trajcat.catalogs(all=True, db=db)
    trajcat.run(program.write_plan("0.1.0"), dry_run=True, db=db)
    trajcat.approach(catalog="mars", length=2, store=False, db=db)
    mistakes = [
        lambda: trajcat.query("select * from absent", db=db),
        lambda: trajcat.run(db),
        lambda: trajcat.transfer("Eros", "2026-01-01", "2027-01-01", elements=db),
        lambda: trajcat.transfer("mars", "2026-01-01", "2027-01-01", kernel=db),
        lambda: trajcat.search("mars", vehicle=db, db=db),
    ]
    for mistake in mistakes:
        with pytest.raises(trajcat.TrajcatError, match=r"absent|is a database"):
            mistake()


def write_in_every_way(db):
    program.store(db, "0.1.0")
    trajcat.generate("mars", **program.MARS, name="mars", replace=True, db=db)
    trajcat.delete("earth-venus-1965", db=db)


def assert_nothing_lost(db, catalog_count, **notes):
    assert len(trajcat.catalogs(db=db)) == catalog_count
    counts = trajcat.query("select author, count(*) from notes group by 1", db=db)
    assert dict(counts.to_numpy().tolist()) == notes
    totals = "select (select count(*) from transfers), sum(row_count) from catalogs where kind = 'transfers'"
    assert trajcat.query(totals, db=db).nunique(axis=1).item() == 1


def attached(db, options=""):
    return duckdb.connect().execute(f'attach \'{db}\' as "my missions" {options}; use "my missions"')


def by_another_name(db):
    os.link(db, "link.duckdb")
    return duckdb.connect("link.duckdb")


WRITERS = {
    "plain": duckdb.connect,
    "own settings": lambda db: duckdb.connect(db, config={"threads": 1, "default_order": "desc"}),
    "attached": attached,
    "hard link": by_another_name,
    "SQLAlchemy": lambda db: sa.create_engine(f"duckdb:///{db}", poolclass=sa.NullPool).raw_connection(),
}


@pytest.mark.parametrize("way", WRITERS)
def test_a_duckdb_connection_that_writes(way):
    db = make("a.duckdb")
    with closing(WRITERS[way](db)) as own, rival(db) as written:
        settings = own.execute("from duckdb_settings()").fetchall()
        own.execute("insert into notes values ('user')")
        own.execute("begin; insert into notes values ('user')")
        read_in_every_way(db)
        write_in_every_way(db)
        with pytest.raises(trajcat.DatabaseError, match="Close your connection to it first"):
            trajcat.compact(db=db)
        own.execute("commit")
        assert own.execute("select count(*) from catalogs").fetchall() == [(5,)]
        assert own.execute("from duckdb_settings()").fetchall() == settings
    assert written == []
    assert_nothing_lost(db, 5, user=2)


@pytest.mark.parametrize(
    "connect", [lambda db: duckdb.connect(db, True), lambda db: attached(db, "(read_only)")]
)
def test_a_duckdb_connection_that_reads(connect, caplog):
    db = make("a.duckdb")
    with closing(connect(db)) as own, rival(db) as written:
        own.execute("select * from range(3)").fetchone()
        read_in_every_way(db)
        assert len(trajcat.approach(catalog="mars", length=2, db=db)) == 3
        with pytest.raises(trajcat.DatabaseError, match=r"a connection of your own.* read-only"):
            trajcat.delete("mars", db=db)
        assert own.fetchall() == [(1,), (2,)]
    assert "Nothing was stored" in caplog.text
    assert written == []
    assert_nothing_lost(db, 1)


@pytest.mark.parametrize("state", ["idle", "reading", "read-only"])
def test_a_sqlite_connection(state):
    db = make("a.sqlite")
    uri = f"file:{db}?mode={'ro' if state == 'read-only' else 'rw'}"
    with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as own:
        if state == "reading":
            own.execute("begin")
        before = own.execute("select * from transfers").fetchall()
        with rival(db) as written:
            read_in_every_way(db)
            write_in_every_way(db)
            if state == "reading":
                assert own.execute("select * from transfers").fetchall() == before
                own.execute("commit")
            trajcat.compact(db=db)
            if state != "read-only":
                own.execute("insert into notes values ('user')")
        assert own.execute("select count(*) from catalogs").fetchall() == [(5,)]
        assert own.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert_nothing_lost(db, 5, rival=len(written), **{} if state == "read-only" else {"user": 1})


def test_a_sqlite_connection_in_mid_write(monkeypatch):
    monkeypatch.setattr(sqlite, "WAIT_S", 0.1)
    monkeypatch.setattr(faults, "RETRY_DELAYS_S", [0.1])
    db = make("a.sqlite")
    with closing(sqlite3.connect(db)) as own:
        own.execute("insert into notes values ('user')")
        with rival(db) as written:
            read_in_every_way(db)
            with pytest.raises(trajcat.DatabaseError, match="an open transaction in this one"):
                trajcat.delete("mars", db=db)
            assert own.execute("select * from notes").fetchall() == [("user",)]
            own.commit()
    assert_nothing_lost(db, 1, user=1, **{"rival": len(written)} if written else {})


@pytest.mark.parametrize("kind", ["duckdb", "sqlite"])
def test_flows_and_pictures_beside_a_connection(kind, prefect):
    db = make(f"a.{kind}")
    with closing(databases.connect(db)) as own:
        own.execute("select * from notes").fetchall()
        with rival(db) as written:
            trajcat.run(program.write_plan("0.1.0"), db=db)
            trajcat.plot("mars", db=db)
            trajcat.report("mars", db=db)
        own.execute("insert into notes values ('user')")
        own.commit()
    assert bool(written) == (kind == "sqlite")
    assert_nothing_lost(db, 6, user=1, **{"rival": len(written)} if written else {})


def test_the_users_duckdb_settings_change_no_answer():
    db = make("a.duckdb")
    expected = program.ask(db)
    with duckdb.connect(db) as own:
        own.execute(
            "set default_order = 'desc'; set integer_division = true; set preserve_insertion_order = false"
        )
        for name, answer in program.ask(db).items():
            assert_frame_equal(answer, expected[name])


@pytest.mark.parametrize(
    "query", ["explain analyze set threads = 1", "explain (analyze) copy notes to 'out.csv'"]
)
def test_sql_only_reads_within_the_users_duckdb_too(query):
    with duckdb.connect(db := make("a.duckdb")), pytest.raises(trajcat.InputError, match="only reads"):
        trajcat.query(query, db=db)


def test_a_duckdb_reader_keeps_its_state_while_the_process_writes():
    with open_database("a.duckdb", "create") as writer:
        publish(writer, recipe(step=1))
        with open_database("a.duckdb") as reader:
            old = find_catalog(reader, "a")
            publish(writer, recipe(step=2), replace=True, count=7)
            assert len(reader.read(old.rows("transfers"))) == 200


def test_a_writers_snapshot_is_of_one_state(db):
    with open_database(db, "create") as writer:
        publish(writer, recipe(step=1))
        with writer.snapshot() as reader:
            old = find_catalog(reader, "a")
            publish(writer, recipe(step=2), replace=True, count=7)
            assert len(reader.read(old.rows("transfers"))) == 200


@pytest.mark.from_scratch
def test_threads_that_make_the_same_catalogs_store_each_once(db):
    def generate(name):
        return trajcat.generate("mars", **program.MARS, name=name, db=db)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(generate, "aabb"))
    assert trajcat.catalogs(all=True, db=db).row_count.tolist() == [154, 154]
    assert len(trajcat.query("select * from transfers", db=db)) == 308


def test_a_file_that_is_open_in_some_other_way_is_not_opened_again():
    with (
        Path(db := make("a.duckdb")).open("rb"),
        pytest.raises(trajcat.DatabaseError, match="open in this process"),
    ):
        trajcat.catalogs(db=db)


def test_another_sqlite_library_keeps_its_file():
    script = """
import apsw, trajcat
own = apsw.Connection("a.sqlite")
own.execute("insert into notes values ('user')")
try:
    trajcat.catalogs(db="a.sqlite")
except trajcat.DatabaseError as error:
    print(error)
own.close()
print(len(trajcat.catalogs(db="a.sqlite")))
"""
    make("a.sqlite")
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "perhaps through apsw" in out
    assert out.endswith("\n1\n")


def _delete_in_a_fork():
    with pytest.raises(trajcat.DatabaseError, match="as after a fork"):
        trajcat.delete("mars", db="a.duckdb")


def test_a_forked_process_does_not_write_through_its_parents_connection():
    with duckdb.connect(db := make("a.duckdb")):
        (child := multiprocessing.get_context("fork").Process(target=_delete_in_a_fork)).start()
        child.join()
    assert child.exitcode == 0
    assert_nothing_lost(db, 1)


def test_a_refusal_that_a_notebook_keeps_holds_no_file():
    db = make("a.duckdb")
    with pytest.raises(trajcat.DatabaseError) as kept:
        trajcat.query("select if(i < 500000, i, error('late')) from range(1000000) t(i)", db=db)
    assert files.descriptors(Path(db)) == []
    assert "late" in str(kept.value)
    assert len(trajcat.catalogs(db=db)) == 1
