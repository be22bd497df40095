"""What a run of a plan would do. It writes nothing, and needs no Prefect server."""

import logging
import shutil
from contextlib import ExitStack
from typing import Any

import pandas as pd

from trajcat.db import store
from trajcat.db.arrow import text_dtype
from trajcat.db.backends.base import Database
from trajcat.db.connect import open_database
from trajcat.db.faults import rereading
from trajcat.db.footprint import FOOTPRINTS, Footprint, show_bytes
from trajcat.db.locations import Location, NoDatabase, require_writable
from trajcat.errors import DatabaseError
from trajcat.pipeline.engine.jobs import prepare_again
from trajcat.pipeline.engine.room import require_disk, stored_bytes
from trajcat.pipeline.plans.columns import DRY_RUN_COLUMNS
from trajcat.pipeline.plans.reading import Item, Plan, in_plan_words
from trajcat.pipeline.plans.standing import standing
from trajcat.remarks import remark

log = logging.getLogger(__name__)


@rereading
def preview(plan: Plan, db: Location, replace: bool) -> pd.DataFrame:
    with in_plan_words(), ExitStack() as stack:
        try:
            database = stack.enter_context(open_database(db, "preview"))
        except NoDatabase as absent:
            footprint, free_bytes = FOOTPRINTS[absent.kind], None
            if absent.path:
                require_writable(absent.path)
                free_bytes = shutil.disk_usage(absent.path.parent).free
            standings = [{"status": "missing", "chunks": item.recipe.chunk_count} for item in plan.items]
        else:
            footprint, free_bytes = database.footprint, database.free_bytes()
            standings = [_standing(database, item, replace) for item in plan.items]

    rows = [_row(item, found, footprint) for item, found in zip(plan.items, standings, strict=True)]
    results = pd.DataFrame(rows, columns=[column.name for column in DRY_RUN_COLUMNS]).astype(
        {"problem": text_dtype()}
    )
    size_bytes = results.estimated_bytes.sum()
    log.info("%s would add about %s. Nothing was stored.", plan.path, show_bytes(size_bytes))
    try:
        require_disk(str(plan.path), size_bytes, free_bytes)
    except DatabaseError as lack:
        remark(str(lack))
    return results


def _standing(database: Database, item: Item, replace: bool) -> dict[str, Any]:
    """A catalog's status, and how many chunks the run would make."""
    found = standing(database, item, replace)
    row = {"catalog": found.recipe.catalog, "status": found.status, "problem": found.problem, "chunks": 0}
    if found.refusal:
        remark(str(found.refusal))
    elif found.status != "unchanged":
        row["chunks"] = chunks = store.chunks_to_make(database, found.recipe)
        if chunks < found.recipe.chunk_count:
            row["status"] = "unfinished"
        elif found.problem:
            remark(f"{found.recipe.catalog} would be made again, since {found.problem}.", is_warning=False)
    return row


def _row(item: Item, found: dict[str, Any], footprint: Footprint) -> dict[str, Any]:
    recipe, job = item.recipe, prepare_again(item.request)
    counts = job.expected_rows(found["chunks"]) if found["chunks"] else {}
    return {
        "catalog": recipe.catalog,
        "kind": recipe.kind,
        "cell_count": job.cell_count,
        "estimated_rows": round(counts.get(recipe.kind, 0)),
        "estimated_bytes": stored_bytes(counts, footprint),
    } | found
