"""trajcat's tasks and flow, within a user's own flow."""

from pathlib import Path

import pytest
from prefect import flow

import trajcat
from tests.flows.support import SHORT, wait_for


def test_they_show_their_parameters_and_no_password(prefect, prefect_server, postgres):
    from trajcat.tasks import generate, run_plan, search

    url = postgres.new_database(postgres.migrated)
    Path("own.toml").write_text(SHORT)
    Path("mission.toml").write_text("top = 2")

    @flow
    def own():
        planned = run_plan("own.toml", db=url, prune=True)
        generate("venus", launch="1965-11-01..1965-11-05", name="of-a-task", db=url)
        return planned, search.submit("of-a-task", mission="mission.toml", db=url).result()

    planned, found = own()
    assert planned.status.tolist() == ["stored"]
    assert found.equals(trajcat.search("of-a-task", top=2, db=url))
    [run] = [each for each in prefect.read_flow_runs() if each.parameters.get("plan") == "own.toml"]
    assert run.parameters["prune"] is True
    assert run.parameters["db"].endswith(url.partition("@")[2])
    names = wait_for(
        lambda: [each.name for each in prefect.read_task_runs() if each.name.startswith("search(")]
    )
    assert "name=of-a-task, " in names[0]
    for file in Path(prefect_server["PREFECT_HOME"]).rglob("*"):
        assert not file.is_file() or b"s3cret" not in file.read_bytes(), file


def test_a_refusal_is_not_tried_again(prefect):
    from trajcat.tasks import search

    with pytest.raises(trajcat.TrajcatError, match="no database"):
        flow(lambda: search("absent"))()
    assert [
        each.run_count
        for each in wait_for(
            lambda: [
                each for each in prefect.read_task_runs() if "absent" in each.name and each.state.is_failed()
            ]
        )
    ] == [1]


def test_an_unknown_task_is_named():
    with pytest.raises(ImportError, match="serve"):
        from trajcat.tasks import serve  # noqa: F401
