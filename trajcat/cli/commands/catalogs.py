from typing import Annotated

from typer import Argument, Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import BRIEF_TRANSFER, run, show

_BRIEF_CATALOGS = ("catalog", "kind", "launch_range", "flight_range", "row_count", "created_utc")
_BRIEF_INVENTORY = (
    "catalog",
    "kind",
    "complete",
    "stored_chunk_count",
    "chunk_count",
    "row_count",
    "size_bytes",
)


@command(Group.CATALOGS)
def generate(
    target: o.Target,
    year: Annotated[str | None, Argument(help="Take the first opportunity in or after this year.")] = None,
    launch: o.Launch = None,
    flight: o.Flight = None,
    name: o.NewName = None,
    step: o.Step = 1.0,
    flight_step: o.FlightStep = 1.0,
    max_c3: Annotated[float | None, Option(metavar="C3", help="Store no cell above this C3.")] = None,
    c3_levels: Annotated[
        str | None, Option(metavar="A,B,…", help="Levels of C3 for constant_energy.")
    ] = None,
    revolutions: o.Revolutions = 0,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    replace: o.Replace = False,
    prefect: Annotated[bool, Option("--prefect", help="Run it as a Prefect flow.")] = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Store a catalog of transfers, and show the best ones."""
    run(trajcat.generate, locals(), ("best", *BRIEF_TRANSFER, "on_edge"))


@command(Group.CATALOGS)
def transfer(
    target: o.Target,
    launch_date: o.LaunchDate,
    arrival_date: o.ArrivalDate,
    revolutions: o.Revolutions = 0,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Solve one transfer, with no database."""
    run(trajcat.transfer, locals())


@command(Group.CATALOGS)
def catalogs(
    all: Annotated[bool, Option("--all", help="Add the unfinished ones, and the size of each.")] = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """List the stored catalogs."""
    run(trajcat.catalogs, locals(), _BRIEF_INVENTORY if all else _BRIEF_CATALOGS)


@command(Group.CATALOGS)
def sql(
    query: Annotated[str, Argument(help="One query that only reads.")],
    max_rows: Annotated[int, Option(min=1, max=100_000, metavar="N", help="Rows to show on screen.")] = 50,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Query the database."""
    from trajcat.api.catalogs import query_batches

    with query_batches(query, db=db) as batches:
        show(batches, format, max_rows)


@command(Group.CATALOGS)
def export(
    name: o.CatalogName,
    file: Annotated[str, Argument(help="A .csv or .parquet file.")],
    table: Annotated[str | None, Option(help="Another of its tables, such as minimum_energy.")] = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Write a catalog to a file."""
    run(trajcat.export, locals())


@command(Group.CATALOGS)
def delete(
    name: o.CatalogName,
    unfinished: Annotated[
        bool, Option("--unfinished", help="Remove only what an unfinished run left under that name.")
    ] = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Remove a catalog and all its rows."""
    run(trajcat.delete, locals())


@command(Group.CATALOGS)
def compact(db: o.Db = None, format: o.OutputFormat = o.Format.TABLE) -> None:
    """Give back the room of removed rows, and let older DuckDB clients open the file."""
    run(trajcat.compact, locals())
