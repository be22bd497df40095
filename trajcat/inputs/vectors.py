"""Arrays that people give: anything that NumPy reads as plain numbers."""

import reprlib
from datetime import timedelta

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Floats
from trajcat.options import Option


def parse_array(values: object, option: Option) -> Floats:
    """Doubles, in the option's unit, with no copy where they are that already. A masked value becomes NaN."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if isinstance(values, float):
        return np.array(values)
    if hasattr(values, "unit") and not hasattr(values, "total_seconds"):  # NumPy would drop it without a word
        raise InputError(f"These values carry a unit. Give plain numbers{_in_unit(option)}.", option=option)
    try:
        array = np.asanyarray(values)
        if option.unit == "s" and array.size and isinstance(array.flat[0], timedelta | np.timedelta64):
            lengths = array.astype("timedelta64[us]") if array.dtype == object else array
            array = np.asanyarray(lengths / np.timedelta64(1, "s"))
        if array.dtype.kind in "fiuO" and values is not None:
            array = array.astype(np.float64, copy=False)
            return np.asarray(array.filled(np.nan) if hasattr(array, "filled") else array)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"Cannot read {reprlib.repr(values)} as an array. Give numbers{_in_unit(option)}, in rows of one length.",
        option=option,
    )


def parse_vectors(values: object, option: Option) -> Floats:
    """One vector of shape (3,), or many with x, y and z along the last axis."""
    array = parse_array(values, option)
    if array.shape[-1:] != (3,):
        way_out = "Transpose it" if array.ndim == 2 and len(array) == 3 else "Give x, y and z"
        raise InputError(
            f"Its shape is {array.shape}. {way_out}: one vector has the shape (3,), and n of them (n, 3).",
            option=option,
        )
    return array


def _in_unit(option: Option) -> str:
    return f" in {option.unit}" if option.unit else ""
