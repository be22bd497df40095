"""The columns of a row that are not doubles, in one pass; NumPy would take a dozen."""

from typing import Any

import numpy as np
from numpy import uint64

from trajcat.compiled.jit import compiled
from trajcat.models.arrays import Floats, Ints
from trajcat.models.kernel.cells import Cells

RIDGE_HALF_WIDTH_DEG = 5.0


def label(cells: Cells, solved: dict[str, Floats], into: dict[str, Any]) -> None:
    """Fill in each cell's dates, type (0 where it has no solution), class, and whether it is near the 180° ridge."""
    dates_us = (into[name].view(np.int64) for name in ("launch_date", "arrival_date"))
    _dates(cells.departures.dates_us, cells.arrivals.dates_us, *cells.runs, *dates_us)
    kinds = (into[name] for name in ("transfer_type", "transfer_class", "near_ridge"))
    _kinds(solved["transfer_type"], solved["c3_slope"], solved["transfer_angle_deg"], *kinds)


@compiled
def _dates(
    launch_us: Ints,
    arrival_us: Ints,
    launches: Ints,
    first: Ints,
    count: int,
    stride: int,
    out_launch_us: Ints,
    out_arrival_us: Ints,
) -> None:
    for run in range(len(first)):
        launch, at = launch_us[launches[run]], first[run]
        for k in range(count):
            out_launch_us[uint64(run * count + k)] = launch
            out_arrival_us[uint64(run * count + k)] = arrival_us[uint64(at + k * stride)]


@compiled
def _kinds(
    transfer_type: Floats, slope: Floats, angle_deg: Floats, types: Any, classes: Any, near_ridge: Any
) -> None:
    for i in range(len(slope)):
        kind = transfer_type[i] if transfer_type[i] > 0 else 0.0
        types[i] = np.int32(kind)
        classes[i] = 1 if slope[i] < 0 else 2  # class I is where C3 still falls as the flight grows longer
        turns = np.floor(0.5 * (kind - 1))  # types 1 and 2 make no whole turn, 3 and 4 make one
        near_ridge[i] = abs(angle_deg[i] - 360 * turns - 180) <= RIDGE_HALF_WIDTH_DEG
