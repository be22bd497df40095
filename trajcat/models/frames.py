"""The two frames, as axes seen from the ICRF."""

from typing import Literal, get_args

import erfa
import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.constants import J2000_JD, OBLIQUITY_J2000_ARCSEC

Frame = Literal["j2000", "of-date"]
FRAMES = get_args(Frame)

OBLIQUITY_J2000_RAD = np.radians(OBLIQUITY_J2000_ARCSEC / 3600)
ICRF_TO_ECLIPTIC: Floats = erfa.rx(OBLIQUITY_J2000_RAD, np.eye(3))


def equator_axes(frame: Frame, tdb_days: Floats) -> Floats:
    """Rotations from the ICRF to the frame's equator and equinox, of shape (3, 3, n)."""
    if frame == "j2000":
        return np.broadcast_to(np.eye(3)[:, :, None], (3, 3, len(tdb_days)))
    return np.asarray(erfa.pmat06(J2000_JD, tdb_days)).transpose(1, 2, 0)


def ecliptic_pole(frame: Frame, tdb_days: Floats) -> Floats:
    """The frame's north ecliptic pole in the ICRF, of shape (3, n)."""
    if frame == "j2000":
        return np.broadcast_to(ICRF_TO_ECLIPTIC[2][:, None], (3, len(tdb_days)))
    return np.asarray(erfa.ecm06(J2000_JD, tdb_days)[:, 2].T)
