"""Deployments of served plans, against a real Prefect server."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

import trajcat
from tests.flows.support import SHORT, running, wait_for
from tests.support import command_line


@contextmanager
def serving(plan, db):
    """Gives the process, and the name of its deployment."""
    log = Path(f"{db}.log")
    with running(command_line("serve", plan, "--db", db), log, PREFECT_RUNNER_POLL_FREQUENCY="1") as served:
        wait_for(lambda: "To run it now" in log.read_text() or served.poll() is not None)
        assert served.poll() is None, log.read_text()
        yield served, log.read_text().split("'")[-2]


@pytest.fixture
def start_run(prefect):
    def start(name):
        run = prefect.create_flow_run_from_deployment(prefect.read_deployment_by_name(name).id)
        return lambda: prefect.read_flow_run(run.id).state

    return start


def test_two_plans_with_one_file_name_each_fill_their_own_database(start_run):
    for team in "ab":
        Path(team).mkdir()
        Path(team, "twin.toml").write_text(f'schedule = "@yearly"{SHORT.replace("short", team)}')
    with serving("a/twin.toml", "a.sqlite") as (_, first), serving("b/twin.toml", "b.sqlite") as (_, second):
        assert first == "trajcat-plan/twin"
        assert second.startswith("trajcat-plan/twin-")
        for state in [start_run(first), start_run(second)]:
            wait_for(lambda state=state: state().is_final())
            assert state().is_completed(), state().message
    assert [trajcat.catalogs(db=f"{team}.sqlite").catalog.tolist() for team in "ab"] == [["a"], ["b"]]


def test_the_run_of_a_killed_serve_does_not_stay_running(start_run, prefect):
    Path("killed.toml").write_text(f'schedule = "@yearly"{SHORT}')
    with serving("killed.toml", "a.duckdb") as (served, name), duckdb.connect("a.duckdb"):  # the run waits
        state = start_run(name)
        wait_for(lambda: state().is_running())
        os.killpg(served.pid, signal.SIGKILL)
    assert state().is_running()
    with serving("killed.toml", "a.duckdb") as (_, again):
        assert (again, state().is_crashed()) == (name, True)
    assert len(prefect.read_automations_by_name(f"{name}: end killed runs")) == 1
