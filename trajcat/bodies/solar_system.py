"""The Sun, the planets and the Moon, handed over to the integrator.

A flight takes them from the user's kernels. A comet or an asteroid takes DE440's, to which its orbit was fitted.
"""

from collections.abc import Sequence
from functools import cache, reduce
from math import ceil, floor
from pathlib import Path
from threading import Lock

import numpy as np

from trajcat.bodies.chain import KernelBody, overlap
from trajcat.bodies.kernels import Kernels
from trajcat.errors import blaming
from trajcat.models.arrays import Dates, Records
from trajcat.models.nbody.masses import MASSES, SUN, Mass
from trajcat.models.nbody.system import LATTICE_DAY, RECORD, RECORD_DAYS, SolarSystem
from trajcat.models.nbody.true_orbit import LONGEST_STEP_DAYS
from trajcat.models.time import J2000, add_days, days_since_j2000
from trajcat.spelling import o

_SPARE_DAYS = 1  # a liftoff may be earlier in its day, and a path goes on past its arrival
_LATE_SHARE = 0.25  # of the flight time: an uncorrected path may pass its target this late
# Fitted together whatever is asked for, so that the rounding is always the same.
_BLOCK_DAYS = 256 * RECORD_DAYS
_fitted: list[SolarSystem] = []  # the widest so far
_fitting = Lock()


def solar_system(launch_dates: Dates, arrival_dates: Dates, kernel_files: Sequence[Path] = ()) -> SolarSystem:
    """For all flights between these dates. A launch period needs only one."""
    with blaming(o.kernel):
        kernels = Kernels(kernel_files)
    bodies = {mass: kernels.body(mass.name, mass.naif_id) for mass in MASSES}

    launch_day, arrival_day = days_since_j2000(launch_dates).min(), days_since_j2000(arrival_dates).max()
    first_day, last_day = _lattice_before(launch_day - _SPARE_DAYS), _lattice_after(arrival_day + _SPARE_DAYS)
    for mass, body in bodies.items():
        event = f"A flight needs the pull of {mass.name} for a few days beyond its ends. Its place"
        body.require(add_days(J2000, np.array([first_day, last_day])), event, "Choose other dates")
    spans = reduce(overlap, (body.spans for body in bodies.values()))
    end_day = min(end for _, end in spans if end >= last_day)
    last_day = _lattice_before(min(last_day + _LATE_SHARE * (arrival_day - launch_day), end_day))
    return SolarSystem.of(lambda mass, days: bodies[mass].barycentric(days), first_day, last_day)


@cache
def de440_span() -> tuple[float, float]:
    """The days on which a small body can be followed."""
    [(first_day, last_day)] = _de440()[SUN].spans
    return first_day + LONGEST_STEP_DAYS, last_day - LONGEST_STEP_DAYS


def de440_system(first_day: float, last_day: float) -> SolarSystem:
    """For small bodies between two days of that span. Its time counts from LATTICE_DAY."""
    first, last = (
        floor((day - LATTICE_DAY) / _BLOCK_DAYS)
        for day in (first_day - LONGEST_STEP_DAYS, last_day + LONGEST_STEP_DAYS)
    )
    with _fitting:
        held = [each.series for each in _fitted]
        low, high = held[0]["number"][[0, -1]] * RECORD_DAYS // _BLOCK_DAYS if held else (first, first - 1)
        if first < low or high < last:
            parts = [*map(_block, range(first, low)), *held, *map(_block, range(high + 1, last + 1))]
            series = np.concatenate([part.view(float) for part in parts]).view(RECORD)
            _fitted[:] = [SolarSystem(add_days(J2000, LATTICE_DAY)[0], series)]
        return _fitted[0]


@cache
def _de440() -> dict[Mass, KernelBody]:
    kernels = Kernels()
    return {mass: kernels.body(mass.name, mass.naif_id) for mass in MASSES}


def _block(number: int) -> Records:
    bodies = _de440()
    first_day, last_day = np.clip(
        LATTICE_DAY + _BLOCK_DAYS * np.array([number, number + 1]), *bodies[SUN].spans[0]
    )
    if first_day == last_day:
        return np.empty(0, RECORD)
    series = SolarSystem.of(lambda mass, days: bodies[mass].barycentric(days), first_day, last_day).series
    series["number"] += round((first_day - LATTICE_DAY) / RECORD_DAYS)
    return series


def _lattice_before(day: float) -> float:
    return LATTICE_DAY + RECORD_DAYS * floor((day - LATTICE_DAY) / RECORD_DAYS)


def _lattice_after(day: float) -> float:
    return LATTICE_DAY + RECORD_DAYS * ceil((day - LATTICE_DAY) / RECORD_DAYS)
