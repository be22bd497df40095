"""What a team's readers can count on while PostgreSQL fills."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psycopg
import pytest

import trajcat
from tests.db.samples import publish, recipe
from tests.flows.support import wait_for
from tests.release import program
from trajcat.db import store
from trajcat.db.backends.postgresql import partitions
from trajcat.db.connect import open_database

pytestmark = pytest.mark.from_scratch

PARTITIONS = "select count(*) from pg_class where relname ~ '^stored_transfers_[0-9]+$'"
ROWS = "select count(*) from transfers"


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def database(url):
    with open_database(url, "create") as database:
        publish(database, recipe())
        yield database


def one(connection, query):
    return connection.execute(query).fetchone()[0]


def test_readers_see_whole_catalogs_while_they_are_replaced(database, url):
    def replace_often():
        for step in range(10):
            publish(database, recipe(step=step), replace=True, count=300 + step)

    seen = set()
    with psycopg.connect(url, autocommit=True) as reader, ThreadPoolExecutor() as pool:
        writing = pool.submit(replace_often)
        while not writing.done():
            seen.add(reader.execute(f"select ({ROWS}), sum(row_count) from catalogs").fetchone())
        writing.result()
        assert one(reader, PARTITIONS) == 1
    assert len(seen) > 2
    assert all(found == recorded for found, recorded in seen)


@pytest.mark.parametrize("level", ["read committed", "repeatable read"])
def test_a_slow_reader_holds_up_neither_the_writer_nor_other_readers(database, url, level, monkeypatch):
    monkeypatch.setattr(partitions, "_PATIENCE_S", 0.5)
    with (
        psycopg.connect(url) as slow,
        psycopg.connect(url, autocommit=True) as quick,
        ThreadPoolExecutor() as pool,
    ):
        slow.execute(f"set transaction isolation level {level}")
        assert one(slow, ROWS) == 200
        quick.execute("set lock_timeout = 1")  # any wait for a lock is an error
        writing = pool.submit(publish, database, recipe(step=2), replace=True, count=7)
        while not writing.done():
            assert one(quick, ROWS) in (200, 14)
        writing.result()
        assert one(quick, ROWS) == 14
        assert one(slow, ROWS) == (200 if level == "repeatable read" else 14)
        assert one(quick, PARTITIONS) == 2
        slow.commit()
        publish(database, recipe("b", chunk_count=0))  # any later write frees the old rows
        assert one(quick, PARTITIONS) == 1


def test_deleting_drops_the_catalogs_partitions_and_no_other_table(database, url):
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("create table stored_transfers_2026 as select * from transfers")
        store.delete(database, "a")
        assert one(admin, PARTITIONS) == 1
        assert one(admin, "select count(*) from stored_transfers_2026") == 200  # a user's own copy


def test_a_query_for_one_catalog_reads_only_its_rows(database):
    publish(database, recipe("b"))
    plan = database.read("explain select min(c3_km2_s2) from transfers where catalog = 'b'").iloc[:, 0]
    assert plan.str.contains("Scan on stored_transfers_").sum() == 1


def test_a_schema_of_its_own_in_a_database_that_holds_other_things(database, url):
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("create schema team")
        with open_database(f"{url}?options=-csearch_path%3Dteam", "create") as other:
            publish(other, recipe(), count=7)
            assert (one(admin, ROWS), one(admin, "select count(*) from team.transfers")) == (200, 14)
            store.delete(other, "a")
        assert (one(admin, ROWS), one(admin, PARTITIONS)) == (200, 1)


@pytest.mark.parametrize("column", ["target", "origin"])
def test_a_query_for_one_body_reads_only_its_catalogs(database, column):
    publish(database, replace(recipe("b"), **{column: "venus"}), count=7)
    query = f"select * from transfers where {column} = 'venus'"
    assert database.read(f"explain {query}").iloc[:, 0].str.contains("Scan on stored_transfers_").sum() == 1
    assert len(database.read(query)) == 14


def test_new_catalogs_go_to_the_first_schema_that_is_named(database, url):
    mine = f"{url}?options=-csearch_path%3Dmine,public"
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("create schema mine")
        assert trajcat.catalogs(db=mine).catalog.tolist() == ["a"]
        trajcat.generate("mars", **program.MARS, name="b", db=mine)
        assert trajcat.catalogs(db=mine).catalog.tolist() == ["b"]
        assert (one(admin, ROWS), one(admin, "select count(*) from mine.transfers")) == (200, 154)
        trajcat.delete("b", db=mine)
        assert (one(admin, ROWS), one(admin, PARTITIONS)) == (200, 1)


def test_a_schema_of_the_users_own_name_hides_no_catalog(database, url):
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("create schema postgres; create table notes as select 'a' as catalog")
        assert len(trajcat.query("select * from transfers join notes using (catalog)", db=url)) == 200
        trajcat.generate("mars", **program.MARS, name="b", db=url)
        assert one(admin, "select count(*) from public.catalogs") == 2
        assert one(admin, "select count(*) from pg_tables where schemaname = 'postgres'") == 1


def test_a_search_path_with_no_schema_is_told(url):
    with pytest.raises(trajcat.DatabaseError, match="no schema on the search path"):
        trajcat.generate("mars", **program.MARS, db=f"{url}?options=-csearch_path%3Dabsent")


def test_a_latin1_database(postgres):
    postgres.execute("create database latin encoding 'LATIN1' template template0")
    program.store(url := postgres.url("latin"))
    assert "1 sigma" in set(trajcat.query("select * from sensitivities", db=url).perturbation)
    trajcat.generate("mars", **program.MARS, name="café", db=url)
    assert "café" in set(trajcat.catalogs(db=url).catalog)
    with pytest.raises(trajcat.DatabaseError, match=r"lacks a letter of some name.* a database in UTF8"):
        trajcat.generate("mars", **program.MARS, name="火星", db=url)


def test_a_database_that_publishes_all_its_tables(url):
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("create publication everything for all tables")
        for _ in range(2):
            program.store(url)
        assert one(admin, "select count(*) from approaches") == 3
        trajcat.delete("mars", db=url)


@pytest.mark.parametrize(
    ("stall", "said"),
    [
        ("select pg_advisory_xact_lock(hashtextextended('name b', 0))", "the server's process {pid}"),
        ("lock stored_catalogs in exclusive mode", "another session's open transaction"),
    ],
)
def test_a_write_behind_a_stalled_writer_says_so_and_then_goes_on(
    database, url, stall, said, monkeypatch, caplog
):
    monkeypatch.setattr("trajcat.db.backends.postgresql.database.WAIT_S", 0.2)
    with psycopg.connect(url) as stalled, ThreadPoolExecutor() as pool:
        stalled.execute(stall)
        writing = pool.submit(trajcat.generate, "mars", **program.MARS, name="b", db=url)
        wait_for(lambda: f"{said.format(pid=stalled.info.backend_pid)}. Trying again" in caplog.text, 60)
        stalled.rollback()
        assert len(writing.result())
