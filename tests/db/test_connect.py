"""Opening what --db names, and refusing what cannot be used."""

import os
import subprocess
import sys
from contextlib import closing, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pytest

import trajcat
from tests.databases import PASSWORD, free_port
from tests.db.samples import publish, recipe
from tests.release import databases
from tests.support import environment, without_privilege
from trajcat.db import faults
from trajcat.db.backends import sqlite
from trajcat.db.connect import open_database
from trajcat.db.faults import Busy

pytestmark = pytest.mark.from_scratch

KINDS = ("duckdb", "sqlite")


def make(db):
    with open_database(db, "create") as database:
        publish(database, recipe())
        return database


def execute(db, statement):
    """Behind trajcat's back."""
    with closing(databases.connect(db)) as connection:
        result = connection.execute(statement)
        found = result.fetchall() if statement.startswith("select") else None
        connection.commit()
        return found


@pytest.mark.parametrize(
    ("location", "kind"),
    [
        ("a.db", "SQLite"),
        ("a.SQLITE3", "SQLite"),
        ("sqlite:///a b?#%41", "SQLite"),
        ("duckdb:///a.db", "DuckDB"),
        ("a", "DuckDB"),
    ],
)
def test_a_new_file_goes_by_its_name_and_an_old_one_by_its_content(location, kind, tmp_path):
    assert type(make(location)).__name__ == kind
    assert len(trajcat.catalogs(db=location)) == 1
    [file] = tmp_path.iterdir()
    assert file.name == location.rpartition("/")[2]
    assert len(trajcat.catalogs(db=file.rename("other.bin"))) == 1


def test_another_programs_database_is_left_alone(db):
    execute(db, "create table theirs as select 1 as x")
    with pytest.raises(trajcat.DatabaseError, match="not a trajcat database"):
        make(db)
    assert execute(db, "select * from theirs") == [(1,)]


def test_another_kind_of_file_is_left_alone(tmp_path):
    Path("notes.db").write_text("my notes")
    for location in ("notes.db", tmp_path):
        with pytest.raises(trajcat.DatabaseError, match="not a trajcat database"):
            make(location)
    assert Path("notes.db").read_text() == "my notes"


def test_reading_makes_no_database(db, tmp_path):
    with pytest.raises(trajcat.DatabaseError, match="Make one with trajcat generate"):
        trajcat.catalogs(db=db)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_file_is_no_database_yet(kind):
    Path(f"a.{kind}").touch()
    with pytest.raises(trajcat.DatabaseError, match="There is no database"):
        trajcat.catalogs(db=f"a.{kind}")
    make(f"a.{kind}")
    assert len(trajcat.catalogs(db=f"a.{kind}")) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_file_is_a_database_error(kind):
    make(f"a.{kind}")
    os.truncate(f"a.{kind}", 5000)
    with pytest.raises(trajcat.DatabaseError, match=rf"a.{kind} is damaged or cut short .*\nRestore it"):
        trajcat.catalogs(db=f"a.{kind}")


def test_a_newer_schema_is_refused(db):
    make(db)
    execute(db, "update trajcat_schema set version_num = '9999'")
    for action in (make, lambda db: trajcat.catalogs(db=db)):
        with pytest.raises(trajcat.DatabaseError, match=r"newer trajcat \(schema 9999\)"):
            action(db)


