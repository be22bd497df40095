"""Between a body and itself, the cheapest path is to stay with it."""

import numpy as np
from numpy.typing import ArrayLike

from trajcat import options as o
from trajcat.remarks import remark

_STAYING_C3 = 1.0  # the Moon's pull keeps it from being zero for the Earth
_SAME_BODY = {"emb": "earth"}


def note_own_orbit(origin: str, target: str, c3_km2_s2: ArrayLike) -> None:
    is_same = _SAME_BODY.get(origin, origin) == _SAME_BODY.get(target, target)
    if is_same and (np.asarray(c3_km2_s2) < _STAYING_C3).any():
        remark(
            f"{target} is both origin and target, so a C3 near zero is its own orbit and no transfer. "
            f"To come from another body, give {o.ORIGIN}."
        )
