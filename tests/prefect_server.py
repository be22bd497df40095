"""The `prefect` fixture: a real server on loopback."""

import pytest

from trajcat.flows.temporary_server import temporary_server


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    home = tmp_path_factory.mktemp("prefect")
    with temporary_server(home) as url:
        yield {"PREFECT_HOME": str(home), "PREFECT_API_URL": url}


@pytest.fixture
def prefect(prefect_server, monkeypatch):
    """A client of the one server that flows use, in this process and in those that it starts."""
    for name, value in prefect_server.items():
        monkeypatch.setenv(name, value)
    from prefect import get_client
    from prefect.settings import temporary_settings

    with temporary_settings(prefect_server), get_client(sync_client=True) as client:
        yield client
