"""A catalog's life, on each database."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa
import pytest
import sqlalchemy as sa

import trajcat
from tests.db.samples import chunk, fill, finish, publish, recipe, rows
from tests.support import environment
from trajcat.db import schema, store
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database

shared = pytest.mark.parametrize("db", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture
def database(db):
    with open_database(db, "create") as database:
        yield database


def count(database, table):
    return database.scalar(sa.select(sa.func.count()).select_from(table))


def visible(database):
    return tuple(count(database, schema.views[name]) for name in ("catalogs", "transfers", "launch_periods"))


def test_a_catalog_is_visible_only_when_complete(database):
    draft = fill(database, recipe())
    assert visible(database) == (0, 0, 0)
    catalog = finish(database, draft.id, {"launch_periods": rows("launch_periods", 3)})
    assert visible(database) == (1, 200, 3)
    assert (catalog.row_count, catalog.cell_count, catalog.unsolved_count) == (200, 202, 2)


def test_a_draft_that_lacks_a_chunk_is_not_published(database):
    draft = store.begin(database, recipe(), False)
    store.store_chunk(database, draft.id, 1, chunk())
    with pytest.raises(trajcat.DatabaseError, match="1 of its 2 chunks"):
        finish(database, draft.id, {})
    assert store.begin(database, recipe(), False) == store.Draft(draft.id, [0])


def test_any_step_may_be_repeated(database):
    catalog = publish(database, recipe())
    store.store_chunk(database, catalog.id, 0, chunk())
    assert finish(database, catalog.id, {"launch_periods": rows("launch_periods", 3)}) == catalog
    assert store.begin(database, recipe(), False) is None
    assert visible(database) == (1, 200, 3)


def test_a_taken_name_is_refused_with_what_changed(database):
    publish(database, recipe(step=1))
    with pytest.raises(store.NameTaken, match=r"step was 1 and is now 2.\n.*replace=True"):
        store.begin(database, recipe(step=2), False)
    assert count(database, schema.catalogs) == 1


@pytest.mark.parametrize(
    ("newer", "reason"),
    [
        ({"sha256": "f" * 64}, "de440.bsp has changed"),
        ({"method": 2}, "the method has been corrected since it was made"),
        ({"defaults": {"max_c3": 30}}, "max_c3 was 20 and is now 30"),
    ],
)
def test_the_same_words_are_made_again_if_anything_else_is_newer(database, newer, reason):
    asked = {"step": 1, "defaults": {"max_c3": 20}}
    old, new = publish(database, recipe(**asked)), recipe(**asked | newer)
    assert new.changes_from(old) == [reason]
    draft = fill(database, new, count=7)
    assert visible(database) == (1, 200, 3)
    finish(database, draft.id, {})
    assert visible(database) == (1, 14, 0)
    assert store.begin(database, new, False) is None


def test_a_default_that_the_user_spells_out_is_the_same_request(database):
    publish(database, recipe(defaults={"step": 1}))
    assert store.begin(database, recipe(step=1), False) is None


def test_a_failed_replacement_leaves_the_old_catalog_whole(database):
    old = publish(database, recipe(step=1))
    draft = fill(database, recipe(step=2), replace=True, count=7)
    broken = {
        "launch_periods": rows("launch_periods"),
        "transfers": rows().rename_columns({"branch": "twig"}),
    }
    with pytest.raises(trajcat.DatabaseError, match="twig"):
        finish(database, draft.id, broken)
    assert (find_catalog(database, "a"), visible(database)) == (old, (1, 200, 3))
    finish(database, draft.id, {})
    assert visible(database) == (1, 14, 0)
    assert count(database, schema.stored["transfers"]) == 14


def test_a_draft_of_another_request_is_not_resumed(database):
    stale = fill(database, recipe(step=1))
    assert store.begin(database, recipe(step=2), False).missing == [0, 1]
    with pytest.raises(trajcat.DatabaseError, match="deleted or replaced"):
        store.store_chunk(database, stale.id, 0, chunk())
    assert count(database, schema.stored["transfers"]) == 0


def test_delete_removes_all_rows_and_no_others(database):
    odd = 'it\'s 100% \\ "b"; --'
    publish(database, recipe(odd), count=5)
    publish(database, recipe("a"))
    fill(database, recipe("a", step=2), replace=True)
    assert store.delete(database, "a") == 400  # of the catalog and of its draft
    assert database.read("select catalog from transfers").catalog.tolist() == [odd] * 10
    store.delete(database, odd)
    assert [count(database, table) for table in schema.metadata.tables.values()] == [0] * len(
        schema.metadata.tables
    )
    with pytest.raises(trajcat.InputError, match="Unknown catalog"):
        store.delete(database, "a")


def test_attached_rows_replace_those_of_their_key(database):
    catalog = publish(database, recipe())
    added = rows("approaches", 20)
    added = added.set_column(added.column_names.index("mission"), "mission", pa.nulls(20, pa.string()))
    kept = added.filter([options != "it's" for options in added["options"].to_pylist()])
    store.attach(database, catalog, {"approaches": added}, lambda *_: True)
    store.attach(database, catalog, {"approaches": added[:0]}, lambda _, options: options == "it's")
    assert count(database, schema.views["approaches"]) == len(kept) < 20


@shared
def test_a_reader_keeps_the_catalog_that_it_began_with(database, db):
    publish(database, recipe(step=1))
    with open_database(db) as reader:
        old = find_catalog(reader, "a")
        publish(database, recipe(step=2), replace=True, count=7)
        assert len(reader.read(old.rows("transfers"))) == len(reader.read("select * from transfers")) == 200
    assert len(trajcat.sql("select * from transfers", db=db)) == 14


@shared
@pytest.mark.from_scratch
def test_writers_that_race_from_an_empty_database_store_everything_once(db):
    script = f"""
