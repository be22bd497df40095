import json

import pytest

from tests.release import databases


@pytest.fixture(params=databases.RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def pinned(release):
    return json.loads((release / "interface.json").read_text())


@pytest.fixture
def views(pinned):
    """The columns that the release gave each view."""
    return {name[5:]: columns for name, columns in pinned["names"].items() if name.startswith("view ")}


@pytest.fixture
def released(db, release, postgres):
    """A database as that release left it."""
    databases.unpack(release, db, postgres)
    return db


@pytest.fixture
def assert_whole(pinned, views):
    """Every row of every view is as the release stored it."""

    def check(db):
        found = {name: databases.digest(db, name, columns) for name, columns in views.items()}
        assert found == pinned["rows"]["postgresql" if "://" in db else db.rpartition(".")[2]]
        assert min(count for count, _ in found.values()) > 0

    return check
