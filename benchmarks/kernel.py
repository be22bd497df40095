"""The kernel against other Lambert solvers: Earth to Mars, 1000 launch dates by flights of 60 to 559 days."""

import os
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, best_seconds, using_threads
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.kernel.solve import solve
from trajcat.models.time import days_between
from trajcat.pipeline.engine.rows import solve_rows
from trajcat.pipeline.transfers.request import CatalogRequest

_LAMBERTHUB_SHARE = 25  # it takes one problem a call, so it gets every 25th


def measure() -> Iterator[Figure]:
    os.environ["RAYON_NUM_THREADS"] = "1"  # adam-core reads this when it first solves
    import pykep_rust
    from adam_core.dynamics.lambert import solve_lambert
    from lamberthub import izzo2015

    grid = (
        CatalogRequest.parse(target="mars", launch="2026-01-01..2028-09-26", flight="60..559").prepare().grid
    )
    cells = grid.cells()
    origin, target = (
        grid.route.origin.states_on(cells.launch_dates),
        grid.route.target.states_on(cells.arrival_dates),
    )
    r1, r2 = np.ascontiguousarray(origin[:3].T), np.ascontiguousarray(target[:3].T)
    seconds = days_between(cells.launch_dates, cells.arrival_dates) * DAY_S

    # The peers go prograde about the ICRF's pole, which differs from the ecliptic's beside the ridge.
    ours = solve(cells, ["outgoing"])["outgoing"] + origin[3:]
    agreement = np.abs(ours.T - solve_lambert(r1, r2, seconds, GM_SUN)[0]).max(axis=1) < 1e-8
    assert agreement.mean() > 0.99

    def rows(threads: int) -> None:
        with using_threads(threads):
            solve_rows(cells)

    share = slice(None, None, _LAMBERTHUB_SHARE)
    one, two, adam, pykep, hub = best_seconds(
        partial(rows, 1),
        partial(rows, 2),
        lambda: solve_lambert(r1, r2, seconds, GM_SUN),
        lambda: pykep_rust.lambert_problem_batch(r1, r2, seconds, GM_SUN, maximum_revolutions=0, workers=1),
        lambda: [
            izzo2015(GM_SUN, *problem) for problem in zip(r1[share], r2[share], seconds[share], strict=True)
        ],
        rounds=7,
        repeats=3,  # back to back, as in a real run: each reuses its memory, not paying for fresh pages
    )
    yield Figure("A whole row, as Arrow, on one thread", 1e9 * one / len(cells), "ns")
    yield Figure("Speed against adam-core's bare velocities, one thread each", adam / one, "×", at_least=5)
    yield Figure("The same against pykep-rust", pykep / one, "×")
    yield Figure("The same against lamberthub's Izzo solver", hub * _LAMBERTHUB_SHARE / one, "×")
    yield Figure("Two threads against one", one / two, "×", at_least=1.7)
