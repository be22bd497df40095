"""Numbers, switches, words and lists of them."""

from collections.abc import Iterable
from math import isfinite

from trajcat.errors import InputError
from trajcat.inputs.libraries import is_a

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


def parse_whole(value: object) -> int:
    if not (number := parse_number(value)).is_integer():
        raise InputError(f"{number:g} is not a whole number. Give one such as {round(number)}.")
    return int(number)


def within(number: float, low: float, high: float, unit: str = "") -> float:
    if not low <= number <= high:
        fault = "is not positive" if number < 0 <= low else "is past the limits"
        raise InputError(f"{number:g} {fault}. Give from {low:g} to {high:g} {unit}".strip() + ".")
    return number


def is_truth(value: object) -> bool:
    return isinstance(value, bool) or is_a(value, "numpy.bool_")


def parse_switch(value: object) -> bool:
    """Python would take any text for True."""
    if not (is_truth(value) or (isinstance(value, int) and value in (0, 1))):
        raise InputError(f"Give True or False, not a {type(value).__name__}.")
    return bool(value)


def parse_text(value: object) -> str:
    return str(value).strip()
