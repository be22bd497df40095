"""A served plan on PostgreSQL, as an analyst who can only read sees it."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import psycopg
import pytest

from docs.tools import DOCS
from docs.tools.examples import examples
from tests.databases import free_port
from tests.flows.support import ORBITS, SURVEY, entry, rows_of, serving, state_of, wait_for
from tests.support import environment
from trajcat.columns.registry import TABLES
from trajcat.db.runs import SILENCE_S

TOP = 'name = "team"\nschedule = "@yearly"\n'
PARTIAL = """
select catalog from catalogs where row_count <> case kind
    when 'survey' then (select count(*) from survey where survey.catalog = catalogs.catalog)
    else (select count(*) from transfers where transfers.catalog = catalogs.catalog) end"""


@pytest.fixture
def roles(postgres):
    """As docker/roles.sql makes them."""
    for role in ("keeper", "reader"):
        postgres.execute(f"create role {role} login password 's3cret'")
    postgres.execute("create database team owner keeper")
    keeper, reader = (postgres.url("team", role, "s3cret") for role in ("keeper", "reader"))
    with psycopg.connect(keeper) as connection:
        connection.execute("alter default privileges grant select on tables to reader")
    return keeper, reader


def alert(db, hours=1):
    """What the manual's script says. It is silent just when it exits with 0."""
    page = (DOCS / "tasks/operating.md").read_text("utf-8")
    [script] = [each.code for each in examples(page) if each.file == "alert.py"]
    command = [sys.executable, "-c", script, "team", str(hours)]
    done = subprocess.run(command, env=environment(TRAJCAT_DB=db), capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (int(bool(done.stderr)), False), done.stderr
    return done.stderr


def test_an_analyst_learns_the_true_state_from_sql_alone(roles, start_run):
    (keeper, reader), plan, is_over = roles, Path("team.toml"), Event()

    def last_run():
        return dict(
            rows_of("select catalog, status from runs where run = (select max(run) from runs)", reader)
        )

    def run(text):
        plan.write_text(TOP + text)
        state = start_run(name)
        wait_for(lambda: state().is_final())
        return last_run()

    def watch():
        seen = []
        with psycopg.connect(reader, autocommit=True) as connection:
            while not is_over.wait(0.2):
                seen.append(connection.execute(PARTIAL).fetchall())
        return seen

    Path("orbits.csv").write_text(ORBITS)
    plan.write_text(TOP + entry("a"))
    with serving(plan, keeper) as (served, name), ThreadPoolExecutor() as pool:
        watcher = pool.submit(watch)
        try:
            assert "No run has begun" in alert(reader)
            assert run(entry("a") + entry("b") + SURVEY) == {"a": "stored", "b": "stored", "bodies": "stored"}
            assert alert(reader) == ""

            Path("orbits.csv").write_text(ORBITS.replace("180.41", "181.41"))
            assert run(entry("a", "max_c3 = 20") + SURVEY) == {
                "a": "refreshed",
                "b": "unlisted",
                "bodies": "refreshed",
            }
            assert state_of(reader) == {"a": "current", "b": "unlisted", "bodies": "current"}
            assert "No run has begun" in alert(reader, hours=1e-6)

            # The run is held at its first chunk, and killed there.
            Path("orbits.csv").unlink()
            plan.write_text(TOP + entry("a", "max_c3 = 16") + SURVEY)
            with psycopg.connect(keeper) as blocker:
                blocker.execute("lock stored_chunks in share mode")
                start_run(name)
                wait_for(lambda: last_run() == {"a": "running", "bodies": "failed"})
                os.killpg(served.pid, signal.SIGKILL)
            wait_for(lambda: last_run()["a"] == "killed", SILENCE_S + 15)
        finally:
            is_over.set()
    assert len(watcher.result()) > 20
    assert not any(watcher.result())
    assert state_of(reader) == {"a": "stale", "b": "unlisted", "bodies": "stale"}
    assert rows_of("select max(c3_km2_s2) > 16 from transfers where catalog = 'a'", reader) == [(True,)]
    assert all(words in alert(reader) for words in ["a killed", "bodies failed"])

    seen = {
        name
        for (name,) in rows_of(
            "select table_name::text from information_schema.tables where table_schema like 'public%'",
            reader,
        )
    }
    assert seen >= set(TABLES)
    assert not any(name[-1].isdigit() for name in seen)
    assert (
        rows_of(
            "select relname::text from pg_class where relispartition and relnamespace = 'public'::regnamespace",
            reader,
        )
        == []
    )


def test_the_alert_tells_of_a_database_that_is_down():
    said = alert(f"postgresql://reader:hunter2@127.0.0.1:{free_port()}/team")
    assert "Cannot reach" in said
    assert "hunter2" not in said
