"""One catalog as Prefect tasks: read the ephemerides, solve and store the chunks, finish."""

import dataclasses
from collections.abc import Callable, Generator
from contextlib import closing

from trajcat.db import store
from trajcat.db.backends.base import Database
from trajcat.db.recipes import Recipe
from trajcat.flows.session import run_as_flow
from trajcat.flows.tasks import step
from trajcat.pipeline import building
from trajcat.pipeline.engine import jobs
from trajcat.pipeline.engine.progress import Reach
from trajcat.pipeline.engine.request import Request

# Each missing chunk in turn, with its load; or with None, if a worker has stored it.
Solver = Callable[
    [Database, jobs.Job, store.Draft, Reach], Generator[tuple[int, building.Load | None], None, None]
]


def run_catalog(database: Database, job: jobs.Job, replace: bool) -> bool:
    """Store one catalog in a flow of its own."""
    return run_as_flow(
        "trajcat-catalog",
        job.recipe.catalog,
        lambda: store_catalog(database, job.request, job.recipe, replace),
        job.request.words | {"name": job.recipe.catalog, "db": database.label, "replace": replace},
    )


def store_catalog(
    database: Database, request: Request, recipe: Recipe, replace: bool, solver: Solver = building.load_here
) -> bool:
    """The tasks of a settled request, within any flow. False means that the catalog was already there."""
    name = recipe.catalog
    job = read_ephemerides(name, lambda: jobs.prepare_again(request.but(name=name)))
    job.recipe = dataclasses.replace(job.recipe, plan=recipe.plan, entry=recipe.entry)
    draft = begin(name, database, job, replace)
    if draft is None:
        return False
    with closing(building.metered(solver, database, job, draft)) as loads:
        for index, load in loads:
            if load is not None:
                store_chunk(chunk_name(job, index), load)
    finish(name, database, job, draft.id)
    return True


def chunk_name(job: jobs.Job, *indices: int) -> str:
    which = (
        f"chunk {indices[0] + 1}" if len(indices) == 1 else f"chunks {indices[0] + 1} to {indices[-1] + 1}"
    )
    return f"{job.recipe.catalog}: {which} of {job.recipe.chunk_count}"


@step("read ephemerides", "{name}: read ephemerides")
def read_ephemerides(name: str, prepare: Callable[[], jobs.Job]) -> jobs.Job:
    return prepare()


@step("begin", "{name}: begin")
def begin(name: str, database: Database, job: jobs.Job, replace: bool) -> store.Draft | None:
    return building.begin(database, job, replace)


@step("store chunk", "{name}")
def store_chunk(name: str, load: building.Load) -> None:
    load()


@step("finish", "{name}: finish")
def finish(name: str, database: Database, job: jobs.Job, draft_id: int) -> None:
    building.finish(database, job, draft_id, job.last_tables())
