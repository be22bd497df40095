"""Short commands and the very first run, against release 0.1.0 with the same libraries."""

import compileall
import io
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from benchmarks.harness import Figure, run_command

_ROOT = Path(__file__).parents[1]
_RELEASE = "b6a25dc"
_SHORT = {
    "sql": ["select count(*) from transfers"],
    "catalogs": [],
    "transfer": ["mars", "2026-10-31", "2027-08-19"],
}


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", _RELEASE, "trajcat"], cwd=_ROOT, capture_output=True, check=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        sources = _ROOT, Path(folder)
        for source in sources:
            compileall.compile_dir(source / "trajcat", quiet=1)

        def newcomer(source: Path) -> dict[str, str]:
            home = mkdtemp(dir=folder)
            places = {"NUMBA_CACHE_DIR": home, "TRAJCAT_DB": f"{home}/first.duckdb"}
            return places | {"PYTHONPATH": str(source), "PYTHONSAFEPATH": "1"}

        rounds = [[newcomer(source) for source in sources] for _ in range(3)]
        ours, theirs = _best_seconds(["generate", "mars", "2026"], rounds)
        yield Figure("The very first `generate mars 2026`, which compiles", ours, "s")
        yield Figure("Its time against that of 0.1.0", ours / theirs, "×", at_most=0.7)
        for name, words in _SHORT.items():
            ours, theirs = _best_seconds([name, *words], rounds * 3)
            yield Figure(f"`{name}`", ours, "s")
            yield Figure("Its time against that of 0.1.0", ours / theirs, "×", at_most=0.7)


def _best_seconds(words: list[str], rounds: list[list[dict[str, str]]]) -> list[float]:
    times = [[run_command(*words, **environment)[0] for environment in turns] for turns in rounds]
    return [min(column) for column in zip(*times, strict=True)]
