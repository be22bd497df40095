"""Values that carry their unit: astropy's Quantity and TimeDelta, and the lengths of time of Python and NumPy."""

from datetime import timedelta
from typing import Any

import numpy as np

from trajcat.errors import InputError
from trajcat.inputs.libraries import is_a

_SECONDS_IN = {"s": 1, "min": 60, "hours": 3600, "days": 86_400}
# Our units as astropy writes them, where the two differ. "" is a pure number.
_ASTROPY_NAMES = {
    **{"days": "d", "hours": "h", "years": "yr", "au": "AU", "bytes": "byte", "planet radii": ""},
    **{"m²": "m2", "km²/s²": "km2/s2", "km³/s²": "km3/s2"},
}


def astropy_unit(unit: str) -> Any:
    from astropy.units import Unit

    return Unit(_ASTROPY_NAMES.get(unit, unit))


def in_unit(value: Any, unit: str) -> Any:
    """Plain numbers in this unit, in the same shape of lists and tuples. What has no unit is left as it is."""
    if isinstance(value, list | tuple):
        converted = [each if isinstance(each, float | int) else in_unit(each, unit) for each in value]
        return converted if isinstance(value, list) else tuple(converted)
    if is_a(value, "astropy.time.TimeDelta"):
        value = value.to("s")
    if is_a(value, "astropy.table.Column") and value.unit is not None:
        value = np.ma.filled(value.data.astype(float), np.nan) << value.unit
    if is_a(value, "astropy.units.Quantity"):
        return _quantity_in(value, unit)
    if is_duration(value):
        return _duration_in(value, unit)
    if is_a(value, "pint.Quantity"):  # NumPy would drop its unit
        raise InputError(f"Only astropy's units are read. Give {_wanted(unit)}.")
    return value


def is_duration(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and is_duration(value[0])
    return isinstance(value, timedelta) or getattr(getattr(value, "dtype", None), "kind", "") == "m"


def has_unit(value: Any) -> bool:
    """Whether it carries one of astropy's."""
    if type(value) in (np.ndarray, float, int):
        return False
    if isinstance(value, list | tuple) or is_a(value, "astropy.table.Row"):
        return bool(len(value)) and has_unit(value[0])
    if is_a(value, "astropy.table.Table"):
        return any(map(has_unit, value.itercols()))
    if is_a(value, "astropy.table.Column"):
        return value.unit is not None
    kinds = "units.Quantity", "time.TimeDelta", "coordinates.CartesianRepresentation"
    return any(is_a(value, f"astropy.{kind}") for kind in kinds)


def _quantity_in(quantity: Any, unit: str) -> Any:
    wanted = astropy_unit(unit)
    if not quantity.unit.is_equivalent(wanted):
        given = (
            f"{quantity.unit} is a unit of {_kind(quantity.unit)}" if str(quantity.unit) else "It has no unit"
        )
        raise InputError(f"{given}. Give {_wanted(unit)}.")
    values = quantity.to_value(wanted)
    values = np.asarray(values.filled(np.nan) if hasattr(values, "filled") else values)
    if values.size > 1000 or quantity.unit == wanted:
        return values if values.ndim else values.item()
    # A conversion may leave 2.9999999999999996 for 3, and a stored request would then count as another.
    tidy = np.array([float(f"{each:.15g}") for each in values.flat]).reshape(values.shape)
    return tidy if tidy.ndim else tidy.item()


def _duration_in(duration: Any, unit: str) -> Any:
    if unit not in _SECONDS_IN:
        raise InputError(f"That is a length of time. Give {_wanted(unit)}.")
    if isinstance(duration, timedelta):
        return duration / timedelta(seconds=_SECONDS_IN[unit])
    try:
        return np.asarray(duration)[()] / np.timedelta64(_SECONDS_IN[unit], "s")
    except TypeError:
        raise InputError("Months and years differ in length. Give it in days.") from None


def _kind(unit: Any) -> str:
    names = set(unit.physical_type)
    return "speed" if "speed" in names else "energy per mass" if "specific energy" in names else min(names)


def _wanted(unit: str) -> str:
    if not _ASTROPY_NAMES.get(unit, unit):
        return f"a plain number of {unit}" if unit else "a plain number"
    return f"a number in {unit}, or a Quantity that converts to {unit}"
