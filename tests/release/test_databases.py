"""The second promise: a database made by a release opens, whole, in every later one."""

import pytest

import trajcat
from tests.release import databases, program
from tests.release.record import column_types
from trajcat.db import store
from trajcat.db.connect import open_database
from trajcat.pipeline.plans.reading import REQUESTS

pytestmark = pytest.mark.from_scratch


def test_it_answers_every_question(released, pinned, assert_whole):
    answers = program.ask(released)
    assert len(answers["catalogs"]) == len(program.REQUESTS)
    assert answers["minima"].c3_km2_s2.min() == pytest.approx(9.183, abs=1e-3)
    for name, columns in pinned["views"].items():
        assert (
            len(trajcat.query(f"select * from {name}", db=released))
            == databases.digest(released, name, columns)[0]
        )
    assert_whole(released)


def test_the_same_requests_are_already_stored(released, pinned):
    before = {name: databases.digest(released, name, columns) for name, columns in pinned["views"].items()}
    program.store(released)
    for name, columns in pinned["views"].items():
        count, digest = databases.digest(released, name, columns)
        assert count == before[name][0], name
        assert digest == before[name][1] or "options" in columns, name  # a period's rows are stored anew


def test_the_same_plan_is_unchanged(released, pinned, assert_whole, prefect):
    results = trajcat.run(program.write_plan(), db=released)
    assert list(results.status) == ["unchanged"] * len(program.REQUESTS)
    assert pinned["results"]["run"].items() <= column_types(results).items()
    assert_whole(released)


@pytest.mark.parametrize(("kind", "options"), program.REQUESTS)
@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_new_option_changes_no_stored_request(released, kind, options):
    class Later(REQUESTS[kind]):
        sail: bool = False
        margin_deg: float = 5.0

    program.write_plan()
    recipe = Later.parse(**options).prepare().recipe
    with open_database(released) as database:
        assert store.is_stored(database, recipe, replace_changed=False)
        other = Later.parse(**options | {"name": recipe.catalog}, sail=True).prepare().recipe
        with pytest.raises(store.NameTaken, match="sail was unset and is now True"):
            store.is_stored(database, other, replace_changed=False)


def test_its_unfinished_catalog_can_be_finished(released):
    trajcat.generate("mars", **program.MARS, name="unfinished", db=released)
    counts = trajcat.query("select catalog, count(*) as n from transfers group by 1", db=released)
    assert counts.set_index("catalog").n[["mars", "unfinished"]].tolist() == [154, 154]
