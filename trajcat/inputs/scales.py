"""From other time scales to TDB, by ERFA's routines (the IAU's SOFA).

astropy's own conversions are not used. They may download leap seconds or the Earth's rotation, and the settings that
stop that belong to the user. ERFA's bare ufuncs give a status in place of a warning, so no warning filter changes.
"""

from datetime import datetime, timedelta
from functools import cache
from typing import Any, cast

import numpy as np
from erfa import ufunc as erfa

from trajcat.errors import InputError
from trajcat.inputs.libraries import is_a
from trajcat.models.arrays import Dates, Floats
from trajcat.models.clocks import clock_to_tdb, tt_to_tdb
from trajcat.models.constants import DAY_US, J2000_JD
from trajcat.models.time import J2000, as_dates
from trajcat.remarks import remark

_TAI_MINUS_GPS = timedelta(seconds=19)


def is_time(value: object) -> bool:
    return is_a(value, "astropy.time.Time") or is_a(value, "skyfield.timelib.Time")


def time_to_tdb(time: Any) -> Dates:
    """astropy's or Skyfield's Time, as a flat array. A place on the Earth, which is worth 2 µs, is ignored."""
    if is_a(time, "skyfield.timelib.Time"):
        return _from_jd(time.whole, time.tdb_fraction)
    if np.any(time.mask):
        raise InputError("A masked Time is no date. Leave out those that are masked.")
    # The user's own UT1 − UTC, if one was set. Its public name would download the table if not.
    own_s = getattr(time, "_delta_ut1_utc", None)
    return _jd_to_tdb(time.scale, (np.asarray(time.jd1), np.asarray(time.jd2)), own_s)


def reading_to_tdb(reading: datetime, scale: str, is_leap_second: bool = False) -> datetime:
    """A clock's reading in any scale that a Time has, or in that of GPS."""
    if scale == "gps" and not is_leap_second:
        return clock_to_tdb(reading + _TAI_MINUS_GPS, "tai")
    if scale not in ("tcb", "tcg", "ut1") or is_leap_second:
        return clock_to_tdb(reading, scale, is_leap_second)
    days, rest_us = np.divmod((as_dates(reading) - J2000).astype(np.int64), DAY_US)
    return cast(datetime, _jd_to_tdb(scale, (J2000_JD + days, rest_us / DAY_US)).item())


def _jd_to_tdb(scale: str, jd: Any, ut1_minus_utc_s: Any = None) -> Dates:
    if scale == "ut1":
        ahead_s = _ut1_minus_utc_s(*jd) if ut1_minus_utc_s is None else ut1_minus_utc_s
        scale, jd = "utc", erfa.ut1utc(*jd, ahead_s)[:2]
    steps = (
        ("utc", "tai", erfa.utctai),
        ("tai", "tt", erfa.taitt),
        ("tcg", "tt", erfa.tcgtt),
        ("tcb", "tdb", erfa.tcbtdb),
    )
    for before, after, convert in steps:
        if scale == before:
            scale, jd = after, convert(*jd)[:2]
    if scale not in ("tt", "tdb"):
        raise InputError(
            f"A Time in the scale {scale!r} has no relation to TDB. Give it a scale such as 'utc'."
        )
    return tt_to_tdb(_from_jd(*jd)) if scale == "tt" else _from_jd(*jd)


def _from_jd(large: Floats, small: Floats) -> Dates:
    """A Julian date in two parts. One float would hold it only to 40 µs."""
    days, small = np.ravel(large) - J2000_JD, np.ravel(small)
    if not (np.abs(days + small) < 1e7).all():
        raise InputError("That Time is outside the years 1 to 9999. Check its format.")
    whole = np.rint(days)
    offsets_us = whole.astype(np.int64) * DAY_US + np.rint((days - whole + small) * DAY_US).astype(np.int64)
    return as_dates(J2000 + offsets_us.astype("timedelta64[us]"))


def _ut1_minus_utc_s(large: Floats, small: Floats) -> Any:
    difference, status = _earth_rotation().ut1_utc(large, small, return_status=True)
    if np.any(status < 0):
        remark("A date in UT1 is outside astropy's table of the Earth's rotation, and was read as UTC.")
    return np.where(status < 0, 0.0, difference.to_value("s"))


@cache
def _earth_rotation() -> Any:
    from astropy.utils import iers

    return iers.IERS_A.read(iers.IERS_A_FILE)  # the copy that is installed with astropy
