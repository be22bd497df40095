"""The `db` fixture: an empty database of each kind in turn."""

import pytest


@pytest.fixture(params=["duckdb"])
def db(request, tmp_path):
    return str(tmp_path / f"test.{request.param}")
