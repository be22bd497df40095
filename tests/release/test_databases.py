"""The second promise: a database made by a release opens, whole, in every later one."""

import json
from pathlib import Path

import pandas as pd
import pytest

import trajcat
from tests.release import databases, program
from trajcat.db import schema

pytestmark = pytest.mark.from_scratch

# Those whose rows are now known to be wrong, and a word of the reason.
OUTDATED = {
    "0.1.0": {"mars": "method", "earth-near-2028-01-01": "method", "mars-trips-2033-03-01-a86223": "method"},
    "0.2.0": {
        **{"mars": "method", "earth-near-2028-01-01": "method", "earth-probe-2027-06-01": "method"},
        **{"earth-saturn-2030": "flight was 740..5310", "pluto-trips-2030-01-20-c6a56b": "method"},
        "mercury-tours-1973-10-20-d396b8": "method",
    },
}
for _outdated in OUTDATED.values():
    _outdated["earth-bodies-2028-01-01-0ab58b"] = "two_body was True"


@pytest.fixture
def upgraded(released):
    trajcat.upgrade(db=released)
    return released


def test_the_last_release_has_rows_in_all_its_views():
    rows = json.loads((databases.RELEASES[-1] / "interface.json").read_text())["rows"]
    assert [sum(count > 0 for count, _ in rows[engine].values()) for engine in databases.ENGINES] == [21] * 3


def test_it_opens_whole_and_answers_every_question(released, release, assert_whole):
    before = dict(databases.rows_of(released, "catalogs", ["catalog", "request"]))
    trajcat.upgrade(db=released)
    answers = program.ask(released)
    assert len(answers["catalogs"]) == len(program.REQUESTS[release.name])
    assert answers["minima"].c3_km2_s2.min() == pytest.approx(9.183, abs=1e-3)
    for name, request in zip(answers["catalogs"].catalog, answers["catalogs"].request, strict=True):
        assert json.loads(before[name]).items() <= json.loads(request).items()
    assert_whole(released)


def test_its_plan_refreshes_the_wrong_catalogs_and_no_others(upgraded, release, views, prefect):
    def in_order(rows):
        return rows.sort_values(list(rows), ignore_index=True)

    def rows(name):
        return {
            view: in_order(trajcat.query(f"select * from {view} where catalog = '{name}'", db=upgraded))
            for view in schema.views.keys() - {"runs"}
        }

    names = set(trajcat.catalogs(db=upgraded).catalog)
    assert set(trajcat.query("select catalog from best_launches", db=upgraded).catalog) == names
    kept = {name: rows(name) for name in names - OUTDATED[release.name].keys()}
    studies = {view: len(found) for view, found in rows("mars").items() if "words" in found}
    foretold = trajcat.run(program.write_plan(release.name), dry_run=True, db=upgraded).set_index("catalog")
    results = trajcat.run(program.write_plan(release.name), db=upgraded).set_index("catalog")

    wrong = OUTDATED[release.name]
    assert results.status.to_dict() == {name: "refreshed" if name in wrong else "unchanged" for name in names}
    assert set(foretold.index[foretold.status == "outdated"]) == set(wrong)
    assert all(word in results.problem[name] for name, word in wrong.items())
    for name, tables in kept.items():
        for view, now in rows(name).items():
            of_the_plan = ["plan", "checked_utc"] if view == "catalogs" else []
            pd.testing.assert_frame_equal(
                now.drop(columns=of_the_plan), tables[view].drop(columns=of_the_plan)
            )
    kept_by = set(trajcat.catalogs(db=upgraded)[["plan", "status"]].itertuples(index=False, name=None))
    assert kept_by == {(str(Path(program.write_plan(release.name)).resolve()), "current")}
    assert {view: len(found) for view, found in rows("mars").items() if "words" in found} == studies
    assert trajcat.query("select * from energy_minima where is_absolute and on_edge", db=upgraded).empty
    assert trajcat.query("select * from round_trips where dla_deg is null", db=upgraded).empty
    assert set(trajcat.run(program.write_plan(release.name), dry_run=True, db=upgraded).status) == {
        "unchanged"
    }


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_its_requests_are_those_that_today_would_store(upgraded, release):
    program.store("new.duckdb", release.name)
    old, new = (trajcat.catalogs(db=each) for each in (upgraded, "new.duckdb"))
    for (_, was), (_, now) in zip(old.iterrows(), new.iterrows(), strict=True):
        assert json.loads(was.request).keys() == json.loads(now.request).keys()
        assert was.orbits == now.orbits or was.target == "probe"  # whose last digits are the processor's


@pytest.mark.parametrize("db", ["duckdb"], indirect=True)
def test_its_program_runs_again_and_doubles_nothing(released, release, views):
    def counts():
        return {name: databases.digest(released, name, views[name])[0] for name in ("catalogs", *studies)}

    studies = [name for name, columns in views.items() if "options" in columns]
    before = counts()
    program.store(released, release.name)
    if "flight_events" in before:  # the two transfers that it flies gain their launch and their arrival
        before["flight_events"] += 2 * 2
    assert counts() == before


@pytest.mark.parametrize("release", databases.RELEASES[1:2], ids=str)
@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("words", "change"),
    [
        ({"target": "jupiter", "year": 2030, "step": 20, "flight_step": 500}, "flight was 600..1600"),
        ({"target": "saturn", "year": 2030, "step": 10, "flight_step": 500}, "step was 20"),
        (
            {"target": "mars", "year": 2026, "flight_step": 20, "c3_levels": "10,12", "name": "mars"},
            "launch was",
        ),
    ],
)
def test_what_its_user_chose_is_not_replaced_unasked(upgraded, words, change):
    with pytest.raises(trajcat.InputError, match=f"made otherwise.*{change}"):
        trajcat.generate(**words, db=upgraded)


def test_its_unfinished_catalog_can_be_finished(upgraded):
    trajcat.generate("mars", **program.MARS, name="unfinished", db=upgraded)
    counts = trajcat.query("select catalog, count(*) as n from transfers group by 1", db=upgraded)
    assert counts.set_index("catalog").n[["mars", "unfinished"]].tolist() == [154, 154]


def test_its_stored_orbits_stand_in_for_their_file(upgraded):
    program.write_orbits()
    alone, with_file = (
        trajcat.path(catalog="earth-near-2028-01-01", elements=each, db=upgraded)
        for each in (None, "bodies.csv")
    )
    pd.testing.assert_frame_equal(alone, with_file, check_exact=True)
    assert "with its small bodies on conics" in alone.attrs["remarks"][0]
