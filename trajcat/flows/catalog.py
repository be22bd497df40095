"""One catalog as Prefect tasks: read the ephemerides, solve and store the chunks, finish."""

from collections.abc import Callable, Generator
from contextlib import closing

from trajcat.db import store
from trajcat.db.backends.base import Database
from trajcat.flows.session import run_as_flow
from trajcat.flows.tasks import step
from trajcat.pipeline.engine import jobs
from trajcat.pipeline.engine.progress import progress

# Each missing chunk in turn, with its load; or with None, if a worker has stored it.
Solver = Callable[[Database, jobs.Job, store.Draft], Generator[tuple[int, jobs.Load | None], None, None]]


def run_catalog(database: Database, job: jobs.Job, replace: bool) -> jobs.Status:
    """Store one catalog in a flow of its own."""
    return run_as_flow(
        "trajcat-catalog", job.recipe.catalog, lambda: store_catalog(database, job.request, replace)
    )


def store_catalog(
    database: Database, request: jobs.Request, replace: bool, solver: Solver = jobs.load_here
) -> jobs.Status:
    """The tasks of a settled request, within any flow."""
    name = str(request.name)
    job = read_ephemerides(name, lambda: jobs.prepare_again(request))
    draft = begin(name, database, job, replace)
    if draft is None:
        return "unchanged"
    with closing(solver(database, job, draft)) as loads:
        for index, load in progress(loads, len(draft.missing), name):
            if load is not None:
                store_chunk(chunk_name(job, index), load)
    finish(name, database, job, draft.id)
    return "stored"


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
    return jobs.begin(database, job, replace)


@step("store chunk", "{name}")
def store_chunk(name: str, load: jobs.Load) -> None:
    load()


@step("finish", "{name}: finish")
def finish(name: str, database: Database, job: jobs.Job, draft_id: int) -> None:
    jobs.finish(database, draft_id, job.last_tables())
