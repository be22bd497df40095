"""Tours to Jupiter over ten years, MESSENGER's, Cassini's against fcmaes, and a map of broken-plane transfers."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import trajcat
from benchmarks.harness import Figure, best_seconds, flags, least_of, run_command
from trajcat.models.planets import PLANETS
from trajcat.remarks import muted

_DECADE = "2030-01-01..2039-12-31"
_FREE = {"launch": _DECADE, "max_flight": 2920, "max_c3": 30}
_TO_JUPITER = (
    (
        "Earth-Mars-Earth-Jupiter, ten years at 3-day steps",
        {"launch": _DECADE, "sequence": "mars,earth", "step": 3},
        1.5,
    ),
    ("Jupiter, ten years, up to four free flybys, ballistic", _FREE | {"max_dsm": 0, "polish": False}, 6),
    ("The same with manoeuvres and polish", _FREE, 20),
)
_MESSENGER = {
    "launch": "2004-07-20..2004-08-20",
    "sequence": "earth,venus,venus,mercury,mercury,mercury",
    "max_flight": 2500,
    "capture_altitude": 200,
    "capture_period": 12,
}
_MAP = {
    "launch": "2028-08-01..2029-09-04",
    "flight": "100..499",
    "dsm": True,
    "capture_altitude": 250,
    "capture_period": 24,
}

# GTOP's Cassini1 ends in an orbit of this periapsis and eccentricity. Its total counts the launch V∞ itself, and its
# planets follow mean elements, so its best is not ours.
_PERIAPSIS_KM, _ECCENTRICITY, _GTOP_BEST_KM_S = 108_950, 0.98, 4.9307
_CASSINI = {
    "launch": "1997-04-06..2000-01-01",
    "sequence": "venus,venus,earth,jupiter",
    "each_leg": "30..400,100..470,30..400,400..2000,1000..6000",
    "max_dsm": 0,
    "max_flyby_dv": 1.5,  # GTOP's best burns 1.1 km/s at Venus
    "capture_altitude": _PERIAPSIS_KM - PLANETS["saturn"].radius_km,
    "capture_apoapsis": _PERIAPSIS_KM * (1 + _ECCENTRICITY) / (1 - _ECCENTRICITY)
    - PLANETS["saturn"].radius_km,
}
_FCMAES_RUNS = 5
_MOST_MIB = 2048


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder, muted():
        db = Path(folder) / "tours.duckdb"
        for what, options, target_s in _TO_JUPITER:
            yield from _timed(what, "tours", "jupiter", options | {"db": db}, target_s)
        yield from _timed(
            "MESSENGER's sequence, over a month", "tours", "mercury", _MESSENGER | {"db": db}, 30
        )
        yield from _against_fcmaes(partial(trajcat.tours, "saturn", **_CASSINI, replace=True, db=db))
        yield _peak("tours", "saturn", _CASSINI | {"db": db})
        yield from _timed("A broken-plane map of 160,000 cells", "generate", "mars", _MAP | {"db": db}, 5)


def _timed(
    what: str, command: str, target: str, options: dict[str, Any], target_s: float
) -> Iterator[Figure]:
    """The time includes storing. A first call fills the compile cache, and makes the database."""
    call = partial(getattr(trajcat, command), target, **options, replace=True)
    result = call()
    yield Figure(what, *best_seconds(call, rounds=2), "s", at_most=target_s)
    if command == "tours":
        yield Figure("Its best total", 1e3 * result.total_dv_km_s.min(), "m/s")
    yield _peak(command, target, options)


def _peak(command: str, target: str, options: dict[str, Any]) -> Figure:
    _, peak_mib = run_command(command, target, *flags(**options, replace=True))
    return Figure("Its peak memory, as a command", peak_mib, "MiB", at_most=_MOST_MIB)


def _against_fcmaes(search: Callable[[], Any]) -> Iterator[Figure]:
    best_km_s = search().total_dv_km_s.min()
    [ours_s] = least_of(partial(_cpu_seconds, search), rounds=3)
    yield Figure("Cassini's sequence over the ranges of GTOP's Cassini1, in CPU time", ours_s, "s")
    yield Figure("Its best total", 1e3 * best_km_s, "m/s")
    theirs_s = mean(_cpu_seconds(_fcmaes(seed)) for seed in range(_FCMAES_RUNS))
    yield Figure(
        f"fcmaes, to within 1% of that problem's best: the mean of {_FCMAES_RUNS} runs", theirs_s, "s"
    )
    yield Figure("Our CPU time against that", ours_s / theirs_s, "×", at_most=0.1)


def _fcmaes(seed: int) -> Callable[[], None]:
    """The restarts of its `retry.minimize`, with its default optimiser; but seeded, and in this process."""
    from fcmaes.astro import Cassini1
    from fcmaes.optimizer import de_cma

    problem, enough_km_s, rng = Cassini1(), 1.01 * _GTOP_BEST_KM_S, np.random.default_rng(seed)
    np.random.seed(seed)  # from which it draws the shares of its two methods
    optimiser = de_cma(stop_fitness=enough_km_s)

    def restart_until_near() -> None:
        least_km_s = np.inf
        while least_km_s > enough_km_s:
            spread = [rng.uniform(0.05, 0.1)] * len(problem.bounds.lb)
            _, least_km_s, _ = optimiser.minimize(problem.fun, problem.bounds, None, spread, rng)

    return restart_until_near


def _cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
