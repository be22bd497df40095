"""The dates of element files, as Julian dates. TT is taken for TDB, which it follows to 2 ms."""

import re
from datetime import datetime, timedelta

from trajcat.errors import InputError
from trajcat.inputs.dates import parse_date
from trajcat.inputs.text import parse_cell
from trajcat.models.constants import DAY_S, J2000_JD
from trajcat.models.time import as_dates, days_since_j2000

JD_LIMITS = (1e6, 1e7)  # the years −1975 to 22666: no other way to count days gives such numbers
ZERO_JDS = {"mjd": 2400000.5, "mjd2000": 2451544.5}
EITHER_JD = "jd or mjd"  # of a format that counts modified Julian dates, unless a number is too large for one
PACKED_DATE = "[I-L][0-9][0-9][1-9A-C][1-9A-V]"
_DECIMAL_DAY = (
    re.compile(r"(-?\d{1,4})[-/ ](\d\d)[-/ ](\d\d?[.,]\d+)", re.ASCII),
    re.compile(r"(-?\d{4})(\d\d)(\d\d(?:[.,]\d*)?)", re.ASCII),
)


def calendar_jd(year: int, month: int, day: float) -> float:
    """In the astronomers' calendar, which is Julian before 1582-10-15."""

    def month_zero(year: int, month: int) -> float:
        years, months = divmod(12 * year + month - 3, 12)  # from March, so that a leap day comes last
        dropped = years // 100 - years // 400 - 2 if gregorian else 0
        return 1721116.5 + 365 * years + years // 4 + (153 * months + 2) // 5 - dropped

    gregorian = (year, month, day) >= (1582, 10, 15)
    if not (1 <= month <= 12 and 0 <= day < month_zero(year, month + 1) - month_zero(year, month) + 1):
        raise InputError(f"there is no day {day:g} in month {month} of {year}")
    return month_zero(year, month) + day


def parse_jd(cell: str, unit: str, scale: str = "tdb") -> float:
    """A count of days, a calendar date with or without a decimal day, or the MPC's packed date; in TDB."""
    if (jd := _counted_jd(cell, unit)) is None:
        return _jd_of(parse_date(cell if scale == "tdb" else f"{cell} {scale}"))
    return jd if scale == "tdb" else _jd_of(parse_date(f"JD {jd:.9f} {scale}"))


def _jd_of(date: datetime) -> float:
    return float(days_since_j2000(as_dates(date))[0]) + J2000_JD


def _counted_jd(cell: str, unit: str) -> float | None:
    if re.fullmatch(PACKED_DATE, cell):
        return calendar_jd(100 * int(cell[0], 36) + int(cell[1:3]), int(cell[3], 36), int(cell[4], 36))
    for form in _DECIMAL_DAY if unit != "s" else ():
        if parts := form.fullmatch(cell):
            return calendar_jd(int(parts[1]), int(parts[2]), float(parts[3].replace(",", ".")))
    try:
        number = parse_cell(cell)
    except InputError:
        return None
    if unit == "s":  # SPICE's ephemeris time
        return J2000_JD + number / DAY_S
    if unit in ZERO_JDS:
        if abs(number) < JD_LIMITS[0]:
            return number + ZERO_JDS[unit]
        raise InputError(f"{cell} is no modified Julian date")
    if unit == EITHER_JD and abs(number) < JD_LIMITS[0]:
        return number + ZERO_JDS["mjd"]
    if JD_LIMITS[0] < number < JD_LIMITS[1]:
        return number
    if re.fullmatch(r"[0-9]{12,13}", cell):  # milliseconds since 1970, as pandas writes a date in JSON
        return _jd_of(datetime(1970, 1, 1) + timedelta(milliseconds=number))
    raise InputError(f"{cell} is no Julian date; if it is a modified one, end its heading in _mjd")
