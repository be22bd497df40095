"""Short commands and the very first run, against a Python that only imports the chief libraries."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from itertools import cycle
from tempfile import TemporaryDirectory, mkdtemp
from time import perf_counter

from benchmarks.harness import Figure, least_of, run_command

_SHORT = {
    "sql": ["select count(*) from transfers"],
    "catalogs": [],
    "transfer": ["mars", "2026-10-31", "2027-08-19"],
}


def _import_seconds() -> float:
    start = perf_counter()
    subprocess.run([sys.executable, "-c", "import duckdb, numpy, pyarrow, sqlalchemy"], check=True)
    return perf_counter() - start


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        homes = cycle([mkdtemp(dir=folder) for _ in range(3)])

        def command_seconds(*words: str) -> float:
            """Each home in turn, so that the first three runs find no compile cache and no database."""
            home = next(homes)
            return run_command(*words, NUMBA_CACHE_DIR=home, TRAJCAT_DB=f"{home}/first.duckdb")[0]

        def compare(what: str, *words: str, rounds: int) -> Iterator[Figure]:
            ours, imports = least_of(partial(command_seconds, *words), _import_seconds, rounds=rounds)
            yield Figure(what, ours, "s")
            yield Figure(
                "Its time against importing DuckDB, NumPy, Arrow and SQLAlchemy", ours / imports, "×"
            )

        yield from compare(
            "The very first `generate mars 2026`, which compiles", "generate", "mars", "2026", rounds=3
        )
        for name, words in _SHORT.items():
            yield from compare(f"`{name}`", name, *words, rounds=9)
