"""A range is A..B, with both ends included. One value is a range too."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Floats, Ints
from trajcat.models.constants import DAY_US
from trajcat.models.time import as_dates, iso

T = TypeVar("T", float, int, datetime)


@dataclass(frozen=True)
class Range(Generic[T]):
    low: T
    high: T

    def __str__(self) -> str:
        return f"{show(self.low)}..{show(self.high)}"


def show(value: float | datetime) -> str:
    """A value as a user would type it, with no digit lost."""
    return iso(value) if isinstance(value, datetime) else repr(float(value)).removesuffix(".0")


def parse_limits(
    value: object, parse: Callable[[object], T], may_wrap: bool = False
) -> tuple[T | None, T | None]:
    """The ends of "A..B", of a pair, or of one value. An end that is left out is None."""
    ends: list[object] = [value]
    if isinstance(value, Range):
        ends = [value.low, value.high]
    elif isinstance(value, list | tuple):
        ends = list(value)
    elif isinstance(value, str):
        ends = [end.strip() or None for end in value.split("..")]
    if len(ends) not in (1, 2) or all(end is None for end in ends) or "..." in str(value):
        raise InputError(f"Cannot read {value!r} as a range. Write it as A..B, with two dots.")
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
        return (
            int((as_dates(span.high) - as_dates(span.low)).astype(np.int64)[0]) // microseconds(step_days) + 1
        )
    assert not isinstance(span.high, datetime)
    return (microseconds(span.high) - microseconds(span.low)) // microseconds(step_days) + 1


def step_dates(span: Range[datetime], step_days: float) -> Dates:
    return as_dates(as_dates(span.low) + _offsets_us(span, step_days).astype("timedelta64[us]"))


def step_days_of(span: Range[float], step_days: float) -> Floats:
    return (microseconds(span.low) + _offsets_us(span, step_days)) / DAY_US


def _offsets_us(span: Range[datetime] | Range[float], step_days: float) -> Ints:
    return microseconds(step_days) * np.arange(count_steps(span, step_days))
