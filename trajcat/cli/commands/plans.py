from typing import Annotated

from typer import Argument, Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli import output
from trajcat.cli.groups import Group, command
from trajcat.errors import TrajcatError

Plan = Annotated[str, Argument(help="A TOML file that lists catalogs.")]
Replace = Annotated[
    bool, Option("--replace", help="Rebuild catalogs whose request or ephemeris has changed.")
]
Dask = Annotated[
    str | None,
    Option(metavar="local|ADDRESS", help="Solve on Dask: a worker for each core, or a scheduler's."),
]

_BRIEF = (
    "catalog",
    "kind",
    "status",
    "row_count",
    "duration_s",
    "cell_count",
    "estimated_rows",
    "estimated_bytes",
)


@command(Group.PLANS)
def run(
    plan: Plan,
    replace: Replace = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Store nothing: show each catalog's status and estimated size.")
    ] = False,
    dask: Dask = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Store every catalog of a plan that is not stored yet."""
    try:
        output.run(trajcat.run, locals(), _BRIEF)
    except TrajcatError as error:
        if (results := getattr(error, "results", None)) is not None:
            output.run(lambda: results, {"format": format}, _BRIEF)
        raise


@command(Group.PLANS)
def serve(plan: Plan, replace: Replace = False, dask: Dask = None, db: o.Db = None) -> None:
    """Run a plan on its schedule, until stopped."""
    trajcat.serve(plan, replace=replace, dask=dask, db=db)
