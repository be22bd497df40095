"""The first promise: a program written against a release works in every later one."""

import pytest

import trajcat
from tests.release import interface, program
from tests.release.record import column_types

pytestmark = pytest.mark.from_scratch

_WIDER = {("value", "repeatable"), ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")}


def assert_still_accepted(then, now):
    """A name may take more than it did, and a required one may gain a default. A new one must have one."""
    for name, facts in then.items():
        assert name in now
        for old, new in zip(facts, now[name], strict=True):
            assert old in (new, "required") or (old, new) in _WIDER, name
    assert [name for name, facts in now.items() if name not in then and "required" in facts] == []


def test_functions_keep_their_arguments(pinned):
    now = interface.functions()
    for name, then in pinned["functions"].items():
        assert_still_accepted(then, now[name])
        by_place = [key for key, (kind, _) in then.items() if kind != "KEYWORD_ONLY"]
        assert list(now[name])[: len(by_place)] == by_place


def test_commands_keep_their_words(pinned):
    now = interface.commands()
    for name, then in pinned["commands"].items():
        assert_still_accepted(then, now[name])


@pytest.mark.parametrize(
    "now",
    [
        {},
        {"--top": ["20", "value"]},
        {"--top": ["10", "switch"]},
        {"--top": ["10", "value"], "--x": ["required"]},
    ],
)
def test_a_break_is_noticed(now):
    with pytest.raises(AssertionError):
        assert_still_accepted({"--top": ["10", "value"]}, now)


def test_errors_are_caught_as_before(pinned):
    now = interface.errors()
    for name, bases in pinned["errors"].items():
        assert set(bases) <= set(now[name])


def test_plans_keep_their_keys(pinned, tmp_path):
    now = interface.plan_keys(tmp_path)
    for place, keys in pinned["plan keys"].items():
        assert set(keys) <= set(now[place])


def test_results_and_views_keep_their_columns(pinned, db):
    results = program.store(db) | program.ask(db)
    results |= {"report": trajcat.report("mars", db=db), "delete": trajcat.delete("mars", db=db)}
    for name, columns in pinned["results"].items():
        if name != "run":  # held with the database, since it needs Prefect
            assert columns.items() <= column_types(results[name]).items(), name
    for name, columns in pinned["views"].items():
        now = column_types(trajcat.query(f"select * from {name}", db=db))
        assert list(now.items())[: len(columns)] == list(columns.items()), name  # `select *` goes by place
