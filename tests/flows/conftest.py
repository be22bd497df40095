import tomllib
from pathlib import Path

import pytest

import trajcat
from tests.flows.support import LONG, SHORT, contents


@pytest.fixture
def plan():
    """A plan of a short catalog and then one of several chunks."""
    Path("plan.toml").write_text(SHORT + LONG)
    return "plan.toml"


@pytest.fixture(scope="session")
def undisturbed(made_once):
    """All rows of that plan, from direct runs that nothing disturbs."""

    def fill(folder):
        for entry in tomllib.loads(SHORT + LONG)["catalog"]:
            trajcat.generate(**entry, db=folder / "a.duckdb")

    return contents(made_once("undisturbed", fill) / "a.duckdb")


@pytest.fixture
def start_run(prefect):
    def start(name):
        run = prefect.create_flow_run_from_deployment(prefect.read_deployment_by_name(name).id)
        return lambda: prefect.read_flow_run(run.id).state

    return start
