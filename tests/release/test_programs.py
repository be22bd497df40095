"""The first promise: a name that a release had may go only if the changelog gives its upgrade step."""

import json
import re

import pytest

import trajcat
from tests.release import databases, interface, program, record
from tests.support import ROOT

pytestmark = pytest.mark.from_scratch


def unexplained(then, now, changelog):
    gone = (
        (owner, name) for owner, names in then.items() for name in names if name not in now.get(owner, ())
    )
    return [
        (owner, name) for owner, name in gone if not re.search(rf"`[^`]*{re.escape(name)}\b[^`]*`", changelog)
    ]


def test_every_released_name_is_there_or_in_the_changelog(tmp_path):
    tables = program.store("now.duckdb") | program.ask("now.duckdb") | record.views_of("now.duckdb")
    now = interface.names(tmp_path, tables)
    for release in databases.RELEASES:
        then = json.loads((release / "interface.json").read_text())["names"]
        since = (ROOT / "CHANGELOG.md").read_text().partition(f"## {release.name}")[0]
        assert unexplained(then, now, since) == []
        for view in (name for name in then if name.startswith("view ")):
            assert now[view][: len(then[view])] == then[view]  # `select *` goes by place


def test_a_name_that_goes_without_a_word_is_noticed():
    then, now = {"trajcat search": ["--top", "--rank"]}, {"trajcat search": ["--rank"]}
    assert unexplained(then, now, "The top rows") == [("trajcat search", "--top")]
    assert unexplained(then, now, "Write `--first` for `search --top`") == []


def test_the_changelog_starts_with_this_version():
    assert re.findall(r"(?m)^## (\S+)", (ROOT / "CHANGELOG.md").read_text())[0] == trajcat.__version__
