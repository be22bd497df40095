"""Flying: one propagation against SciPy with SPICE, and a launch period's targets."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import trajcat
from benchmarks.harness import Figure, best_seconds
from tests.models.flights.support import fly_with_scipy, loaded, true_pole
from trajcat.bodies.solar_system import solar_system
from trajcat.models.flights.paths import State, coast
from trajcat.models.nbody.forces import Forces
from trajcat.models.nbody.masses import EARTH, PLANET_MASSES
from trajcat.models.time import as_dates
from trajcat.pipeline.launch.columns import INJECTION_STATE
from trajcat.remarks import muted


def measure() -> Iterator[Figure]:
    yield from _one_flight()
    yield from _period()


def _one_flight() -> Iterator[Figure]:
    """No public function propagates alone, so `fly` is timed too: it does that some ten times."""
    fly = partial(trajcat.fly, "mars", "2026-10-20", "2027-08-19")
    row = fly().iloc[0]
    state = row[[column.name for column in INJECTION_STATE]].to_numpy(float)
    dates = as_dates([row.launch_date, row.arrival_date])
    system, pole = solar_system(dates[:1], dates[1:]), true_pole(dates[0])
    forces, (start_s, end_s) = Forces(system, pole), system.seconds(dates)

    def ours() -> np.ndarray:
        return coast(forces, State(start_s, EARTH, state), end_s).state(end_s, PLANET_MASSES["mars"]).vector

    theirs = partial(fly_with_scipy, state, 399, dates[0], 4, dates[1], pole)
    with loaded():
        apart_m = 1e3 * float(np.linalg.norm((ours() - theirs())[:3]))
        ours_s, theirs_s, fly_s = best_seconds(ours, theirs, fly)
    yield Figure("One propagation from the Earth to Mars", 1e3 * ours_s, "ms")
    yield Figure(
        "Its speed against SciPy with SPICE, at the same tolerance", theirs_s / ours_s, "×", at_least=50
    )
    yield Figure("The distance between their arrivals", apart_m, "m", at_most=100)
    yield Figure(
        "The speed of a whole `fly`, targeting included, against that one by SciPy", theirs_s / fly_s, "×"
    )


def _period() -> Iterator[Figure]:
    with TemporaryDirectory() as folder, muted():
        db = Path(folder) / "flights.duckdb"
        trajcat.generate("mars", 2026, name="mars", db=db)
        period = partial(trajcat.fly, catalog="mars", length=21, fixed_arrival=True, inclination=75, db=db)
        period()
        orbit_s, site_s = best_seconds(period, partial(period, site="cape", azimuth=110))
    yield Figure("A 21-day period from a parking orbit, chosen, targeted and stored", orbit_s, "s", at_most=1)
    yield Figure("The same from a site", site_s, "s")
