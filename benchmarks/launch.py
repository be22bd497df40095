"""Liftoffs over a launch period: finding it in a catalog, every ascent, and storing the rows."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import trajcat
from benchmarks.harness import Figure, best_seconds


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        db = Path(folder) / "launch.duckdb"
        trajcat.generate("mars", 2026, name="mars", db=db)
        period = {"catalog": "mars", "length": 60, "db": db}
        # From Baikonur every azimuth reaches this period's declinations, so none is skipped.
        launch = partial(trajcat.launch, site="baikonur", azimuth="60..84", azimuth_step=1, **period)
        liftoffs = len(launch())
        launch_s, approach_s, sensitivity_s = best_seconds(
            launch, partial(trajcat.approach, **period), partial(trajcat.sensitivity, **period)
        )
    yield Figure(f"A 60-day period at 25 azimuths: {liftoffs:,} liftoffs, stored", launch_s, "s", at_most=1)
    yield Figure("Its approaches, stored", approach_s, "s")
    yield Figure("Its sensitivities, stored", sensitivity_s, "s")
