import shutil
from pathlib import Path

import pytest

import trajcat
from tests.flows.support import LONG, SHORT, contents
from trajcat.flows.temporary_server import temporary_server


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    home = str(tmp_path_factory.mktemp("prefect"))
    with temporary_server({"PREFECT_HOME": home}) as url:
        yield {"PREFECT_HOME": home, "PREFECT_API_URL": url}


@pytest.fixture
def prefect(prefect_server, monkeypatch):
    """A client of the one server that flows use, in this process and in those that it starts."""
    for name, value in prefect_server.items():
        monkeypatch.setenv(name, value)
    from prefect import get_client
    from prefect.settings import temporary_settings

    with temporary_settings(prefect_server), get_client(sync_client=True) as client:
        yield client


@pytest.fixture
def plan():
    """A plan of a short catalog and then one of several chunks."""
    Path("plan.toml").write_text(SHORT + LONG)
    return "plan.toml"


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """All rows of that plan, from direct runs that nothing disturbs."""
    import tomllib

    folder = tmp_path_factory.mktemp("undisturbed")
    for entry in tomllib.loads(SHORT + LONG)["catalog"]:
        trajcat.generate(**entry, db=folder / "a.duckdb")
    rows = contents(folder / "a.duckdb")
    shutil.rmtree(folder)
    return rows
