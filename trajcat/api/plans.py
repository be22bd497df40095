"""Running a plan, once or on its schedule."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import PathArg, PlanArg
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.registry.plans import DRY_RUN_COLUMNS, RESULT_COLUMNS
from trajcat.errors import InputError

_ESTIMATES = ("cell_count", "estimated_rows", "estimated_bytes")


@command(
    Group.PLANS,
    o.PLAN_REPLACE,
    columns=(*RESULT_COLUMNS, *DRY_RUN_COLUMNS),
    brief=("catalog", "kind", "status", "row_count", "duration_s", *_ESTIMATES),
)
def run(
    plan: PlanArg,
    *,
    replace: bool = False,
    dry_run: bool = False,
    dask: str | None = None,
    output: PathArg | None = None,
    db: PathArg | None = None,
) -> "results.DataFrame":
    """Store every catalog of a plan that is not stored yet, and give what became of each.

    If one fails, the others are still stored. In Python, the TrajcatError then has the table as `results`.
    """
    from trajcat.flows.guest import as_guest
    from trajcat.flows.starting import check_cron, check_dask
    from trajcat.pipeline.plans.dry_run import preview
    from trajcat.pipeline.plans.reading import read_plan

    check_dask(dask)
    if not isinstance(plan, str | PathLike | Mapping):
        raise InputError(
            f"That is a {type(plan).__name__}. Give a plan's file, or a dict of its keys.", option=o.PLAN
        )
    save, checked = (
        saver(output),
        read_plan(plan if isinstance(plan, Mapping) else Path(plan).expanduser(), check_cron),
    )
    if dry_run:
        return save(preview(checked, db, replace))
    with as_guest():
        from trajcat.flows.plan import run_plan

        return save(run_plan(checked, db, replace, dask))


@command(Group.PLANS, o.PLAN_REPLACE, o.PLAN_FILE)
def serve(
    plan: PathArg, *, replace: bool = False, dask: str | None = None, db: PathArg | None = None
) -> None:
    """Run a plan on its schedule until stopped, against the Prefect server in PREFECT_API_URL."""
    from trajcat.flows.guest import as_guest
    from trajcat.flows.starting import check_cron, check_dask
    from trajcat.pipeline.plans.reading import read_plan

    check_dask(dask)
    checked = read_plan(Path(plan).expanduser(), check_cron)
    with as_guest():
        from trajcat.flows.schedule import serve_plan

        serve_plan(checked, db, replace, dask)
