"""The manual's backup and restore."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import trajcat
from tests.db.samples import fill, finish, publish, recipe
from tests.flows.support import contents
from trajcat.db import store
from trajcat.db.connect import open_database


def restored_copy(db, request):
    if "://" in db:
        postgres = request.getfixturevalue("postgres")
        postgres.run("pg_dump", "--format=custom", "--file=backup", db)
        postgres.run("pg_restore", f"--dbname={(copy := postgres.new_database())}", "backup")
    elif (copy := f"copy{Path(db).suffix}").endswith("duckdb"):
        shutil.copy(db, copy)
    else:
        with closing(sqlite3.connect(db)) as original, closing(sqlite3.connect(copy)) as backup:
            original.backup(backup)
    return copy


def test_a_restored_backup_is_whole_and_goes_on_working(db, request):
    with open_database(db, "create") as database:
        publish(database, recipe("done"))
        fill(database, recipe("draft"))
    copy = restored_copy(db, request)
    assert contents(copy) == contents(db)
    with open_database(copy, "write") as database:
        draft = store.begin(database, recipe("draft"), False)
        assert draft.missing == []
        finish(database, draft.id, {})
    trajcat.delete("done", db=copy)
    assert trajcat.query("select distinct catalog from transfers", db=copy).catalog.tolist() == ["draft"]