from tests.db.samples import *
from trajcat.db.connect import open_database
import alembic.command, psycopg
print(flush=True), input()
with open_database({db!r}, "create") as database:
    for name in "abc":
        if draft := store.begin(database, recipe(name, 8), False):
            for index in draft.missing:
                store.store_chunk(database, draft.id, index, chunk(index))
            finish(database, draft.id, {{"launch_periods": rows("launch_periods", 3)}})
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": environment()}
    writers = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(3)]
    for writer in writers:
        writer.stdout.readline()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda writer: writer.communicate(b"go\n"), writers))
    assert [writer.returncode for writer in writers] == [0, 0, 0]
    with open_database(db) as database:
        assert visible(database) == (3, 2400, 9)
        assert count(database, schema.stored["transfers"]) == 2400


def test_sqlite_differs_only_in_the_sign_of_zero(database, db):
    draft = store.begin(database, recipe(chunk_count=0), False)
    periods = rows("launch_periods", 1).drop_columns("c3_km2_s2").append_column("c3_km2_s2", [[-0.0]])
    finish(database, draft.id, {"launch_periods": periods})
    zero = database.read("select c3_km2_s2 from launch_periods").iloc[0, 0]
    assert str(zero) == ("0.0" if db.endswith("sqlite") else "-0.0")


@pytest.mark.parametrize("db", ["duckdb", "sqlite"], indirect=True)
def test_ctrl_c_within_a_query_stays_a_ctrl_c(database, db):
    """The drivers turn it into an ordinary error, which a plan would take for one catalog's failure."""
    slow = "with recursive t(i) as (select 1 union all select i + 1 from t) select max(i) from t"
    if db.endswith("duckdb"):  # which looks for signals only between the parts of a query
        slow = "select sum(i % 7) from range(200000000) t(i)"
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        database.scalar(sa.text(slow)), time.sleep(5)
    signal.signal(signal.SIGINT, before)
