"""Transfers; and listing, querying, exporting, deleting and compacting catalogs."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    Bodies,
    DateArg,
    DatesArg,
    NumberArg,
    NumbersArg,
    PathArg,
    RangeArg,
)
from trajcat.api.saving import saver
from trajcat.api.table import Group, as_frame, command
from trajcat.db.faults import Busy, patiently, rereading
from trajcat.db.registry.catalogs import CATALOGS
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.products import PRODUCTS
from trajcat.remarks import remark

BRIEF_TRANSFER = (
    *("transfer_type", "launch_date", "arrival_date", "flight_time_days"),
    *("c3_km2_s2", "dla_deg", "arrival_vinf_km_s"),
)
_INVENTORY = ("complete", "stored_chunk_count", "chunk_count", "row_count", "size_bytes")
_RANGES = ("launch_range", "flight_range", "row_count", "created_utc")
log = logging.getLogger(__name__)


def named_columns(given: Mapping[str, Any]) -> list[str]:
    """The columns that a command's user ranks or limits by, which the screen then shows."""
    texts = given.get("rank") or "", *(given.get("require") or ())
    return [re.split(r"\W", text.strip().lower().replace("-", "_"))[0] for text in texts]


@command(
    Group.CATALOGS,
    o.NEW_NAME,
    o.GRID_ARRIVAL,
    o.STORED_DSM,
    columns=("catalog", "best", TRANSFERS, "on_edge", "departure_declination_deg", "total_dv_km_s"),
    brief=("best", *BRIEF_TRANSFER, "total_dv_km_s", "on_edge"),
)
def generate(
    target: str,
    year: int | str | None = None,
    *,
    launch: DatesArg | None = None,
    flight: RangeArg | None = None,
    arrival: DatesArg | None = None,
    name: str | None = None,
    step: NumberArg = o.STEP.default,
    flight_step: NumberArg = o.FLIGHT_STEP.default,
    max_c3: NumberArg | None = None,
    c3_levels: NumbersArg | None = None,
    revolutions: int = o.REVOLUTIONS.default,
    dsm: bool = o.DSM.default,
    capture_altitude: NumberArg | None = None,
    capture_apoapsis: NumberArg | None = None,
    capture_period: NumberArg | None = None,
    replace: bool = False,
    prefect: bool = False,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **bodies: Unpack[Bodies],
) -> "results.DataFrame":
    """Store a catalog of transfers, and give the best of each type.

    Give a year, for that year's launch opportunity, or a range of launch dates. Other commands then take the
    catalog's name, such as earth-mars-2026.
    """
    from trajcat.flows.starting import build_in_flow
    from trajcat.pipeline.building import build, stored
    from trajcat.pipeline.transfers.queries import best_transfers
    from trajcat.pipeline.transfers.request import CatalogRequest

    save = saver(output)
    request = CatalogRequest(
        target=target,
        year=year,
        launch=launch,
        flight=flight,
        arrival=arrival,
        name=name,
        step=step,
        flight_step=flight_step,
        max_c3=max_c3,
        c3_levels=c3_levels,
        revolutions=revolutions,
        dsm=dsm,
        capture_altitude=capture_altitude,
        capture_apoapsis=capture_apoapsis,
        capture_period=capture_period,
        **bodies,
    )
    with stored(request.prepare(), db, replace, build_in_flow if prefect else build) as (database, catalog):
        if request.dsm:
            from trajcat.pipeline.choosing.broken_planes import note_best

            note_best(database, catalog)
        return save(best_transfers(database, catalog))


@command(Group.CATALOGS, columns=("origin", "target", "frame", TRANSFERS))
@as_frame
def transfer(
    target: str,
    launch_date: DateArg,
    arrival_date: DateArg,
    *,
    revolutions: int = o.REVOLUTIONS.default,
    output: PathArg | None = None,
    **bodies: Unpack[Bodies],
) -> "results.ArrowTable":
    """Solve one transfer, with no database.

    It gives one row. With revolutions, it gives two more for each whole turn about the Sun that the time allows.
    """
    from trajcat.pipeline.transfers.in_memory import TransferOptions

    save = saver(output)
    return save(
        TransferOptions(
            target=target,
            launch_date=launch_date,
            arrival_date=arrival_date,
            revolutions=revolutions,
            **bodies,
        ).table()
    )


