"""The Sun, the planets and the Moon of the user's kernels, handed over to the integrator."""

from collections.abc import Sequence
from functools import reduce
from math import ceil, floor
from pathlib import Path

import numpy as np

from trajcat import options as o
from trajcat.bodies.chain import overlap
from trajcat.bodies.kernels import Kernels
from trajcat.bodies.naif import BARYCENTRE
from trajcat.errors import blaming
from trajcat.models.arrays import Dates, Floats
from trajcat.models.flights.masses import MASSES, Mass
from trajcat.models.flights.system import LATTICE_DAY, RECORD_DAYS, SolarSystem
from trajcat.models.time import J2000, add_days, days_since_j2000

_SPARE_DAYS = 1  # a liftoff may be earlier in its day, and a path goes on past its arrival
_LATE_SHARE = 0.25  # of the flight time: an uncorrected path may pass its target this late


def solar_system(launch_dates: Dates, arrival_dates: Dates, kernel_files: Sequence[Path] = ()) -> SolarSystem:
    """For all flights between these dates. A launch period needs only one."""
    with blaming(o.KERNEL):
        kernels = Kernels(kernel_files)
    bodies = {mass: kernels.body(mass.name, mass.naif_id) for mass in MASSES}
    barycentre = kernels.body("the barycentre", BARYCENTRE)

    launch_day, arrival_day = days_since_j2000(launch_dates).min(), days_since_j2000(arrival_dates).max()
    first_day, last_day = _lattice_before(launch_day - _SPARE_DAYS), _lattice_after(arrival_day + _SPARE_DAYS)
    for mass, body in bodies.items():
        event = f"A flight needs the pull of {mass.name} for a few days beyond its ends. Its place"
        body.require(add_days(J2000, np.array([first_day, last_day])), event, "Choose other dates")
    spans = reduce(overlap, (body.spans for body in bodies.values()))
    end_day = min(end for _, end in spans if end >= last_day)
    last_day = _lattice_before(min(last_day + _LATE_SHARE * (arrival_day - launch_day), end_day))

    def barycentric(mass: Mass, days: Floats) -> Floats:
        return bodies[mass].states(days) - barycentre.states(days)

    return SolarSystem.of(barycentric, first_day, last_day)


def _lattice_before(day: float) -> float:
    return LATTICE_DAY + RECORD_DAYS * floor((day - LATTICE_DAY) / RECORD_DAYS)


def _lattice_after(day: float) -> float:
    return LATTICE_DAY + RECORD_DAYS * ceil((day - LATTICE_DAY) / RECORD_DAYS)
