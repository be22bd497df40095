"""One catalog as a Prefect flow."""

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from trajcat.db import store
from trajcat.db.backends.base import Database
from trajcat.pipeline import jobs


def run_catalog(database: Database, job: jobs.Job, replace: bool) -> jobs.Status:
    @task(name="read ephemerides", cache_policy=NO_CACHE)
    def prepare() -> jobs.Job:
        return job.request.prepare()

    @task(name="solve and store", task_run_name="chunk {index}", cache_policy=NO_CACHE)
    def solve_and_store(draft_id: int, index: int) -> None:
        store.store_chunk(database, draft_id, index, job.solve(index))

    @task(name="finish", cache_policy=NO_CACHE)
    def finish(draft_id: int) -> None:
        jobs.finish(database, job, draft_id)

    @flow(name="trajcat-catalog")
    def catalog() -> jobs.Status:
        draft = jobs.begin(database, prepare(), replace)
        if draft is None:
            return "unchanged"
        for index in draft.missing:
            solve_and_store(draft.id, index)
        finish(draft.id)
        return "stored"

    return catalog()
