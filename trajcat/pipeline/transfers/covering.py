"""Ranges of launch dates and flight times that hold the valleys of a window."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from trajcat.inputs.ranges import Range, step_days_of
from trajcat.models.arrays import Floats
from trajcat.models.hyperbola import departure_dv_km_s
from trajcat.models.kernel.solve import solve
from trajcat.models.windows.curves import ceiling_c3, walls
from trajcat.pipeline.engine.grid import Grid
from trajcat.pipeline.transfers.energy import EnergyMap

_LEAST_REACH_DAYS = 45  # on each side of a best date, so that the longest launch period has room
_RENDEZVOUS_REACH_KM_S = 1.0
_RENDEZVOUS_FLIGHTS = 300


class Extent(NamedTuple):
    first: int  # the numbers of launch dates
    last: int
    shortest_days: float
    longest_days: float


def covering(energy: EnergyMap, extents: Iterable[Extent]) -> tuple[Range[datetime], Range[float]]:
    first, last, shortest_days, longest_days = zip(*extents, strict=True)
    roomy = rounded(0.95 * min(shortest_days), 1.02 * max(longest_days))
    return (
        Range(*energy.launch_dates[[min(first), max(last)]].tolist()),
        Range(max(roomy.low, energy.flight.low), min(roomy.high, energy.flight.high)),
    )


def around_least_c3(energy: EnergyMap, floors: Mapping[int, int], step_days: int) -> Iterator[Extent]:
    """The valley of each type about one of its launch dates."""
    least = {kind: float(energy.curves[kind][place]) for kind, place in floors.items()}
    ceiling, pieces = ceiling_c3(list(least.values())), energy.pieces
    for kind, place in floors.items():
        level = max(ceiling, 1.1 * least[kind])
        first, last = _dates_below(energy.curves[kind], place, level, step_days)
        inside = pieces[(pieces.transfer_type == kind) & (first <= pieces.launch) & (pieces.launch <= last)]
        inside = energy.window.below(inside, level)
        yield Extent(first, last, inside.short_days.min(), inside.long_days.max())


def around_rendezvous(energy: EnergyMap, penalty_km_s: Floats) -> Extent:
    """The valley of the departure burn plus the arrival V∞, over daily launches. The penalty steers to its floor."""
    flight_step = ceil((energy.flight.high - energy.flight.low + 1) / _RENDEZVOUS_FLIGHTS)
    grid = Grid(energy.bodies, Range(*energy.launch_dates[[0, -1]].tolist()), energy.flight, 1, flight_step)
    c3, vinf_km_s = solve(grid.cells(), ("c3_km2_s2", "arrival_vinf_km_s")).values()
    dv_km_s = (departure_dv_km_s(energy.bodies.origin.planet, c3) + vinf_km_s).reshape(grid.shape)
    dv_km_s[np.isnan(dv_km_s)] = np.inf  # a cell with no transfer
    curve = dv_km_s.min(axis=1)
    place = int((curve + penalty_km_s).argmin())
    level = curve[place] + _RENDEZVOUS_REACH_KM_S
    first, last = _dates_below(curve, place, level, 1)
    days = step_days_of(energy.flight, flight_step)[(dv_km_s[first : last + 1] <= level).any(axis=0)]
    return Extent(first, last, days.min(), days.max())


def _dates_below(curve: Floats, place: int, level: float, step_days: int) -> tuple[int, int]:
    (first, last), reach = walls(curve, place, level), ceil(_LEAST_REACH_DAYS / step_days)
    return max(min(first, place - reach), 0), min(max(last, place + reach), len(curve) - 1)


def rounded(shortest_days: float, longest_days: float) -> Range[float]:
    return Range(max(10.0 * floor(shortest_days / 10), 10.0), 10.0 * ceil(longest_days / 10))
