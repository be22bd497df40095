"""Dates as people write them. All are TDB, but for a time with Z or an offset, which is converted."""

import re
import warnings
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import erfa
import numpy as np

from trajcat.errors import InputError
from trajcat.models.constants import DAY_US, J2000_JD

_MONTHS = "january february march april may june july august september october november december"
_ZONE = r"(?P<zone>z|utc|[+-]\d\d(?::?\d\d)?)"
_CLOCK = r"(?:(?:t|,? )(?P<clock>\d{1,2}(?::\d\d(?::\d\d(?:\.\d+)?)?)?) ?" + _ZONE + "?)?"
_CALENDAR_FORMS = [
    re.compile(form + _CLOCK + r"(?:\s*tdb)?", re.ASCII)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d{1,2})(?P=mark)(?P<day>\d{1,2})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<year>\d{4})[- ](?P<month>[a-z]{3,9})[- ](?P<day>\d{1,2})",
        r"(?P<day>\d{1,2})[- ]?(?P<month>[a-z]{3,9})\.?,?[- ]?(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d{1,2}),? (?P<year>\d{4})",
    )
]
_DAY_COUNT = re.compile(r"(m?jd) ?(\d{1,7}(?:\.\d*)?)(?: tdb)?", re.ASCII)
_J2000 = datetime(2000, 1, 1, 12)
_J2000_BY_COUNT = {"jd": Decimal("2451545"), "mjd": Decimal("51544.5")}
_EXAMPLES = "Write it as 2026-10-31, 2026-10-31T06:00, 31 Oct 2026 or JD 2461344.5."


def parse_date(value: object) -> datetime:
    """A TDB date, without a time zone."""
    text = value.isoformat() if isinstance(value, date) else str(value)
    if isinstance(value, np.datetime64):
        text = str(value.astype("datetime64[us]"))
    words = " ".join(text.lower().split())
    try:
        if counted := _DAY_COUNT.fullmatch(words):
            days = Decimal(counted[2]) - _J2000_BY_COUNT[counted[1]]
            return _J2000 + timedelta(microseconds=round(days * DAY_US))
        for form in _CALENDAR_FORMS:
            if parts := form.fullmatch(words):
                return _calendar_date(parts)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{text!r} is not a date: {error}. {_EXAMPLES}") from None
    if re.match(r"\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}", words):
        raise InputError(
            f"{text!r} is ambiguous: countries differ on the order of day and month. {_EXAMPLES}"
        )
    raise InputError(f"Cannot read {text!r} as a date. {_EXAMPLES}")


def _calendar_date(parts: re.Match[str]) -> datetime:
    month = parts["month"]
    numbers = (
        [int(month)]
        if month.isdigit()
        else [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(month)]
    )
    if not numbers:
        raise ValueError(f"there is no month {month!r}")
    day = date(int(parts["year"]), numbers[0], int(parts["day"]))
    hour, colon, rest = (parts["clock"] or "0").partition(":")
    zone = {None: "", "z": "Z", "utc": "Z"}.get(parts["zone"], parts["zone"])
    if zone and parts.string.endswith("tdb"):
        raise ValueError("it has both a time zone and TDB")
    moment = datetime.fromisoformat(f"{day}T{hour:0>2}{colon}{rest}{zone}")
    return _utc_to_tdb(moment.astimezone(UTC)) if zone else moment


def _utc_to_tdb(utc: datetime) -> datetime:
    with warnings.catch_warnings():
        # Outside its table of leap seconds ERFA calls the year dubious, and takes none or the last.
        warnings.simplefilter("ignore", erfa.ErfaWarning)
        tai_minus_utc_s = erfa.dat(utc.year, utc.month, utc.day, (utc.hour + utc.minute / 60) / 24)
    tt = utc.replace(tzinfo=None) + timedelta(seconds=float(tai_minus_utc_s) + 32.184)
    tdb_minus_tt_s = erfa.dtdb(J2000_JD, (tt - _J2000) / timedelta(days=1), 0.0, 0.0, 0.0, 0.0)
    return tt + timedelta(seconds=float(tdb_minus_tt_s))
