"""Deployments of served plans, against a real Prefect server."""

import os
import signal
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import duckdb
import httpx

import trajcat
from tests.flows.support import SHORT, serving, wait_for
from trajcat.flows.temporary_server import temporary_server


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


def test_a_run_is_marked_as_crashed_only_when_it_falls_silent(start_run, prefect, monkeypatch):
    from trajcat.flows import deployments

    Path("killed.toml").write_text(f'schedule = "@yearly"{SHORT}')
    with serving("killed.toml", "a.duckdb") as (served, name), duckdb.connect("a.duckdb"):  # the run waits
        state = start_run(name)
        wait_for(lambda: state().is_running())
        deployments.end_killed_runs("killed")  # as a second `serve` does
        assert state().is_running()
        os.killpg(served.pid, signal.SIGKILL)
    monkeypatch.setattr(deployments, "SILENCE", timedelta(seconds=10))
    wait_for(lambda: deployments.end_killed_runs("killed") or state().is_crashed(), 60)
    assert sum(each.name.startswith(name) for each in prefect.read_automations()) == 1


def test_the_server_itself_ends_silent_runs(prefect, monkeypatch):
    from prefect.states import Pending, Running

    from trajcat.flows import deployments

    deployment = prefect.create_deployment(prefect.create_flow_from_name("trajcat-plan"), "silent")
    monkeypatch.setattr(deployments, "SILENCE", timedelta(seconds=10))  # the least that Prefect allows
    deployments.end_killed_runs("silent")
    runs = {
        last_heard: prefect.create_flow_run_from_deployment(deployment) for last_heard in (Pending, Running)
    }
    for last_heard, run in runs.items():
        prefect.set_flow_run_state(run.id, last_heard(), force=True)
    wait_for(lambda: all(prefect.read_flow_run(run.id).state.is_crashed() for run in runs.values()), 90)


def test_serve_says_when_its_server_has_gone(tmp_path, monkeypatch):
    Path("plan.toml").write_text(f'schedule = "@yearly"{SHORT}')
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    # Few retries, to give up soon. Not none: a sound server answers 503 while its SQLite file is busy.
    monkeypatch.setenv("PREFECT_CLIENT_MAX_RETRIES", "2")
    with ExitStack() as stack:
        with temporary_server(tmp_path) as url:
            monkeypatch.setenv("PREFECT_API_URL", url)
            served, name = stack.enter_context(serving("plan.toml", "a.duckdb"))
            deployment = f"{url}/deployments/name/{name}"
            wait_for(lambda: httpx.get(deployment, timeout=120).json().get("last_polled"))
        assert served.wait(120) == 1
    assert "\nError: Cannot use the Prefect server" in Path("a.duckdb.log").read_text()
