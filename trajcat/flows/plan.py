"""A whole plan as one Prefect flow."""

import logging
import re
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import pandas as pd
from prefect import get_run_logger
from prefect.artifacts import create_table_artifact

from trajcat.db import store
from trajcat.db.arrow import text_dtype
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.db.locations import Location
from trajcat.errors import TrajcatError
from trajcat.flows.catalog import Solver, store_catalog
from trajcat.flows.session import run_as_flow
from trajcat.flows.tasks import step
from trajcat.pipeline.building import load_here
from trajcat.pipeline.plans.columns import RESULT_COLUMNS
from trajcat.pipeline.plans.reading import Item, Plan, in_plan_words
from trajcat.pipeline.plans.standing import Standing, standing

FLOW_NAME = "trajcat-plan"
_GOOD = ("stored", "refreshed", "unchanged")
log = logging.getLogger(__name__)


class PlanFailed(TrajcatError):
    """Part of a plan is not done. `results` says which, and the rest is stored."""

    results: pd.DataFrame


def run_plan(plan: Plan, db: Location, replace: bool, dask: str | None) -> pd.DataFrame:
    # The database comes first, so that a wrong address or password is told before Prefect's slow start.
    with open_database(db, "create") as database:
        return run_as_flow(FLOW_NAME, plan.path.name, lambda: carry_out(plan, database, replace, dask))


def carry_out(plan: Plan, database: Database, replace: bool, dask: str | None) -> pd.DataFrame:
    """Store what the plan lacks, within a flow. Gives a row for each catalog, also as an artifact."""
    with in_plan_words(), ExitStack() as stack:
        solver: Solver = load_here
        if dask is not None:
            from trajcat.flows.cluster import dask_solver

            solver = stack.enter_context(dask_solver(dask))
        rows = [_outcome(item, database, replace, solver) for item in plan.items]
    if plan.reports and (names := [row["catalog"] for row in rows if row["status"] in _GOOD]):
        row = {"catalog": str(plan.reports), "kind": "reports", "status": "stored"}
        with _recording(row):
            write_reports(database, names, plan)
        if row["status"] not in _GOOD:
            rows.append(row)

    names = [column.name for column in RESULT_COLUMNS]
    summary = ", ".join(
        f"{count} {status}" for status, count in Counter(row["status"] for row in rows).items()
    )
    create_table_artifact(
        [{name: row.get(name) for name in names} for row in rows],
        key=re.sub("[^a-z0-9]+", "-", f"trajcat-{plan.path.stem.lower()}").strip("-"),
        description=f"{plan.path.name} in {database.label}: {summary}",
    )
    results = pd.DataFrame(rows, columns=names).astype({"row_count": "Int64", "problem": text_dtype()})
    if undone := [row["catalog"] for row in rows if row["status"] not in _GOOD]:
        failure = PlanFailed(f"{plan.path}: {summary}. Not done: {', '.join(undone)}.")
        failure.results = results
        raise failure
    log.info("%s: %s.", plan.path, summary)
    return results


def _outcome(item: Item, database: Database, replace: bool, solver: Solver) -> dict[str, Any]:
    row: dict[str, Any] = {"catalog": item.recipe.catalog, "kind": item.recipe.kind, "status": "unchanged"}
    with _recording(row):
        found = compare(item.recipe.catalog, database, item, replace)
        row["catalog"] = name = found.recipe.catalog
        if found.refusal:
            raise found.refusal
        is_replaced = replace and found.is_reworded
        if found.status != "unchanged" and store_catalog(database, item.request, name, is_replaced, solver):
            is_refreshed = found.status == "outdated" and not is_replaced
            row |= {"status": "refreshed", "problem": found.problem} if is_refreshed else {"status": "stored"}
        row["row_count"] = count_rows(name, database)
    return row


@contextmanager
def _recording(row: dict[str, Any]) -> Iterator[None]:
    """Note a step's time and any fault in its row, so that the plan can go on."""
    start = time.perf_counter()
    try:
        yield
    except store.NameTaken as error:
        log.error("%s", error)
        row.update(status="changed", problem=" ".join(str(error).split()))
    except Exception as error:
        problem = str(error) if isinstance(error, TrajcatError) else f"{type(error).__name__}: {error}"
        log.error("%s failed: %s", row["catalog"], problem)
        get_run_logger().debug("Where it failed:", exc_info=True)
        row.update(status="failed", problem=" ".join(problem.split()))
    row["duration_s"] = round(time.perf_counter() - start, 2)


@step("compare", "{name}: compare with the stored")
def compare(name: str, database: Database, item: Item, replace: bool) -> Standing:
    return standing(database, item, replace)


@step("count rows", "{name}: count rows")
def count_rows(name: str, database: Database) -> int:
    return find_catalog(database, name).row_count


@step("write reports", "write reports")
def write_reports(database: Database, names: list[str], plan: Plan) -> None:
    from trajcat.reports.handbook import folder  # slow to import, and most plans have no reports

    assert plan.reports is not None
    with database.snapshot() as reader:
        log.info("Wrote %s.", folder.write_reports(reader, names, plan.reports)[-1])
