"""One catalog as Prefect tasks: read the ephemerides, solve and store the chunks, finish."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from trajcat.db import store
from trajcat.db.backends.base import Database
from trajcat.flows.session import run_as_flow
from trajcat.flows.tasks import step
from trajcat.pipeline import jobs
from trajcat.pipeline.progress import progress


class Solver(Protocol):
    def __call__(
        self, database: Database, job: jobs.Job, draft: store.Draft
    ) -> Iterable[tuple[int, store.Chunk | None]]:
        """Each missing chunk in turn; None for one that is stored already."""


def solve_here(database: Database, job: jobs.Job, draft: store.Draft) -> Iterable[tuple[int, store.Chunk]]:
    """Solve each chunk while the one before it is being stored."""
    if not (indices := draft.missing):
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(job.solve, indices[0])
        for place, index in enumerate(indices, 1):
            chunk = coming.result()
            if place < len(indices):
                coming = pool.submit(job.solve, indices[place])
            yield index, chunk


def run_catalog(database: Database, job: jobs.Job, replace: bool) -> jobs.Status:
    """Store one catalog in a flow of its own."""
    return run_as_flow(
        "trajcat-catalog", job.recipe.catalog, lambda: store_catalog(database, job.request, replace)
    )


def store_catalog(
    database: Database, request: jobs.Request, replace: bool, solver: Solver = solve_here
) -> jobs.Status:
    """The tasks of a settled request, within any flow."""
    name = str(request.name)
    job = read_ephemerides(name, lambda: jobs.prepare_again(request))
    draft = begin(name, database, job, replace)
    if draft is None:
        return "unchanged"
    for index, chunk in progress(solver(database, job, draft), len(draft.missing), name):
        if chunk is not None:
            store_chunk(chunk_name(job, index), database, draft.id, index, chunk)
    finish(name, database, job, draft.id)
    return "stored"


def chunk_name(job: jobs.Job, index: int) -> str:
    return f"{job.recipe.catalog}: chunk {index + 1} of {job.recipe.chunk_count}"


@step("read ephemerides", "{name}: read ephemerides")
def read_ephemerides(name: str, prepare: Callable[[], jobs.Job]) -> jobs.Job:
    return prepare()


@step("begin", "{name}: begin")
def begin(name: str, database: Database, job: jobs.Job, replace: bool) -> store.Draft | None:
    return jobs.begin(database, job, replace)


@step("store chunk", "{name}")
def store_chunk(name: str, database: Database, draft_id: int, index: int, chunk: store.Chunk) -> None:
    store.store_chunk(database, draft_id, index, chunk)


@step("finish", "{name}: finish")
def finish(name: str, database: Database, job: jobs.Job, draft_id: int) -> None:
    jobs.finish(database, draft_id, job.last_tables())
