"""Reading needs no right to write, and never gives rows of two states."""

import os
import subprocess
import sys
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pytest
from pandas.testing import assert_frame_equal

import trajcat
from tests.db.samples import publish, recipe
from tests.release import program
from tests.support import environment, without_privilege
from trajcat.db.backends.sqlite import SQLite
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.db.faults import ChangedWhileRead

PRODUCTS = {
    "launch": {"site": "cape-canaveral", "azimuth": "90..92"},
    "approach": {},
    "sensitivity": {},
}
STORED = " + ".join(
    f"(select count(*) from {view})" for view in ("liftoffs", "daily_windows", "approaches", "sensitivities")
)


@pytest.fixture
def folder():
    """One that any user can enter."""
    with TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@contextmanager
def only_reading(path, folder_mode=0o555):
    path.chmod(0o444), path.parent.chmod(folder_mode)
    with without_privilege():
        yield
    path.chmod(0o644), path.parent.chmod(0o755)


def answers(db, **options):
    return [
        getattr(trajcat, name)(catalog="mars", length=2, **own, **options, db=db)
        for name, own in PRODUCTS.items()
    ]


def assert_answered_and_not_stored(db, got, expected, caplog):
    for each, wanted in zip(got, expected, strict=True):
        assert_frame_equal(each, wanted)
    assert caplog.text.count("Nothing was stored. Cannot write") == 3
    assert trajcat.query(f"select {STORED}", db=db).iloc[0, 0] == 0


@pytest.mark.parametrize("kind", ["duckdb", "sqlite"])
def test_a_period_of_a_read_only_file(kind, folder, caplog):
    trajcat.generate("mars", **program.MARS, name="mars", db=(path := folder / f"a.{kind}"))
    expected = answers(path, store=False)
    with only_reading(path):
        got = answers(path)
    assert_answered_and_not_stored(path, got, expected, caplog)


@pytest.mark.parametrize("limit", ["grant select on all tables in schema public to", "read only"])
def test_a_period_for_an_analyst(postgres, caplog, limit):
    url = postgres.new_database()
    trajcat.generate("mars", **program.MARS, name="mars", db=url)
    name = url.rpartition("/")[2]
    with psycopg.connect(url) as owner:
        owner.execute(f"create role analyst_{name} login password 'x' {'superuser' * (limit == 'read only')}")
        if limit == "read only":
            owner.execute(f"alter role analyst_{name} set default_transaction_read_only = on")
        else:
            owner.execute(f"{limit} analyst_{name}")
    analyst = postgres.url(name, f"analyst_{name}", "x")
    assert_answered_and_not_stored(url, answers(analyst), answers(url, store=False), caplog)
    assert trajcat.catalogs(all=True, db=analyst).size_bytes.item() > 0


def test_no_store_says_so_and_gives_the_rows_that_would_be_stored(cli):
    trajcat.generate("mars", **program.MARS, name="mars")
    words = "approach", "--catalog", "mars", "--length", 2, "--format", "csv"
    asked = cli(*words, "--no-store")
    dates = "A period of 2 days includes both its ends: 2026-10-30 to 2026-11-01 has 3 launch dates."
    assert (asked.code, asked.err) == (0, f"{dates}\nNothing was stored, as asked.\n")
    assert trajcat.query(f"select {STORED}").iloc[0, 0] == 0
    assert cli(*words).out == asked.out
    assert trajcat.query(f"select {STORED}").iloc[0, 0] == 3


def replace_as_owner(path, count):
    if path.exists():
        path.chmod(0o644), path.parent.chmod(0o755)
    with open_database(path, "create") as owner:
        publish(owner, recipe(step=count), replace=True, count=count)


def test_a_sqlite_reader_with_no_lock_never_gives_a_torn_result(folder):
    replace_as_owner(path := folder / "a.sqlite", 30_000)
    with only_reading(path):
        reader = SQLite(path, write=False)
        old = find_catalog(reader, "a")
    with pytest.raises(ChangedWhileRead), reader.stream(old.rows("transfers")) as batches:  # noqa: PT012
        batches.read_next_batch()
        replace_as_owner(path, 3000)
        batches.read_all()
    reader.close()


def test_and_a_command_then_reads_again(folder, monkeypatch):
    replace_as_owner(path := folder / "a.sqlite", 30_000)
    fetch, fetches = SQLite.fetch_rows, []

    def replace_in_mid_read(*arguments):
        fetches.append(None)
        if len(fetches) == 2:
            os.setresuid(*[os.getresuid()[2]] * 3)  # the owner again
            replace_as_owner(path, 3000)
        return fetch(*arguments)

    monkeypatch.setattr(SQLite, "fetch_rows", replace_in_mid_read)
    with only_reading(path):
        rows = trajcat.query("select * from transfers", db=path)
    assert len(rows) == 6000


@pytest.mark.skipif(os.getuid() != 0, reason="needs two users")
def test_another_user_reads_whole_catalogs_while_the_owner_replaces_them(folder):
    replace_as_owner(path := folder / "a.sqlite", 20_000)
    trajcat.catalogs(db=path)
    script = f"""
from tests.db.backends.test_readers import *
for count in sys.stdin:
    replace_as_owner(Path({str(path)!r}), int(count))
"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, env=environment(), stdin=subprocess.PIPE, text=True) as owner:
        for old, new in pairwise([20_000, 4000] * 3):
            print(new, file=owner.stdin, flush=True)
            with without_privilege():
                while (
                    seen := len(trajcat.query("select launch_date, c3_km2_s2 from transfers", db=path))
                ) != 2 * new:
                    assert (seen, owner.poll()) == (2 * old, None)
    assert owner.returncode == 0


def test_a_reader_leaves_no_files_that_would_shut_the_owner_out(folder):
    replace_as_owner(path := folder / "a.sqlite", 10)
    trajcat.catalogs(db=path)
    with only_reading(path, folder_mode=0o777):
        assert len(trajcat.catalogs(db=path)) == 1
    assert list(folder.iterdir()) == [path]
