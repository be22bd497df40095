"""What a team's readers can count on while PostgreSQL fills."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.db.samples import publish, recipe
from trajcat.db import store
from trajcat.db.backends.postgresql import partitions
from trajcat.db.connect import open_database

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
