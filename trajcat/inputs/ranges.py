"""A range is A..B, with both ends included. One value is a range too."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, TypeVar

import numpy as np

from trajcat.errors import InputError
from trajcat.inputs.dates import parse_date, whole_period
from trajcat.inputs.scales import is_time
from trajcat.models.arrays import Dates, Floats, Ints
from trajcat.models.constants import DAY_US
from trajcat.models.time import as_dates, iso

T = TypeVar("T", float, int, datetime)
# TDB runs up to 1.7 ms ahead of other scales or behind them, so their whole days are not quite whole in it.
SCALE_SLACK_US = 4000


@dataclass(frozen=True)
class Range(Generic[T]):
    low: T
    high: T

    def __str__(self) -> str:
        return f"{show(self.low)}..{show(self.high)}"


def show(value: float | datetime) -> str:
    """A value as a user would type it, with no digit lost."""
    return iso(value) if isinstance(value, datetime) else repr(float(value)).removesuffix(".0")


def is_array(value: Any) -> bool:
    """A list, an array of any library, or a Time of several dates."""
    return isinstance(value, list | range) or bool(getattr(value, "shape", ()))


def parse_limits(
    value: Any, parse: Callable[[object], T], may_wrap: bool = False
) -> tuple[T | None, T | None]:
    """The ends of "A..B", of a pair, or of one value. An end that is left out is None.

    A month or a year, such as 2026-09, lies wholly within the range.
    """
    ends: list[object] = [value]
    if isinstance(value, Range):
        ends = [value.low, value.high]
    elif isinstance(value, range) and value.step == 1:
        ends = [*value[:1], *value[-1:]]
    elif isinstance(value, tuple) or is_array(value):
        ends = [value[n] for n in range(len(value))] if is_time(value) else list(value)
    elif isinstance(value, str):
        ends = [end.strip() or None for end in value.split("..")]
    if (
        len(ends) not in (1, 2)
        or all(end is None for end in ends)
        or (isinstance(value, str) and "..." in value)
    ):
        raise InputError(f"Cannot read {reprlib.repr(value)} as a range. Write it as A..B, with two dots.")
    if parse is parse_date:
        ends = [period[n] if (period := whole_period(ends[n])) else ends[n] for n in (0, -1)]
    low, high = (None if end is None else parse(end) for end in (ends[0], ends[-1]))
    if low is not None and high is not None and low > high and not may_wrap:
        raise InputError(f"The range {Range(low, high)} is reversed. Write it as {Range(high, low)}.")
    return low, high


def parse_range(value: object, parse: Callable[[object], T]) -> Range[T]:
    low, high = parse_limits(value, parse)
    if low is None or high is None:
        raise InputError(f"The range {value!r} lacks an end. Write it as A..B.")
    return Range(low, high)


def microseconds(days: float) -> int:
    return round(days * DAY_US)


def count_steps(span: Range[datetime] | Range[float], step_days: float) -> int:
    """How many values a range holds at a step. Its high end is one only if the step lands on it."""
    if isinstance(span.low, datetime):
        span_us = int((as_dates(span.high) - as_dates(span.low)).astype(np.int64)[0])
        return (span_us + SCALE_SLACK_US) // microseconds(step_days) + 1
    assert not isinstance(span.high, datetime)
    return (microseconds(span.high) - microseconds(span.low)) // microseconds(step_days) + 1


def step_dates(span: Range[datetime], step_days: float) -> Dates:
    return as_dates(as_dates(span.low) + _offsets_us(span, step_days).astype("timedelta64[us]"))


def step_days_of(span: Range[float], step_days: float) -> Floats:
    return (microseconds(span.low) + _offsets_us(span, step_days)) / DAY_US


def _offsets_us(span: Range[datetime] | Range[float], step_days: float) -> Ints:
    return microseconds(step_days) * np.arange(count_steps(span, step_days))
