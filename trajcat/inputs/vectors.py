"""Arrays that people give: anything that NumPy reads as numbers, with or without astropy's units."""

import reprlib
from typing import Any

import numpy as np

from trajcat.errors import InputError, blaming
from trajcat.inputs.libraries import is_a
from trajcat.inputs.units import in_unit
from trajcat.models.arrays import Floats
from trajcat.spelling import Mention


def parse_array(values: object, option: Mention, unit: str) -> Floats:
    """Doubles, in this unit, with no copy where they are that already. A masked value becomes NaN."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if isinstance(values, float):
        return np.array(values)
    with blaming(option):
        plain = in_unit(_coordinates(values), unit)
    try:
        array = np.asanyarray(plain)
        if array.dtype.kind in "fiuO" and values is not None:
            array = array.astype(np.float64, copy=False)
            return np.asarray(array.filled(np.nan) if hasattr(array, "filled") else array)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"Cannot read {reprlib.repr(values)} as an array. "
        f"Give numbers{f' in {unit}' if unit else ''}, in rows of one length.",
        option=option,
    )


def parse_vectors(values: object, option: Mention, unit: str) -> Floats:
    """One vector of shape (3,), or many with x, y and z along the last axis."""
    if type(values) is not np.ndarray and _is_transposed(values):
        raise InputError(
            "This Quantity of shape (3, 3) is a transposed view, as astropy's xyz may be, so its vectors may be its "
            "columns. Give the representation itself; or, if they are its rows, its copy(order='C').",
            option=option,
        )
    array = parse_array(values, option, unit)
    if array.shape[-1:] != (3,):
        way_out = "Transpose it" if array.ndim == 2 and len(array) == 3 else "Give x, y and z"
        raise InputError(
            f"Its shape is {array.shape}. {way_out}: one vector has the shape (3,), and n of them (n, 3).",
            option=option,
        )
    return array


def _is_transposed(values: Any) -> bool:
    """Any other shape tells rows from columns by itself."""
    return (
        is_a(values, "astropy.units.Quantity")
        and values.shape == (3, 3)
        and 0 < values.strides[0] < values.strides[1]
    )


def _coordinates(values: Any) -> Any:
    """x, y and z along the last axis, from the objects of astropy that hold them apart."""
    if is_a(values, "astropy.coordinates.CartesianRepresentation"):
        return values.get_xyz(xyz_axis=-1)
    if is_a(values, "astropy.table.Table"):
        from astropy.table import QTable

        return np.stack(list(QTable(values).itercols()), axis=-1)
    return list(values) if is_a(values, "astropy.table.Row") else values
