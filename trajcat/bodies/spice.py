"""The SPK types of Horizons, which are no Chebyshev series, read through SPICE.

SPICE keeps global state and is not thread-safe, so one lock guards every call. A file is opened for
each batch of dates and never loaded, so the kernels of a user's own SPICE session are left alone.
"""

from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S

TYPES = (1, 13, 21)
_LOCK = Lock()


def spice_states(path: Path, raw: Any, tdb_days: Floats) -> Floats:
    """States from one of jplephem's segments, in its own frame. A fault in the file is a ValueError."""
    import spiceypy  # slow to import, and seldom needed
    from spiceypy.utils.exceptions import SpiceyError

    days, places = np.unique(tdb_days, return_inverse=True)
    seconds = np.clip(days * DAY_S, raw.start_second, raw.end_second)  # an end may move by a rounding
    codes = [raw.target, raw.center, raw.frame, raw.data_type, raw.start_i, raw.end_i]
    with _LOCK:
        try:
            summary = spiceypy.dafps(2, 6, np.array([raw.start_second, raw.end_second]), np.array(codes))[:5]
            handle = spiceypy.dafopr(str(path))
            try:
                states = [spiceypy.spkpvn(handle, summary, second)[1] for second in seconds.tolist()]
            finally:
                spiceypy.dafcls(handle)
        except SpiceyError as error:
            raise ValueError(error.short) from None
    return np.reshape(states, (-1, 6)).T[:, places]


def check_layout(raw: Any) -> None:
    """SPICE trusts a segment's own counts, and ends the process if they lead outside its arrays."""
    words = raw.daf.map_array(raw.start_i, raw.end_i)
    count = int(words[-1])
    if raw.data_type == 13:  # states, epochs, every hundredth epoch, the window less one, the count
        fits = len(words) == 7 * count + (count - 1) // 100 + 2 and 0 <= words[-2] < min(count, 14)
    else:  # records of differences, epochs, every hundredth epoch, for type 21 the terms, the count
        terms, trailer = (15, 1) if raw.data_type == 1 else (int(words[-2]), 2)
        size = 4 * terms + 11
        fits = count > 0 and 0 < terms <= 25 and len(words) == (size + 1) * count + count // 100 + trailer
        if fits:
            orders = words[: size * count].reshape(count, size)[:, -4:]
            fits = bool(((orders >= [2, 0, 0, 0]) & (orders <= [terms + 1, terms, terms, terms])).all())
    if not fits:
        raise ValueError("its counts do not fit its records")
