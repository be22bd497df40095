"""Running a plan, once or on its schedule. Prefect is slow to import, so that waits until it is needed."""

import re
from pathlib import Path

import pandas as pd

from trajcat.api.arguments import PathArg
from trajcat.errors import InputError
from trajcat.flows.dry_run import preview
from trajcat.flows.guest import as_guest
from trajcat.flows.plan_file import Plan, read_plan


def run(
    plan: PathArg,
    *,
    replace: bool = False,
    dry_run: bool = False,
    dask: str | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Store every catalog of a plan that is not stored yet. Returns what became of each.

    If any is not done, the others still are, and the TrajcatError has the table as `results`.
    A `dry_run` stores nothing, and gives each catalog's status, cells and estimated size.
    """
    checked = _checked(plan, dask)
    if dry_run:
        return preview(checked, db, replace)
    with as_guest():
        from trajcat.flows.plan import run_plan

        return run_plan(checked, db, replace, dask)


def serve(
    plan: PathArg, *, replace: bool = False, dask: str | None = None, db: PathArg | None = None
) -> None:
    """Run a plan on its schedule until stopped, against the Prefect server in PREFECT_API_URL."""
    checked = _checked(plan, dask)
    with as_guest():
        from trajcat.flows.schedule import serve_plan

        serve_plan(checked, db, replace, dask)


def _checked(plan: PathArg, dask: str | None) -> Plan:
    if dask is not None and not re.fullmatch(r"(?i)local|(\w+://)?[^\s/@]+:\d{1,5}/?", str(dask)):
        raise InputError("dask: Give local, or a scheduler's address as in tcp://host:8786.")
    return read_plan(Path(plan).expanduser())
