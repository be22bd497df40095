"""The kernel's workspace: one record of short arrays, with a lane in each for every cell of a block.

A record gives every array a fixed offset, so the compiler sees that none overlap and vectorises
without run-time checks. Blocks are always full, so no cell takes a scalar remainder loop that
might round differently: a cell's result does not depend on its neighbours or its place.
"""

from typing import Any

import numpy as np

from trajcat.models.arrays import Records

LANES = 64
Block = Any  # one record of BLOCK; its fields are attributes in compiled code

_DEPARTURE_VECTORS = ("r1", "origin_velocity", "pole", "equator_x", "equator_y", "equator_z")
_ARRIVAL_VECTORS = ("r2", "target_velocity", "earth")
DEPARTURE_ROWS = 3 * len(_DEPARTURE_VECTORS)
ARRIVAL_ROWS = 3 * len(_ARRIVAL_VECTORS)

# What each pass hands on, in the symbols of Izzo's paper.
_GEOMETRY = (
    "flight_s",
    "r1_km",
    "r2_km",
    "chord_km",
    "s_km",
    "per_s",
    "lam_s_km",
    "gamma",
    "lam",
    "one_minus_lam2",
    "t",
)
_SEARCH = ("x", "x_low", "x_high", "state", "step", "dt_dx", "time", "d1", "d2", "d3")
_TIME_TERMS = ("y", "e", "per_y", "per_e", "per_root_e", "eta", "y_minus_x_per_e")
_PSI = ("sin_psi", "cos_psi", "tan_rest", "psi")
_VELOCITIES = ("per_r1", "per_r2", "per_chord", "radial1", "radial2", "momentum_per_area", "latus_km")
_WORK_VECTORS = ("normal", "v1", "v2")  # the normal is r₁ × r₂, and its length is called the area

# The results.
_EXCESS_VECTORS = ("outgoing", "incoming")  # excess velocities in the ICRF, km/s
_ARC_SCALARS = ("flight_time_days", "c3_km2_s2", "c3_slope", "arrival_vinf_km_s", "transfer_type")
ANGLES = (
    *("transfer_angle_deg", "launch_true_anomaly_deg", "inclination_deg", "target_latitude_deg"),
    *("dla_deg", "rla_deg", "launch_plane_angle_deg", "launch_sun_angle_deg"),
    *(
        "arrival_declination_deg",
        "arrival_right_ascension_deg",
        "arrival_plane_angle_deg",
        "arrival_sun_angle_deg",
    ),
)
_OTHER_PARAMETERS = (
    *("arrival_true_anomaly_deg", "earth_distance_au", "perihelion_au", "aphelion_au"),
    *("min_sun_distance_au", "max_sun_distance_au"),
)
PARAMETERS = (*ANGLES, *_OTHER_PARAMETERS)

# The table of `starts` has even steps of λ from −1 to 1, and even steps within each doubling of T.
LAM_NODES, T_DOUBLINGS, T_STEP_BITS = 256, 10, 5
T_NODES = (T_DOUBLINGS << T_STEP_BITS) + 1
_STARTS = ("t_in_table", "past_lam_node", "past_t_node")

_VECTORS = (*_DEPARTURE_VECTORS, *_ARRIVAL_VECTORS, *_WORK_VECTORS, *_EXCESS_VECTORS)
_SCALARS = (
    *_GEOMETRY,
    *_STARTS,
    *_SEARCH,
    *_TIME_TERMS,
    *_PSI,
    *_VELOCITIES,
    *_ARC_SCALARS,
    *_OTHER_PARAMETERS,
)
BLOCK = np.dtype(
    [
        *((name, np.float64, (3, LANES)) for name in _VECTORS),
        *((name, np.float64, (LANES,)) for name in _SCALARS),
        *((name, np.float64, (len(ANGLES), LANES)) for name in ("angles", "adjacent_sides")),
        ("node", np.uint32, (LANES,)),
        ("corners", np.float32, (4, LANES)),
        ("starts", np.float32, (T_NODES * LAM_NODES,)),
        ("gm", np.float64),
        ("turns", np.int64),
        ("branch", np.int64),
    ],
    align=True,
)

# A lane's state.
SEARCHING, SOLVED, NO_SOLUTION = 0.0, 1.0, 2.0


def rows_of(field: str) -> range:
    """Where a field lies when the block is seen as a table of LANES columns."""
    if field in ANGLES:
        return rows_of("angles")[ANGLES.index(field) :][:1]
    assert BLOCK.fields
    dtype, offset = BLOCK.fields[field][:2]
    row_bytes = 8 * LANES
    return range(offset // row_bytes, (offset + dtype.itemsize) // row_bytes)


def new_block() -> Records:
    """A workspace on a cache-line boundary, as an array of one record."""
    spare = np.zeros(BLOCK.itemsize + 64, np.uint8)
    return spare[-spare.ctypes.data % 64 :][: BLOCK.itemsize].view(BLOCK)
