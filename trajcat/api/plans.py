"""Running a plan, once or on its schedule."""

from pathlib import Path

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import PathArg
from trajcat.api.table import Group, command
from trajcat.db.registry.plans import DRY_RUN_COLUMNS, RESULT_COLUMNS

_ESTIMATES = ("cell_count", "estimated_rows", "estimated_bytes")


@command(
    Group.PLANS,
    o.PLAN_REPLACE,
    columns=(*RESULT_COLUMNS, *DRY_RUN_COLUMNS),
    brief=("catalog", "kind", "status", "row_count", "duration_s", *_ESTIMATES),
)
def run(
    plan: PathArg,
    *,
    replace: bool = False,
    dry_run: bool = False,
    dask: str | None = None,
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
    checked = read_plan(Path(plan).expanduser(), check_cron)
    if dry_run:
        return preview(checked, db, replace)
    with as_guest():
        from trajcat.flows.plan import run_plan

        return run_plan(checked, db, replace, dask)


@command(Group.PLANS, o.PLAN_REPLACE)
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
