"""Reading a curve of least C3 against launch date. A date with no transfer holds infinity."""

from math import ceil, floor, log10, sqrt

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from trajcat.models.arrays import Bools, Floats, Ints

PERIOD_LENGTHS_DAYS = (15, 30, 45, 60)
# A window is taken to reach this much excess speed above the higher of its types' minima.
_REACH_KM_S = 2.0
_LEVEL_COUNT = 8
_LEAST_DEPTH_KM_S = 0.025  # the Moon swings the Earth by 12 m/s each way, which ripples every curve


def energy_curves(
    transfer_types: Ints, launches: Ints, values: Floats, launch_count: int
) -> dict[int, Floats]:
    """The curve of each type that has any transfer."""
    curves = {}
    for transfer_type in np.flatnonzero(np.bincount(transfer_types)).tolist():
        of_type = transfer_types == transfer_type
        curves[transfer_type] = np.full(launch_count, np.inf)
        curves[transfer_type][launches[of_type]] = values[of_type]
    return curves


def local_minima(curve: Floats) -> Ints:
    """Where the curve is lower than on either side. Its ends, and the sides of a gap, can qualify."""
    padded = np.pad(curve, 1, constant_values=np.inf)
    return np.flatnonzero((curve < padded[:-2]) & (curve <= padded[2:]))


def crest(curve: Floats, place: int) -> int:
    """The local maximum that a place's slope climbs to."""
    while True:
        first = max(place - 1, 0)
        if curve[higher := first + int(curve[first : place + 2].argmax())] <= curve[place]:
            return place
        place = higher


def walls(curve: Floats, place: int, level: float) -> tuple[int, int]:
    """The nearest dates on each side of a place at which the curve is above a level, or else its ends."""
    above = np.concatenate([[0], np.flatnonzero(curve > level), [len(curve) - 1]])
    return int(above[above <= place].max()), int(above[above >= place].min())


def is_of_interest(c3: Floats, least_c3: float) -> Bools:
    return np.asarray(np.sqrt(c3) <= sqrt(least_c3) + _REACH_KM_S)


def is_valley(curve: Floats, place: int) -> bool:
    """Whether a minimum is more than a ripple on the side of a lower one."""
    first, last = walls(curve, place, (sqrt(curve[place]) + _LEAST_DEPTH_KM_S) ** 2)
    return bool(curve[first : last + 1].min() == curve[place])


def valley_span(curve: Floats, place: int, other_floors: Ints) -> tuple[int, int]:
    """A valley's first and last date of interest. It ends at the latest on the pass to the next valley."""
    first, last = walls(curve, place, (sqrt(curve[place]) + _REACH_KM_S) ** 2)
    before, after = other_floors[other_floors < place], other_floors[other_floors > place]
    if len(before):
        first = max(first, int(before.max() + curve[before.max() : place].argmax()))
    if len(after):
        last = min(last, int(place + curve[place : after.min()].argmax()))
    return first, last


def steps_in(length_days: float, step_days: float) -> int:
    """The fewest steps between launch dates that cover a period."""
    return ceil(length_days / step_days - 1e-9)


def best_period(curve: Floats, steps: int) -> int | None:
    """Where the run of steps + 1 dates starts whose greatest value is least; None if there is no such run."""
    if steps >= len(curve):
        return None
    worst = sliding_window_view(curve, steps + 1).max(axis=1)
    return int(worst.argmin()) if np.isfinite(worst.min()) else None


def longest_run(curve: Floats) -> int:
    """The most dates in a row on which the curve is not infinite."""
    gaps = np.flatnonzero(np.isinf(np.pad(curve, 1, constant_values=np.inf)))
    return int(np.diff(gaps).max()) - 1


def ceiling_c3(minima_c3: list[float]) -> float:
    """The C3 up to which a window is of interest, given each type's minimum."""
    speeds = np.sqrt(minima_c3)
    return float(min(speeds.max(), speeds.min() + 2 * _REACH_KM_S) + _REACH_KM_S) ** 2


def round_levels(least_c3: float, greatest_c3: float) -> list[float]:
    """Round values of C3 between the two, closer together near the least."""
    speeds = (
        sqrt(least_c3) + (sqrt(greatest_c3) - sqrt(least_c3)) * np.linspace(0, 1, _LEVEL_COUNT + 1) ** 1.4
    )
    levels = set()
    for c3, gap in zip(speeds[1:] ** 2, np.diff(speeds**2), strict=True):
        decade = 10.0 ** floor(log10(gap))
        unit = decade * max(multiple for multiple in (1, 2, 5, 10) if multiple * decade <= 1.15 * gap)
        levels.add(round(round(c3 / unit) * unit, 9))
    return sorted(float(level) for level in levels if level > least_c3)


def arc_of(angles_deg: Floats) -> tuple[float, float]:
    """The ends of the shortest arc that holds all the angles. The first is the greater if it spans 360°."""
    ordered = np.sort(angles_deg)
    widest = int(np.diff(ordered, prepend=ordered[-1] - 360).argmax())
    return float(ordered[widest]), float(ordered[widest - 1])
