"""What only SPICE knows: the SPK types that are no plain Chebyshev series, NAIF's names, and its inertial frames.

SPICE keeps global state and is not thread-safe, so one lock guards every call. A file is opened for
each batch of dates and never loaded, so the kernels of a user's own SPICE session are left alone.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S

TYPES = (1, 5, 8, 9, 10, 12, 13, 14, 15, 17, 18, 19, 20, 21)
INERTIAL_FRAMES = range(1, 22)  # by NAIF's codes
J2000, FK4, ECLIPTIC_J2000 = 1, 3, 17
_MAX_PATH_BYTES = 255
_MAX_DEGREE = 27
SPICE_LOCK = Lock()


def spice_states(path: Path, raw: Any, tdb_days: Floats) -> Floats:
    """States from one of jplephem's segments, in its own frame. A fault in the file is a ValueError."""
    import spiceypy  # slow to import, and seldom needed
    from spiceypy.utils.exceptions import SpiceyError

    days, places = np.unique(tdb_days, return_inverse=True)
    seconds = np.clip(days * DAY_S, raw.start_second, raw.end_second)  # an end may move by a rounding
    codes = [raw.target, raw.center, raw.frame, raw.data_type, raw.start_i, raw.end_i]
    with SPICE_LOCK, _short_name(path) as name:
        try:
            summary = spiceypy.dafps(2, 6, np.array([raw.start_second, raw.end_second]), np.array(codes))[:5]
            handle = spiceypy.dafopr(name)
            try:
                states = [spiceypy.spkpvn(handle, summary, second)[1] for second in seconds.tolist()]
            finally:
                spiceypy.dafcls(handle)
        except SpiceyError as error:
            if "NOLEAPSECONDS" in error.short:
                raise InputError(
                    f"{path.name} holds two-line elements of an Earth satellite (SPK type 10), which SPICE reads "
                    "only while your own session has a leap-second kernel loaded. To leave from one, give earth."
                ) from None
            raise ValueError(error.short) from None
    return np.reshape(states, (-1, 6)).T[:, places]


@contextmanager
def _short_name(path: Path) -> Iterator[str]:
    """SPICE cuts a long path short, and reads one with other letters than ASCII only on some systems."""
    if str(path).isascii() and len(str(path)) <= _MAX_PATH_BYTES:
        yield str(path)
        return
    with TemporaryDirectory(prefix="trajcat-") as folder:
        link = Path(folder, "kernel.bsp")
        try:
            link.symlink_to(path)
        except OSError:  # on Windows, links need a privilege
            shutil.copyfile(path, link)
        yield str(link)


def check_layout(raw: Any) -> None:
    """SPICE trusts these types' own counts, and ends the process if they lead outside its arrays."""
    words = raw.daf.map_array(raw.start_i, raw.end_i)
    kind, fits = raw.data_type, True
    if kind in (5, 8, 9, 12, 13):
        count = int(words[-1])
        # States; their epochs and every hundredth epoch, or else a start and a step; GM or the degree; the count.
        epochs = 2 if kind in (8, 12) else count + (count - (kind != 5)) // 100
        most = _MAX_DEGREE if kind in (8, 9) else _MAX_DEGREE // 2
        fits = len(words) == 6 * count + epochs + 2 and (kind == 5 or 0 <= words[-2] <= min(count - 1, most))
    elif kind in (1, 21):
        # Records of differences, epochs, every hundredth epoch, for type 21 the terms, the count.
        count = int(words[-1])
        terms, trailer = (15, 1) if kind == 1 else (int(words[-2]), 2)
        size = 4 * terms + 11
        fits = count > 0 and 0 < terms <= 25 and len(words) == (size + 1) * count + count // 100 + trailer
        if fits:
            orders = words[: size * count].reshape(count, size)[:, -4:]
            fits = bool(((orders >= [2, 0, 0, 0]) & (orders <= [terms + 1, terms, terms, terms])).all())
    if not fits:
        raise ValueError("its counts do not fit its records")


@cache
def to_icrf(frame: int) -> Floats:
    """The rotation from one of the INERTIAL_FRAMES."""
    import spiceypy

    with SPICE_LOCK:
        return np.array(spiceypy.irfrot(frame, J2000))


def body_id(name: str) -> int | None:
    found: int | None = _looked_up("bodn2c", name) if name.isascii() and name.isprintable() and name else None
    return found


def body_name(naif_id: int) -> str | None:
    found: str | None = _looked_up("bodc2n", naif_id) if abs(naif_id) < 2**31 else None
    return found


def _looked_up(function: str, key: object) -> Any:
    import spiceypy
    from spiceypy.utils.exceptions import NotFoundError

    with SPICE_LOCK:
        try:
            answer = getattr(spiceypy, function)(key)
        except NotFoundError:
            return None
    if isinstance(answer, tuple):  # the user has asked SpiceyPy for flags in place of errors
        return answer[0] if answer[1] else None
    return answer
