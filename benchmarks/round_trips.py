"""Mars round trips over a whole synodic period, with the parking scheme chosen for each kept trip."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import trajcat
from benchmarks.harness import Figure, run_command

RANGES = ("--outbound", "100..400", "--stay", "20..600", "--inbound", "100..400")


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        warm, db = Path(folder) / "warm.duckdb", Path(folder) / "trips.duckdb"
        run_command("round-trips", "mars", "--launch", "2033-04-01", *RANGES, "--step", 50, "--db", warm)
        launch = "2032-03-01..2034-04-20"  # 780 days
        seconds, peak_mib = run_command(
            "round-trips", "mars", "--launch", launch, *RANGES, "--step", 2, "--db", db
        )
        kept = trajcat.query("select count(scheme) as kept from round_trips", db=db).kept[0]
    yield Figure(
        f"Mars round trips, one synodic period at 2-day steps ({kept:,} kept)", seconds, "s", at_most=60
    )
    yield Figure("Peak memory of those round trips", peak_mib, "MiB", at_most=1024)