@command(Group.PYTHON, o.GRID_ARRIVAL, columns=("origin", "target", "frame", TRANSFERS))
def transfers(
    target: str,
    *,
    launch: DatesArg,
    flight: RangeArg | None = None,
    arrival: DatesArg | None = None,
    step: NumberArg = o.STEP.default,
    flight_step: NumberArg = o.FLIGHT_STEP.default,
    max_c3: NumberArg | None = None,
    revolutions: int = o.REVOLUTIONS.default,
    output: PathArg | None = None,
    **bodies: Unpack[Bodies],
) -> "results.DataFrame":
    """Solve a transfer for each launch date and each flight time or arrival date, with no database.

    `plot` draws the result as a porkchop. For launch periods and searches, store the same rows with `generate`.
    """
    from trajcat.pipeline.transfers.in_memory import GridOptions

    save = saver(output)
    return save(
        GridOptions(
            target=target,
            launch=launch,
            flight=flight,
            arrival=arrival,
            step=step,
            flight_step=flight_step,
            max_c3=max_c3,
            revolutions=revolutions,
            **bodies,
        ).table()
    )


@command(
    Group.CATALOGS,
    columns=(CATALOGS, *_INVENTORY),
    brief=lambda given: ("catalog", "kind", *(_INVENTORY if given["all"] else _RANGES)),
)
@as_frame
@rereading
def catalogs(
    *, all: bool = False, output: PathArg | None = None, db: PathArg | None = None
) -> "results.ArrowTable":
    """List the stored catalogs, with what made each."""
    from trajcat.db.connect import open_database
    from trajcat.db.inventory import inventory, published

    save = saver(output)
    with open_database(db) as database:
        rows = inventory(database) if all else published(database)
    if not len(rows):
        makers = ", ".join(product.command for product in PRODUCTS.values())
        remark(f"{database.label} holds no catalog. These commands store one: {makers}.", is_warning=False)
    return save(rows)


@command(Group.CATALOGS, name="sql")
@rereading
def query(query: str, *, output: PathArg | None = None, db: PathArg | None = None) -> "results.DataFrame":
    """Run an SQL query on the database, and give its rows."""
    from trajcat.db.connect import open_for_query

    save = saver(output)
    with open_for_query(db, query) as database:
        return save(database.read(query))


sql = query


@command(Group.CATALOGS, columns=("catalog", "table", "file", "row_count"))
@rereading
def export(
    name: str, file: PathArg, *, table: str | None = None, db: PathArg | None = None
) -> "results.DataFrame":
    """Write a catalog's rows, or one of its other tables, to a file."""
    from trajcat.db.connect import open_catalog
    from trajcat.exports.files import format_of
    from trajcat.exports.formats import TABLE_FORMATS
    from trajcat.pipeline.export import export_table

    format_of(path := Path(file).expanduser(), TABLE_FORMATS, o.FILE)
    with open_catalog(db, name) as (database, catalog):
        table = table or catalog.kind
        row_count = export_table(database, catalog, table, path)
    return results.DataFrame([{"catalog": name, "table": table, "file": str(file), "row_count": row_count}])


@command(Group.CATALOGS, columns=("catalog", "row_count"))
def delete(name: str, *, unfinished: bool = False, db: PathArg | None = None) -> "results.DataFrame":
    """Remove a catalog and all its rows."""
    from trajcat.db import store
    from trajcat.db.connect import naming, open_database

    with open_database(db, "write", trial=naming(name)) as database:
        row_count = patiently(lambda: store.delete(database, name, unfinished), Busy)
    log.info("Deleted %s.", f"the unfinished {name}" if unfinished else name)
    return results.DataFrame([{"catalog": name, "row_count": row_count}])


@command(Group.CATALOGS, columns=("database", "size_bytes", "freed_bytes"))
def compact(*, db: PathArg | None = None) -> "results.DataFrame":
    """Free the disk space that deleted catalogs have left.

    A DuckDB file also shrinks by about a sixth, and older DuckDB clients can then open it.
    """
    from trajcat.db.connect import open_database
    from trajcat.db.footprint import show_bytes

    with open_database(db, "write") as database:
        before = database.size_bytes()
        patiently(database.compact, Busy)
        after = database.size_bytes()
    log.info("Compacted %s from %s to %s.", database.label, show_bytes(before), show_bytes(after))
    row = {"database": database.label, "size_bytes": after, "freed_bytes": max(before - after, 0)}
    return results.DataFrame([row])


@command(
    Group.CATALOGS,
    columns=("database", "from_schema", "to_schema", "backup"),
    brief=("database", "from_schema", "to_schema", "backup"),
    hides_empty=True,
)
def upgrade(*, backup: bool = o.BACKUP.default, db: PathArg | None = None) -> "results.DataFrame":
    """Bring a database of an earlier trajcat up to date. That trajcat can then no longer open it.

    A file is also upgraded by the first command that opens it. A PostgreSQL database is upgraded only by this one,
    which makes no copy of it: run pg_dump first.
    """
    from trajcat.db import upgrading
    from trajcat.db.locations import locate

    done = patiently(lambda: upgrading.upgrade(locate(db), backup), Busy)
    if done.from_schema == done.to_schema:
        remark(f"{done.database} is up to date, so there is nothing to do.", is_warning=False)
    return results.DataFrame([done._asdict()])
