"""The kernel's workspace: one record of short arrays, with a lane in each for every cell of a block.

A record gives every array a fixed offset, so the compiler sees that none overlap and vectorises
without run-time checks. Blocks are always full, so no cell takes a scalar remainder loop that
might round differently: a cell's result does not depend on its neighbours or its place.
"""

from typing import Any

import numpy as np

LANES = 64
Block = Any  # one record of BLOCK; its fields are attributes in compiled code

_DEPARTURE_VECTORS = ("r1", "origin_velocity", "pole", "equator_x", "equator_y", "equator_z")
_ARRIVAL_VECTORS = ("r2", "target_velocity", "earth")
DEPARTURE_ROWS = 3 * len(_DEPARTURE_VECTORS)
ARRIVAL_ROWS = 3 * len(_ARRIVAL_VECTORS)

# What `geometry`, `lambert` and `velocities` hand on, in the symbols of Izzo's paper.
_WORK_VECTORS = ("unit_r1", "unit_r2", "normal")
_WORK_SCALARS = (
    *("r1_km", "r2_km", "chord_km", "s_km", "sin_half", "cos_half", "lam", "one_minus_lam2", "t"),
    *("x", "x_low", "x_high", "dt_dx", "state", "radial_speed", "transverse_speed"),
)

# Results that cost little beyond the solution itself.
_EXCESS_VECTORS = ("outgoing", "incoming")  # excess velocities in the ICRF, km/s
_ARC_SCALARS = ("flight_time_days", "c3_km2_s2", "c3_slope", "arrival_vinf_km_s", "transfer_type")
# Results that need the `parameters` pass.
PARAMETERS = (
    *("transfer_angle_deg", "earth_distance_au", "dla_deg", "rla_deg", "launch_plane_angle_deg"),
    *("launch_sun_angle_deg", "launch_true_anomaly_deg", "arrival_true_anomaly_deg", "perihelion_au"),
    *("aphelion_au", "inclination_deg", "target_latitude_deg", "arrival_plane_angle_deg"),
    *("arrival_sun_angle_deg", "arrival_declination_deg", "arrival_right_ascension_deg"),
    *("min_sun_distance_au", "max_sun_distance_au"),
)

BLOCK = np.dtype(
    [
        (name, np.float64, (3, LANES))
        for name in (*_DEPARTURE_VECTORS, *_ARRIVAL_VECTORS, *_WORK_VECTORS, *_EXCESS_VECTORS)
    ]
    + [(name, np.float64, (LANES,)) for name in (*_WORK_SCALARS, *_ARC_SCALARS, *PARAMETERS)],
    align=True,
)

# A lane's state.
SEARCHING, SOLVED, NO_SOLUTION = 0.0, 1.0, 2.0


def rows_of(field: str) -> range:
    """Where a field lies when the block is seen as a table of LANES columns."""
    assert BLOCK.fields
    dtype, offset = BLOCK.fields[field][:2]
    row_bytes = 8 * LANES
    return range(offset // row_bytes, (offset + dtype.itemsize) // row_bytes)


def new_block() -> tuple[Any, Any]:
    """A workspace on a cache-line boundary, as a record array and as a flat array of the same memory."""
    spare = np.zeros(BLOCK.itemsize + 64, np.uint8)
    memory = spare[-spare.ctypes.data % 64 :][: BLOCK.itemsize]
    return memory.view(BLOCK), memory.view(np.float64)
