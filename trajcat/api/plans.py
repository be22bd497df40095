"""Running a plan, once or on its schedule."""

import re
from contextlib import nullcontext

from trajcat.api import results
from trajcat.api.outputs import InDatabase, Saving
from trajcat.api.table import Group, command
from trajcat.errors import InputError
from trajcat.inputs.kinds import File, FileOrKeys
from trajcat.inputs.options import option
from trajcat.pipeline.plans.columns import DRY_RUN_COLUMNS, RESULT_COLUMNS

_ESTIMATES = ("cell_count", "estimated_rows", "estimated_bytes")


def _dask(address: object) -> str:
    if not re.fullmatch(r"(?i)local|(\w+://)?[^\s/@]+:\d{1,5}/?", str(address)):
        raise InputError("Give local, or a scheduler's address as in tcp://host:8786.")
    return str(address)


class _Running(InDatabase):
    replace: bool = option("Also take over the catalogs of its names that it did not make.", default=False)
    prune: bool = option("Delete the catalogs and missions that it made, and no longer lists.", default=False)
    dask: str | None = option(
        "Solve on Dask: local for a worker on each core, or a scheduler's address.",
        default=None,
        form="local|ADDRESS",
        read=_dask,
    )


class RunCommand(_Running, Saving):
    plan: FileOrKeys = option(
        "A TOML file that lists catalogs. In Python, a dict of the same keys serves too.", kw_only=False
    )
    dry_run: bool = option("Store nothing, and give each catalog's status and estimated size.", default=False)


@command(
    Group.PLANS,
    RunCommand,
    columns=(*RESULT_COLUMNS, *DRY_RUN_COLUMNS),
    brief=("catalog", "mission", "kind", "status", "row_count", "duration_s", *_ESTIMATES),
    hides_empty=True,
)
def run(asked: RunCommand) -> "results.DataFrame":
    """Store what a plan lists, build again what has changed, and give what became of each entry.

    If one fails, the others are still stored. In Python, the TrajcatError then has the table as `results`.
    """
    from trajcat.flows.guest import as_guest
    from trajcat.flows.starting import check_cron
    from trajcat.pipeline.plans.checking import plan_for, refusal_recorded
    from trajcat.pipeline.plans.dry_run import preview

    with nullcontext() if asked.dry_run else refusal_recorded(asked.db, asked.plan):
        plan = plan_for(asked.db, asked.plan, check_cron)
    if asked.dry_run:
        return asked.save(preview(plan, asked.db, asked.replace, asked.prune))
    with as_guest():
        from trajcat.flows.entries import Manner
        from trajcat.flows.plan import run_plan

        return asked.save(run_plan(plan, asked.db, Manner(asked.replace, asked.prune, asked.dask)))


class ServeCommand(_Running):
    plan: File = option("A TOML file that lists catalogs.", kw_only=False)


@command(Group.PLANS, ServeCommand)
def serve(asked: ServeCommand) -> None:
    """Run a plan on its schedule until stopped, against the Prefect server in PREFECT_API_URL."""
    from trajcat.flows.guest import as_guest
    from trajcat.flows.starting import check_cron
    from trajcat.pipeline.plans.checking import plan_for

    plan = plan_for(asked.db, asked.plan, check_cron)
    with as_guest():
        from trajcat.flows.entries import Manner
        from trajcat.flows.schedule import serve_plan

        serve_plan(plan, asked.db, Manner(asked.replace, asked.prune, asked.dask))
