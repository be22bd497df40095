"""Dates as people write them, and as their libraries hold them. Text is TDB unless it names a zone or a scale."""

import re
from calendar import isleap, monthrange
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from trajcat.errors import InputError
from trajcat.inputs.libraries import is_a
from trajcat.inputs.scales import is_time, reading_to_tdb, time_to_tdb
from trajcat.models.arrays import Dates
from trajcat.models.constants import DAY_US
from trajcat.models.time import as_dates

MONTHS = (  # Python's own list follows the locale
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_SCALES = dict.fromkeys(("z", "utc", "ut", "gmt"), "utc") | {"tai": "tai", "tt": "tt", "tdt": "tt"}
_SCALES |= dict.fromkeys(("tdb", "et"), "tdb") | {name: name for name in ("tcb", "tcg", "ut1", "gps")}
_ENDING = re.compile(rf"(?P<rest>.+?)(?: \(?|\(|(?<=\d))(?P<scale>{'|'.join(_SCALES)})\)?")

_YEAR, _MONTH, _DAY = r"(?P<year>\d{4})", r"(?P<month>\d{1,2})", r"(?P<day>\d{1,2})"
_MONTH_NAME, _FRACTION = r"(?P<month>[a-z]{3,9})\.?", r"(?P<fraction>\.\d+)?"
_CLOCK = (
    r"(?:(?:t|,? |:)(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<part>\.\d+)?)?)?"
    r" ?(?P<offset>[+-]\d\d(?::?\d\d)?)?)?"
)
_CALENDAR_FORMS = [
    re.compile(rf"(?:a\.d\. ?)?{form}{_CLOCK}", re.ASCII)
    for form in (
        rf"{_YEAR}(?P<mark>[-/. ]){_MONTH}(?P=mark){_DAY}{_FRACTION}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d){_FRACTION}",
        rf"{_YEAR}[-:](?P<day_of_year>\d{{3}}){_FRACTION}",
        rf"{_YEAR}[- ]{_MONTH_NAME}[- ]{_DAY}{_FRACTION}",
        rf"{_DAY}[- ]?{_MONTH_NAME},?[- ]?{_YEAR}",
        rf"{_MONTH_NAME} {_DAY}{_FRACTION},? {_YEAR}",
        rf"(?P<first>\d{{1,2}})(?P<mark>[-/.])(?P<other>\d{{1,2}})(?P=mark){_YEAR}",
    )
]
_WHOLE_PERIODS = [
    re.compile(form, re.ASCII)
    for form in (_YEAR, rf"{_YEAR}[-/]{_MONTH}", rf"{_YEAR}[- ]{_MONTH_NAME}", rf"{_MONTH_NAME}[- ]{_YEAR}")
]
_DAY_COUNTS = (
    re.compile(r"(?P<count>mjd2000)[ =] ?(?P<days>-?\d{1,7}(?:\.\d*)?)", re.ASCII),
    re.compile(r"(?P<count>m?jd) ?=? ?(?P<days>\d{1,7}(?:\.\d*)?)", re.ASCII),
    re.compile(r"(?P<count>)(?P<days>2[2-9]\d{5}(?:\.\d*)?)", re.ASCII),  # since 1311, it can only be a JD
)
_J2000 = datetime(2000, 1, 1, 12)
_J2000_BY_COUNT = {"": "2451545", "jd": "2451545", "mjd": "51544.5", "mjd2000": "0.5"}
_EXAMPLES = "Write it as 2026-10-31, 2026-10-31T06:00, 31 Oct 2026 or JD 2461344.5."


def parse_date(value: object) -> datetime:
    """A TDB date, without a time zone."""
    if is_time(value):
        if len(dates := time_to_tdb(value)) != 1:
            raise InputError(f"That Time holds {len(dates)} dates. Give one.")
        value = dates[0]
    text = value.isoformat() if isinstance(value, date) else str(value)
    if isinstance(value, np.datetime64):
        text = str(value.astype("datetime64[us]"))
    words, scale = _words(text), None
    try:
        while ending := _ENDING.fullmatch(words):
            if scale not in (None, _SCALES[ending["scale"]]):
                raise ValueError(f"it has both {ending['scale'].upper()} and {scale.upper()}")
            words, scale = ending["rest"], _SCALES[ending["scale"]]
        for form in _DAY_COUNTS:
            if counted := form.fullmatch(words):
                days = Decimal(counted["days"]) - Decimal(_J2000_BY_COUNT[counted["count"]])
                return reading_to_tdb(_J2000 + _duration(days), scale or "tdb")
        for form in _CALENDAR_FORMS:
            if parts := form.fullmatch(words):
                return _calendar_date(parts.groupdict(), scale)
    except _Ambiguous:
        raise _ambiguous(text) from None
    except (ValueError, OverflowError) as error:
        raise InputError(f"{text!r} is not a date: {error}. {_EXAMPLES}") from None
    if re.match(r"\d{1,2}[-/.]\d{1,2}[-/.]\d\d\b", words):
        raise _ambiguous(text)
    if re.fullmatch(r"\d{5}(\.\d*)?", words):
        raise InputError(
            f"{text!r} is ambiguous: many counts of days give it. Write MJD {words} if it is that."
        )
    raise InputError(f"Cannot read {text!r} as a date. {_EXAMPLES}")


def parse_dates(values: Any) -> Dates:
    """A list, an array or a Time of one date or more."""
    if is_a(values, "astropy.table.Column"):
        values = values.tolist()
    if np.ndim(values if is_time(values) else 0) > 1:
        raise InputError(f"That Time has the shape {values.shape}. Give a flat one.")
    each = time_to_tdb(values) if is_time(values) else np.asarray(values, _kind_of(values))
    if each.ndim != 1 or not len(each):
        raise InputError("Give a range such as 2026-10-31..2026-11-30, or a flat list of one date or more.")
    if each.dtype.kind != "M":
        return as_dates([parse_date(one) for one in each.tolist()])
    for end in (each.min(), each.max()):  # a missing date is both
        parse_date(end)
    return as_dates(each)


def whole_period(value: object) -> tuple[datetime, datetime] | None:
    """The first and last day of a year or a month, such as 2026-09; None for anything else."""
    words = _words(str(value)) if isinstance(value, str | int) or is_a(value, "pandas.Period") else ""
    parts = next((found for form in _WHOLE_PERIODS if (found := form.fullmatch(words))), None)
    if parts is None:
        return None
    year, month = int(parts["year"]), parts.groupdict().get("month")
    try:
        first, last = (_month_number(month),) * 2 if month else (1, 12)
        return datetime(year, first, 1), datetime(year, last, monthrange(year, last)[1])
    except ValueError as error:
        raise InputError(
            f"{value!r} is not a month or a year: {error}. Write it as 2026-09 or 2026."
        ) from None


class _Ambiguous(ValueError): ...


def _ambiguous(text: str) -> InputError:
    return InputError(f"{text!r} is ambiguous: countries differ on the order of its parts. {_EXAMPLES}")


def _words(text: str) -> str:
    return " ".join(text.lower().split())


def _kind_of(values: object) -> type | None:
    """NumPy would turn a mixed list into text."""
    return object if isinstance(values, list | tuple) else None


def _duration(days: Decimal) -> timedelta:
    return timedelta(microseconds=round(days * DAY_US))


def _month_number(month: str) -> int:
    if month.isdigit():
        return int(month)
    for number, name in enumerate(MONTHS, 1):
        if name.startswith(month):
            return number
    raise ValueError(f"there is no month {month!r}")


def _day(parts: dict[str, Any]) -> date:
    year = int(parts["year"])
    if "day_of_year" in parts:
        if not 1 <= int(parts["day_of_year"]) <= 365 + isleap(year):
            raise ValueError(f"{year} has no day {parts['day_of_year']}")
        return date(year, 1, 1) + timedelta(int(parts["day_of_year"]) - 1)
    if "first" in parts:
        month, day = sorted((int(parts["first"]), int(parts["other"])))
        if 0 < month < day <= 12:
            raise _Ambiguous
        return date(year, month, day)
    return date(year, _month_number(parts["month"]), int(parts["day"]))


def _calendar_date(parts: dict[str, Any], scale: str | None) -> datetime:
    if parts.get("fraction") and parts["hour"]:
        raise ValueError("it has both a decimal day and a time of day")
    if parts["offset"] and scale not in (None, "utc"):
        raise ValueError(f"it has both a time zone and {scale.upper()}")
    is_leap_second = parts["second"] == "60"
    second = "59" if is_leap_second else parts["second"] or "00"
    clock = f"{parts['hour'] or 0:0>2}:{parts['minute'] or '00'}:{second}{parts['part'] or ''}"
    zoned = datetime.fromisoformat(f"{_day(parts)}T{clock}{parts['offset'] or ''}")
    reading = zoned.replace(tzinfo=None) - (zoned.utcoffset() or timedelta())
    reading += _duration(Decimal(parts.get("fraction") or 0))
    return reading_to_tdb(reading, "utc" if parts["offset"] else scale or "tdb", is_leap_second)
