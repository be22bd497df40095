"""A body's own push, as a file gives it. `models/nbody/forces` has the equation."""

from collections.abc import Callable, Mapping

import numpy as np
import pyarrow as pa

from trajcat.bodies.elements.names import Designation
from trajcat.models.arrays import Bools, Floats
from trajcat.models.nbody.push import MOST_PUSH_AU_D2, WATER_ICE, YARKOVSKY, Push

# Each term, as a fault names it.
PUSH = {name.partition("_")[0]: name.partition("_")[0].upper() for name in Push._fields}
SIZES = ("a1", "a2", "a3")
LAW = ("aln", "r0", "nm", "nn", "nk")
INVERSE_SQUARE = dict(zip(LAW, map(str, YARKOVSKY), strict=True))
SUBLIMATION = dict(zip(LAW, map(str, WATER_ICE), strict=True))


def push_columns(
    given: Mapping[str, Floats], names: pa.Array, refuse: Callable[[Bools, str], None]
) -> dict[str, Floats]:
    """With every constant filled in, and all NaN for a body that has no push.

    JPL's lists give no law. A comet's is then that of water ice, and any other body's that of its own heat.
    """
    sizes = np.nan_to_num([given[name] for name in SIZES])
    law, is_pushed = np.array([given[name] for name in LAW]), np.abs(sizes).max(axis=0) > 0
    for row in np.flatnonzero(is_pushed).tolist():
        is_heat = np.isnan(law[:, row]).all() and not Designation.of(names[row].as_py()).is_comet
        law[:, row] = np.where(np.isnan(law[:, row]), YARKOVSKY if is_heat else WATER_ICE, law[:, row])
    refuse(
        np.abs(sizes).max(axis=0) > MOST_PUSH_AU_D2,
        "its A1, A2 or A3 rivals the Sun's pull, so is not in au/d²",
    )
    refuse(is_pushed & (law[:2].min(axis=0) <= 0), "its ALN or R0 is not above zero")
    values = np.where(is_pushed, np.vstack([sizes, law, np.nan_to_num(given["dt"])]), np.nan)
    return dict(zip(Push._fields, values, strict=True))


def unmodelled(terms: Mapping[str, str]) -> dict[str, str]:
    """The cell that names those of a file's terms that are in use, and that our forces lack."""
    lacking = [name for name, value in terms.items() if name.lower() not in PUSH and _is_used(value)]
    return {"unmodelled": ", ".join(lacking)} if lacking else {}


def _is_used(number: str) -> bool:
    return any(digit in "123456789" for digit in number.lower().partition("e")[0])
