"""A path as states from which another program can interpolate it.

A step is at most a day, and at most a share of the distance over the speed, about each body nearby. That share is
0.05, or less if Lagrange's polynomial of degree 7 would then be off by more than 0.2 m halfway between two states.
Hermite's of that degree, which uses the velocities too, is closer still.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from trajcat.models.arrays import Dates, Floats
from trajcat.models.constants import DAY_S
from trajcat.models.flights.reasons import TooSharp
from trajcat.models.nbody.masses import SUN, Mass
from trajcat.models.time import add_seconds
from trajcat.models.trajectory import States, Trajectory
from trajcat.models.vectors import length

DEGREE = 7
_SHARE = 0.05
_MOST_ERROR_KM = 2e-4
_SECOND = np.timedelta64(1, "s")
_TRIES = 5


@dataclass(frozen=True, eq=False)
class Segment:
    """A part of a path with no burn in it, on ICRF axes. The next one starts on its last date."""

    centre: Mass
    dates: Dates
    states: Floats  # about the centre, (6, n)
    heliocentric: Floats  # the same, about the Sun


def conic_segments(trajectory: Trajectory) -> list[Segment]:
    """Of one trajectory: a segment about the Sun from each event to the next."""
    segments = []
    for start, end in pairwise(trajectory.events):
        if start.dates[0] < end.dates[0]:
            states = Trajectory((start, end)).states_on
            dates = sample_dates(start.dates[0], end.dates[0], states, [states])
            heliocentric = states(dates)
            segments.append(Segment(SUN, dates, heliocentric, heliocentric))
    return segments


def sample_dates(
    first: np.datetime64, last: np.datetime64, states: States, nearby: Sequence[States]
) -> Dates:
    """For a path that gives `states`, and those about each body nearby. All but the ends are whole seconds."""
    dates_at = partial(add_seconds, first)

    def longest_step_s(seconds: Floats) -> Floats:
        about = (each(dates_at(seconds)) for each in nearby)
        passing_s: Floats = np.min([length(each[:3]) / length(each[3:]) for each in about], axis=0)
        return np.minimum(DAY_S, _SHARE * passing_s)

    seconds, steps = _steps_so_far(float((last - first) / _SECOND), longest_step_s)
    count = max(np.ceil(steps[-1]), DEGREE)
    for _ in range(_TRIES):
        dates = dates_at(np.interp(np.linspace(0, steps[-1], int(count) + 1), steps, seconds))
        if np.diff(dates).min() >= 2 * _SECOND:
            dates[1:-1] = (dates[1:-1] + np.timedelta64(500, "ms")).astype("datetime64[s]")
        if (error_km := _lagrange_error_km(dates, states)) <= _MOST_ERROR_KM:
            return dates
        count *= min(2, 1.1 * (error_km / _MOST_ERROR_KM) ** (1 / (DEGREE + 1)))
    raise TooSharp(error_km)


def _steps_so_far(span_s: float, longest_step_s: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Some times, and the integral of dt/step up to each. Intervals are halved until each is shorter than a step."""
    seconds = np.linspace(0, span_s, int(span_s / DAY_S) + 2)
    steps_s = longest_step_s(seconds)
    while len(wide := np.flatnonzero(np.diff(seconds) > np.minimum(steps_s[:-1], steps_s[1:]).clip(1))):
        middles_s = (seconds[wide] + seconds[wide + 1]) / 2
        seconds = np.insert(seconds, wide + 1, middles_s)
        steps_s = np.insert(steps_s, wide + 1, longest_step_s(middles_s))
    per_s = 1 / steps_s.clip(1)
    return seconds, np.append(0, np.cumsum(np.diff(seconds) * (per_s[:-1] + per_s[1:]) / 2))


def _lagrange_error_km(dates: Dates, states: States) -> float:
    """The greatest, halfway between two dates, of the polynomial through the eight that lie around them."""
    middles = dates[:-1] + np.diff(dates) // 2
    firsts = np.clip(np.arange(len(middles)) - DEGREE // 2, 0, len(dates) - DEGREE - 1)
    windows = firsts + np.arange(DEGREE + 1)[:, None]
    offsets_s = (dates[windows] - middles) / _SECOND
    misses_km = states(dates)[:3, windows] - states(middles)[:3, None]
    others = (np.delete(offsets_s, k, axis=0) for k in range(DEGREE + 1))
    weights = [np.prod(other / (other - own), axis=0) for own, other in zip(offsets_s, others, strict=True)]
    return float(length((misses_km * weights).sum(axis=1)).max())
