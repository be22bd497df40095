"""Numbers that are typed with a unit, as in "200 d" or "1.5..3 yr".

astropy's parser is slow to import, and knows no plural, pound or capital letter. So the few units are listed here.
"""

import re
from collections.abc import Mapping
from math import pi
from typing import Any, NamedTuple

from trajcat.errors import InputError
from trajcat.models.constants import AU_KM, DAY_S, YEAR_DAYS

POUND_KG = 0.45359237
# For each quantity, the spellings of each of its units and that unit's size.
SIZES: dict[str, dict[str, float]] = {
    "time": {
        "s sec second seconds": 1,
        "min minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": DAY_S,
        "wk week weeks": 7 * DAY_S,
        "yr yrs y year years": YEAR_DAYS * DAY_S,
    },
    "length": {"m": 1e-3, "km": 1, "au": AU_KM, "ft": 0.0003048, "mi": 1.609344, "nmi": 1.852},
    "speed": {"m/s": 1e-3, "km/s": 1, "ft/s": 0.0003048},
    "mass": {"kg": 1, "t tonne tonnes": 1000, "lb lbs lbm": POUND_KG},
    "angle": {
        "deg ° degree degrees": 1,
        "arcmin": 1 / 60,
        "arcsec": 1 / 3600,
        "rad": 180 / pi,
        "mrad": 0.18 / pi,
    },
    "area": {"m2": 1, "cm2": 1e-4, "ft2": 0.3048**2},
    "launch energy": {"km2/s2": 1, "m2/s2": 1e-6},
    "GM": {"km3/s2": 1, "m3/s2": 1e-9},
    "percentage": {"% percent": 1},
    "planet radii": {"radii planetradii": 1},
}
_NUMBER_AND_WORD = re.compile(r"\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?+)\s*((?:[^\W\d]|[°%]).*)?")


class _Unit(NamedTuple):
    quantity: str
    size: float


_UNITS = {
    word: _Unit(quantity, size)
    for quantity, sizes in SIZES.items()
    for words, size in sizes.items()
    for word in words.split()
}


def _unit(word: str) -> _Unit | None:
    return _UNITS.get(re.sub(r"[\s^*]", "", word.lower().replace("²", "2").replace("³", "3")))


def symbols(quantity: str) -> list[str]:
    """One spelling of each of its units."""
    return [words.split()[0] for words in SIZES[quantity]]


def without_unit_words(value: Any, unit: str, is_list: bool = False) -> Any:
    """Text with each number put into this unit, in the same shape of lists and dicts. All else is left as it is."""
    if (wanted := _unit(unit)) is None:
        return value
    if isinstance(value, str):
        return _converted(value, wanted, is_list)
    if isinstance(value, Mapping):
        return {key: without_unit_words(each, unit) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(without_unit_words(each, unit, is_list) for each in value)
    return value


def _converted(text: str, wanted: _Unit, is_list: bool) -> str:
    """A unit also holds for the bare numbers before it, as in "1..2 yr"."""
    parts = re.split(r"(\.\.|[:=,])" if is_list else r"(\.\.|:)", text)
    numbers = {
        place: found for place, part in enumerate(parts) if (found := _NUMBER_AND_WORD.fullmatch(part))
    }
    if not any(found[2] for found in numbers.values()):
        return text
    word = None
    for place, found in reversed(numbers.items()):
        if (word := found[2] or word) is None:
            raise InputError(f"In {text!r}, the last number has no unit, and another has. Give it one too.")
        # To 15 digits, or 3 could come out as 2.9999999999999996, and a stored request would count as another.
        parts[place] = f"{float(found[1].replace('−', '-')) * _size(word.strip(), wanted) / wanted.size:.15g}"
    return "".join(parts)


def _size(word: str, wanted: _Unit) -> float:
    given = _unit(word)
    if given and given.quantity == wanted.quantity:
        return given.size
    fault = f"{word!r} is a unit of {given.quantity}" if given else f"{word[:40]!r} is not a known unit"
    raise InputError(f"{fault}. Give the {wanted.quantity} in one of: {', '.join(symbols(wanted.quantity))}.")