@pytest.mark.parametrize("kind", KINDS)
def test_a_read_only_file_can_be_read_and_no_more(kind):
    with TemporaryDirectory() as folder:
        path = Path(folder, f"a.{kind}")
        make(path)
        trajcat.catalogs(db=path)  # imports all that it needs
        path.chmod(0o444)
        path.parent.chmod(0o555)
        with without_privilege():
            assert len(trajcat.catalogs(db=path)) == 1
            with pytest.raises(trajcat.DatabaseError, match="it is read-only"):
                trajcat.delete("a", db=path)
            with pytest.raises(trajcat.DatabaseError, match="its folder is read-only"):
                make(path.with_stem("new"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_that_another_process_holds(kind, monkeypatch):
    monkeypatch.setattr(sqlite, "WAIT_S", 0.1)
    monkeypatch.setattr(faults, "RETRY_DELAYS_S", [0.1])
    make(db := f"a.{kind}")
    driver = kind.replace("sqlite", "sqlite3")
    hold = f"import {driver}; c = {driver}.connect({db!r}); c.execute('delete from stored_chunks')"
    command = [sys.executable, "-c", f"{hold}; print(flush=True); input()"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment()
    ) as holder:
        holder.stdout.readline()
        with pytest.raises(Busy, match="held by another process") as refusal:
            trajcat.delete("a", db=db)
        assert kind == "sqlite" or f"PID {holder.pid}" in str(refusal.value)
        holder.communicate(b"\n")
    assert len(trajcat.catalogs(db=db)) == 1


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg", "postgresql+psycopg2"])
def test_postgresql_urls_work_as_typed(postgres, scheme):
    url = postgres.new_database().replace("postgresql", scheme) + "?sslmode=disable"
    assert PASSWORD not in make(url).label


def test_libpqs_keywords_connect(postgres, tmp_path):
    name = postgres.new_database().rpartition("/")[2]
    keywords = f"host=127.0.0.1 port={postgres.port} dbname={name} user=postgres password='{PASSWORD}'"
    assert PASSWORD not in make(keywords).label
    assert len(trajcat.catalogs(db=postgres.url(name))) == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "address",
    [
        "Host=127.0.0.1;Port={closed};Username=me;Password=hunter2",
        "Driver={{PostgreSQL}};Server=127.0.0.1;Port={closed};Pwd=hunter2;",
        "jdbc:postgresql://127.0.0.1:{closed}/a?password=hunter2",
        "me:hunter2@127.0.0.1:{closed}",
        "host=127.0.0.1 port={closed} passwrd=hunter2",
        "host=127.0.0.1 port={closed} password=hunter2",
    ],
)
def test_another_address_makes_no_file_and_is_never_shown(cli, address, tmp_path):
    grid = ("--launch", "2026-10-30..2026-10-31", "--flight", "290..291")
    ended = cli("generate", "mars", *grid, "--db", address.format(closed=free_port()))
    assert ended.code
    assert "hunter2" not in ended.out + ended.err
    assert not list(tmp_path.iterdir())


def test_a_query_reads_no_file_though_the_process_holds_a_writer():
    make("a.duckdb")
    Path("note.txt").write_text("private")
    for writer in (
        nullcontext,
        lambda: duckdb.connect("a.duckdb"),
        lambda: open_database("a.duckdb", "write"),
    ):
        with writer(), pytest.raises(trajcat.TrajcatError, match="file") as refusal:
            trajcat.query("from read_text('note.txt')", db="a.duckdb")
        assert "private" not in str(refusal.value)


def test_a_password_may_hold_any_sign(postgres):
    name = postgres.new_database().rpartition("/")[2]
    postgres.execute(f"CREATE ROLE odd LOGIN PASSWORD 'p@s:s/w#o?rd'; ALTER DATABASE {name} OWNER TO odd")
    make(postgres.url(name, "odd", "p@s:s/w#o?rd"))
    assert len(trajcat.catalogs(db=postgres.url(name, "odd", "p%40s%3As%2Fw%23o%3Frd"))) == 1


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("postgresql://postgres:hunter2@127.0.0.1:{port}/postgres", "password is wrong"),
        ("postgresql://postgres:x@hunter2@127.0.0.1:{port}/postgres", "password is wrong"),
        ("postgresql://postgres@127.0.0.1:{port}/postgres?password=x@hunter2", "password is wrong"),
        ("postgresql://postgres:{password}@127.0.0.1:{port}/absent", "make it with createdb"),
        ("postgresql://postgres:hunter2@127.0.0.1:{closed}/postgres", "Cannot reach"),
        ("postgresql://postgres:hunter2/postgres", "Cannot read the database's URL"),
        ("postgresql://postgres@127.0.0.1:{port}/postgres?passwrd=hunter2", "Cannot read the database's URL"),
        ("postgresql:/postgres:hunter2@127.0.0.1/postgres", "Cannot use this kind"),
        ("postgres:hunter2@127.0.0.1/postgres", "Cannot use this kind"),
        ("mysql://postgres:hunter2@127.0.0.1/postgres", "Cannot use this kind"),
        ("sqlite:///:memory:", "Cannot use this kind"),
    ],
)
def test_a_url_that_fails_is_one_line_with_no_password(cli, postgres, url, said, tmp_path):
    ended = cli("catalogs", "--db", url.format(port=postgres.port, closed=free_port(), password=PASSWORD))
    [line] = ended.err.splitlines()
    assert ended.code
    assert said in line
    assert "hunter2" not in line
    assert PASSWORD not in line


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_damaged_within_gets_advice(kind):
    with open_database(db := f"a.{kind}", "create") as database:
        publish(database, recipe(), count=20_000)
    with Path(db).open("r+b") as file:
        file.seek(Path(db).stat().st_size // 3)
        file.write(b"\xff" * 3_000_000)
    with pytest.raises(trajcat.DatabaseError, match=r"is damaged or cut short .*\nRestore it from a backup"):
        trajcat.query("select * from transfers", db=db)


def test_duckdbs_words_on_windows_mean_that_it_is_held():
    error = duckdb.IOException('Cannot open file "a": File is already open in \nC:\\python.exe (PID 4242)')
    explained = make("a.duckdb").explain(error)
    assert isinstance(explained, Busy)
    assert "PID 4242" in str(explained)


URL = "postgresql://me:hunter2@127.0.0.1/db"


@pytest.mark.parametrize(
    "words",
    [
        ("catalogs", URL),
        ("search", URL),
        ("generate", "mars", "2026", "--name", URL),
        ("catalogs", f"--bd={URL}"),
        ("catalogs", f"db={URL}"),
        ("run", URL.replace("hunter2", "x@hunter2")),
        ("export", "a", "mysql://me:hunter2@127.0.0.1/db"),
        (URL,),
    ],
)
def test_a_url_in_the_wrong_place_is_not_echoed(cli, words):
    ended = cli(*words)
    assert (ended.code, ended.out) == (2, "")
    assert ended.err == "Error: A database's URL goes after --db, as one word: trajcat catalogs --db URL\n"


@pytest.mark.parametrize("function", ["search", "delete", "run", "report", "generate"])
def test_nor_is_it_in_python(function):
    make("trajcat.duckdb")
    with pytest.raises(trajcat.InputError, match=r"me:\*\*\*@") as refusal:
        getattr(trajcat, function)(URL, *[2026] * (function == "generate"))
    assert "hunter2" not in repr(refusal.value)
