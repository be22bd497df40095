"""After any disturbance a rerun gives exactly the rows of an undisturbed run, and earlier catalogs stay."""

import resource
import signal
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest
from pandas.testing import assert_frame_equal

import trajcat
from tests.databases import Postgres, free_port
from tests.flows.support import LONG_CHUNKS, SHORT, contents, restart_in_third_load, running, wait_for
from tests.support import environment
from trajcat.db import store
from trajcat.db.connect import open_database
from trajcat.flows.starting import check_cron
from trajcat.pipeline.plans.reading import read_plan

# The real command, which signals its own process group when the third chunk is loaded but not committed.
INTERRUPTED = """
import os, signal, threading, time
from trajcat.cli import main
from trajcat.db import store

store_chunk, load, in_hand = store.store_chunk, store.load_tables, threading.local()

def note_and_store(database, draft_id, index, chunk, wait_turn):
    in_hand.index, in_hand.wait_turn = index, wait_turn
    store_chunk(database, draft_id, index, chunk, wait_turn)

def load_and_signal(*arguments):
    load(*arguments)
    if getattr(in_hand, "index", None) == 2:
        in_hand.wait_turn()
        time.sleep(0.5)  # Python overlooks a signal that comes just as its main thread begins to wait
        os.killpg(0, {signal})
        for _ in range(600):  # until the run tells this load to give up
            in_hand.wait_turn()
            time.sleep(0.1)

store.store_chunk, store.load_tables = note_and_store, load_and_signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
main()
"""


def store_the_first(db):
    [entry] = tomllib.loads(SHORT)["catalog"]
    trajcat.generate(**entry, db=db)
    return trajcat.catalogs(db=db)


def assert_a_rerun_completes(cli, plan, db, earlier, undisturbed):
    assert_frame_equal(trajcat.catalogs(db=db), earlier)
    assert trajcat.sql("select count(*) from transfers", db=db).iloc[0, 0] == earlier.row_count.sum()
    rerun = cli("run", plan, "--db", db)
    assert rerun.code == 0, rerun.err
    assert contents(db) == undisturbed
    assert_frame_equal(trajcat.catalogs(db=db)[1:].reset_index(drop=True), earlier)
    return rerun


@pytest.mark.parametrize("sent", [signal.SIGKILL, signal.SIGINT], ids=["kill-9", "ctrl-c"])
def test_a_signal_in_mid_load(cli, plan, db, prefect, undisturbed, sent):
    earlier = store_the_first(db)
    command = [sys.executable, "-c", INTERRUPTED.format(signal=int(sent)), "run", plan, "--db", db]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, start_new_session=True)
    assert done.returncode == (130 if sent == signal.SIGINT else -sent)
    assert "Traceback" not in done.stderr
    rerun = assert_a_rerun_completes(cli, plan, db, earlier, undisturbed)
    assert f"Resuming long: 2 of {LONG_CHUNKS} chunks are stored" in rerun.err


def test_ctrl_c_as_prefect_sets_a_task_up_stops_the_plan(plan, prefect, monkeypatch):
    def interrupt(**arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("prefect.task_engine._create_task_run_locally", interrupt)
    with pytest.raises(KeyboardInterrupt):
        trajcat.run(plan)


def test_a_run_outlasts_a_restart_of_postgresql_in_mid_load(cli, plan, prefect, undisturbed, monkeypatch):
    with Postgres() as server:
        earlier = store_the_first(url := server.new_database())
        with restart_in_third_load(server, monkeypatch):
            run = assert_a_rerun_completes(cli, plan, url, earlier, undisturbed)
    assert "Trying again in 1 s" in run.err
    assert "Trying again in 2 s" in run.err


@pytest.mark.parametrize("victim", ["worker", "scheduler"])
def test_a_run_outlasts_a_part_of_dask_killed_in_mid_load(
    plan, prefect, postgres, undisturbed, tmp_path, victim
):
    dask, address = [sys.executable, "-m", "dask"], f"127.0.0.1:{free_port()}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny"]
    earlier = store_the_first(url := postgres.new_database())
    with ExitStack() as stack:
        scheduler = [*dask, "scheduler", *local, "--port", address.partition(":")[2]]
        commands = {"scheduler": scheduler, "worker": worker}
        parts = {
            name: stack.enter_context(running(each, tmp_path / f"{name}.log"))
            for name, each in commands.items()
        }
        wait_for(lambda: "Registered to" in (tmp_path / "worker.log").read_text())

        # An uncommitted claim on the third chunk holds the worker in the transaction that loads it.
        draft = begin_the_second(plan, url)
        blocker = stack.enter_context(psycopg.connect(url))
        blocker.execute("insert into stored_chunks values (%s, 2, 0, 0, 0)", [draft.id])
        command = [sys.executable, "-m", "trajcat", "run", plan, "--db", url, "--dask", address]
        run = stack.enter_context(running(command, tmp_path / "run.log"))
        waiting = "select from pg_locks where locktype = 'transactionid' and not granted"
        wait_for(lambda: run.poll() is not None or blocker.execute(waiting).rowcount)
        parts[victim].kill()
        blocker.rollback()
        assert_frame_equal(trajcat.catalogs(db=url), earlier)

        if victim == "scheduler":  # its worker leaves with it
            wait_for(lambda: run.poll() is not None or "Trying again" in (tmp_path / "run.log").read_text())
            stack.enter_context(running(scheduler, tmp_path / "new-scheduler.log"))
        stack.enter_context(running(worker, tmp_path / "new-worker.log"))
        assert run.wait(300) == 0, (tmp_path / "run.log").read_text()
    assert "Traceback" not in (tmp_path / "run.log").read_text()
    assert contents(url) == undisturbed
    assert not any("s3cret" in log.read_text() for log in tmp_path.glob("*.log"))


def begin_the_second(plan, url):
    with open_database(url, "write") as database:
        return store.begin(database, read_plan(Path(plan), check_cron).items[1].recipe, False)


@pytest.mark.parametrize("db", ["duckdb", "sqlite"], indirect=True)
def test_a_full_disk_under_a_file(cli, plan, db, prefect, undisturbed):
    earlier = store_the_first(db)
    limit_bytes = Path(db).stat().st_size + 2_000_000
    done = subprocess.run(
        [sys.executable, "-m", "trajcat", "run", plan, "--db", db],
        env=environment(),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes)),
    )
    assert done.returncode == 1
    assert "the disk is full" in done.stderr
    assert "Traceback" not in done.stderr
    assert_a_rerun_completes(cli, plan, db, earlier, undisturbed)


def test_a_full_disk_under_postgresql(cli, plan, prefect, undisturbed):
    with Postgres("fsync=off") as server:
        earlier = store_the_first(url := server.new_database())
        server.stop()
        server.start(file_bytes=4_000_000)
        ended = cli("run", plan, "--db", url)
        assert ended.code == 1
        assert "the disk is full" in ended.err
        server.stop()
        server.start()
        assert_a_rerun_completes(cli, plan, url, earlier, undisturbed)
