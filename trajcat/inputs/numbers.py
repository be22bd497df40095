"""Numbers and lists of them."""

from collections.abc import Iterable
from math import isfinite

from trajcat.errors import InputError

MIN_DAYS, MAX_DAYS = 1e-5, 365_250  # about a second, and a thousand years


def parse_number(value: object) -> float:
    try:
        number = float(str(value).replace("−", "-"))
    except ValueError:
        raise InputError(f"Cannot read {value!r} as a number. Write it like 12.5.") from None
    if not isfinite(number):
        raise InputError(f"{value} is not a finite number. Give one such as 12.5.")
    return number


def parse_positive(value: object) -> float:
    number = parse_number(value)
    if number <= 0:
        raise InputError(f"{number:g} is not positive. Give a number above zero.")
    return number


def parse_days(value: object) -> float:
    """A length of time: a step, a flight or a stay."""
    days = parse_positive(value)
    if not MIN_DAYS <= days <= MAX_DAYS:
        raise InputError(f"{days:g} days is past the limits. Give from {MIN_DAYS:.5f} to {MAX_DAYS:,} days.")
    return days


def parse_year(value: object) -> int:
    text = str(value).strip()
    if not (text.isascii() and text.isdigit() and len(text) == 4 and 1000 <= int(text) < 9000):
        raise InputError(f"Cannot read {value!r} as a year. Write it like 2026.")
    return int(text)


def split_list(value: object) -> list[object]:
    """The items of "10,15,22" or of a sequence. Anything else is a list of one."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")]
    return list(value) if isinstance(value, Iterable) else [value]
