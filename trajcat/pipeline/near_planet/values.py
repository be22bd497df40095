"""The values that a sweep gives to one option: a number, a range, or a list of either."""

from itertools import islice
from math import ceil, floor, log10
from typing import Any

from trajcat.errors import InputError
from trajcat.inputs.numbers import parse_number, parse_positive, split_list
from trajcat.inputs.ranges import Range, parse_range

MAX_CASES = 10_000
_ROUND_STEPS = 20  # the most in a range that names no step
_SLACK = 1e-9  # of a step, since 0.1 + 0.2 is not quite 0.3


def values_of(given: Any) -> list[object]:
    """Ranges are written out. Anything else is left as it is, for the option's own reader."""
    if getattr(given, "ndim", None) == 0:
        return [given]
    values: list[object] = []
    for item in split_list(islice(given, MAX_CASES + 1) if isinstance(given, range) else given):
        values += _steps(item) if isinstance(item, str) and ".." in item else [item]
        if len(values) > MAX_CASES:
            raise InputError(f"It has over {MAX_CASES:,} values, which is the limit. Give fewer.")
    if not values:
        raise InputError("The list is empty. Give at least one number.")
    return values


def _steps(text: str) -> list[float]:
    """A..B:STEP ends on B only if a step lands there. A..B has both ends, and round values between them."""
    ends, colon, stated = text.partition(":")
    span = parse_range(ends, parse_number)
    if not span.high - span.low < 1e100:
        raise InputError(f"The range {span} is past the limits. Give a narrower one.")
    if not colon:
        return _round_values(span)
    step = parse_positive(stated)
    if (steps := (span.high - span.low) / step + _SLACK) >= MAX_CASES:
        raise InputError(f"{text} has over {MAX_CASES:,} values, which is the limit. Give a longer step.")
    return [_tidy(span.low + n * step) for n in range(floor(steps) + 1)]


def _round_values(span: Range[float]) -> list[float]:
    least = (span.high - span.low) / _ROUND_STEPS * (1 - _SLACK)
    if least < 1e-100:
        return [span.low]
    decade = 10.0 ** floor(log10(least))
    step = next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= least)
    between = range(floor(span.low / step + _SLACK) + 1, ceil(span.high / step - _SLACK))
    return [span.low, *(_tidy(n * step) for n in between), span.high]


def _tidy(value: float) -> float:
    return float(f"{value:.14g}")
