"""The 1963 report's plan as a Prefect flow."""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, run_command
from trajcat.flows.temporary_server import temporary_server

PLAN = Path(__file__).parent.parent / "plans" / "jpl-1963.toml"


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        run_command("generate", "mars", 2026, "--db", Path(folder, "warm.duckdb"))  # compiles the kernel
        start = time.perf_counter()
        with temporary_server(Path(folder)) as url:
            start_up_s = time.perf_counter() - start
            command = "run", PLAN, "--db", Path(folder, "report.duckdb")
            (first_s, peak_mib), (again_s, _) = (
                run_command(*command, PREFECT_HOME=folder, PREFECT_API_URL=url) for _ in range(2)
            )
    yield Figure("`run` of the report's 14 opportunities, with Prefect's server up", first_s, "s", at_most=30)
    yield Figure("Its peak memory", peak_mib, "MiB")
    yield Figure("The same again, with all stored", again_s, "s")
    yield Figure("The first start of a temporary Prefect server", start_up_s, "s")
