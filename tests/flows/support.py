"""Plans, processes and comparisons for the tests of flows."""

import os
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import sqlalchemy as sa

import trajcat
from tests.support import command_line, environment
from trajcat.db import schema, store
from trajcat.db.connect import open_database

SHORT = """
[[catalog]]
name = "short"
target = "venus"
launch = "1965-11-01..1965-11-10"
flight = "100..170"
"""
LONG = """
[[catalog]]
name = "long"
target = "mars"
launch = "2026-10-01..2026-11-17"
flight = "100..580"
flight_step = 0.008
max_c3 = 9.6
"""
LONG_CHUNKS = 12
SURVEY = """
[[survey]]
name = "bodies"
elements = "orbits.csv"
launch = "2028-01-01..2028-12-31"
flight = "100..400"
step = 10
flight_step = 10
"""
ORBITS = """name,epoch,a,e,i,om,w,ma
Near,2461800.5,1.1234567,0.1912345,3.331234,204.41234,126.41234,180.41234
Far,2461800.5,1.4581234,0.2228765,10.82876,304.29876,178.91234,310.51234
"""
# An idle scheduler or worker would measure itself many times a second, for its dashboard.
UNWATCHED_DASK = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__WORKER__MEMORY__MONITOR_INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "10s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__GIL__ENABLED": "False",
}


def entry(name, extra=""):
    return SHORT.replace("short", name) + extra


def rows_of(query, db=None):
    return list(trajcat.query(query, db=db).itertuples(index=False, name=None))


def state_of(db=None):
    return dict(rows_of("select catalog, status from catalogs", db))


def contents(db):
    """Every stored row, also of drafts, as a count and a digest for each table. Their order is no part of it."""
    with open_database(db) as database:
        queries = {name: sa.select(*list(table.c)[1:]) for name, table in schema.stored.items()}
        kept = [
            c
            for c in schema.catalogs.c
            if c.name not in ("id", "created_utc", "checked_utc", "plan", "entry")
        ]
        frames = {
            name: database.read(query) for name, query in (queries | {"catalogs": sa.select(*kept)}).items()
        }
    return {
        name: (len(rows), pd.util.hash_pandas_object(rows, index=False).sum())
        for name, rows in frames.items()
    }


@contextmanager
def restart_in_third_load(postgres, monkeypatch):
    """The server stops with a chunk loaded but not committed, and is back only after the first retry."""
    load, calls, restart = store.load_tables, [], threading.Timer(1.5, postgres.start)

    def load_and_stop(*arguments):
        load(*arguments)
        calls.append(None)
        if len(calls) == 3:
            postgres.stop()
            restart.start()

    monkeypatch.setattr(store, "load_tables", load_and_stop)
    yield
    restart.join()


def assert_only_own_messages(text):
    own = ("Starting a temporary", "Compiling", "Stored", "Resuming", "short", "long", "plan.toml: ")
    assert [line for line in text.splitlines() if not line.startswith(own)] == []


def wait_for(condition, seconds=300):
    """Ever less often, since asking takes the processor from what is awaited."""
    start = time.monotonic()
    while not (result := condition()):
        waited_s = time.monotonic() - start
        assert waited_s < seconds, "waited in vain"
        time.sleep(min(0.1 + waited_s / 5, 2))
    return result


@contextmanager
def running(command, log, **extra_environment):
    """A process in a group of its own, which ends with the block. Its messages go to a file."""
    variables = environment(**UNWATCHED_DASK | extra_environment)
    with log.open("w") as file:
        process = subprocess.Popen(command, env=variables, stdout=file, stderr=file, start_new_session=True)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def serving(plan, db):
    """Gives the process, and the name of its deployment."""
    log = Path(f"{Path(db).name}.log")
    with running(command_line("serve", plan, "--db", db), log, PREFECT_RUNNER_POLL_FREQUENCY="1") as served:
        wait_for(lambda: "To run it now" in log.read_text() or served.poll() is not None)
        assert served.poll() is None, log.read_text()
        yield served, log.read_text().split("'")[-2]
