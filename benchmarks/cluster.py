"""A survey on one Dask worker and on two, each of one thread."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.harness import Figure, seconds, using_threads
from benchmarks.small_bodies import GRID, comet_file
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.flows.guest import as_guest
from trajcat.flows.temporary_server import temporary_server
from trajcat.pipeline.building import build
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.survey.request import SurveyRequest


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder, temporary_server(Path(folder)) as url, as_guest():
        elements, db = comet_file(Path(folder)), Path(folder, "survey.duckdb")
        job = prepare(SurveyRequest(elements=elements, name="survey", **GRID))
        with open_database(db, "create") as database:

            def rows() -> pd.DataFrame:
                return database.read(find_catalog(database, "survey").rows(job.recipe.kind))

            def on_threads(count: int) -> float:
                with using_threads(count):
                    return seconds(lambda: build(database, job, replace=True))

            job.solve(0)  # fills the compile cache
            ceiling = on_threads(1) / on_threads(2)
            alone, cell_count = rows(), find_catalog(database, "survey").cell_count
            one_s, two_s = (_on_workers(count, url, database, job.request) for count in (1, 2))
            if not rows().equals(alone):
                raise AssertionError("Two workers gave other rows than one process.")
    yield Figure("A survey on one Dask worker", cell_count / one_s / 1e6, "million transfers/s")
    yield Figure("Two workers against one, with the rows of one process", one_s / two_s, "×", at_least=1.6)
    yield Figure("What the machine gives: two threads against one, with no Dask", ceiling, "×")


def _on_workers(count: int, url: str, database: Database, request: SurveyRequest) -> float:
    """The better of two, so that starting the workers is no part of it."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from trajcat.flows.catalog import store_catalog
    from trajcat.flows.cluster import dask_solver
    from trajcat.flows.session import run_as_flow

    recipe = prepare(request.but(name="survey")).recipe

    def survey() -> float:
        with dask_solver("local", count) as solver:
            return min(
                seconds(lambda: store_catalog(database, request, recipe, True, solver)) for _ in range(2)
            )

    with temporary_settings({PREFECT_API_URL: url}):
        return run_as_flow("benchmark", f"{count} workers", survey)
