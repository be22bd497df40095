"""From a Python caller's own objects to the plain values that the command line would give.

Every function's arguments pass through here, so each option with a unit takes a Quantity.
"""

from collections.abc import Mapping
from math import isclose
from typing import Any

import numpy as np

from trajcat.errors import InputError, blaming
from trajcat.inputs.dates import parse_dates
from trajcat.inputs.libraries import is_a
from trajcat.inputs.options import Option
from trajcat.inputs.ranges import SCALE_SLACK_US, is_array
from trajcat.inputs.units import in_unit
from trajcat.models.constants import DAY_US
from trajcat.spelling import Mention


def plain_arguments(given: Mapping[str, Any], options: Mapping[str, Option]) -> dict[str, Any]:
    plain = dict(given)
    for name, value in given.items():
        option = options[name]
        with blaming(Mention(name)):
            if is_a(value, "astropy.coordinates.EarthLocation"):
                value = value.lat, value.lon
            if option.unit != "TDB" and (option.unit or is_a(value, "astropy.units.Quantity")):
                plain[name] = in_unit(value, option.unit)
    for name, values in list(plain.items()):
        option = options[name]
        if option.stepped_by and is_array(values) and len(values) > 2:
            with blaming(Mention(name)):
                plain[name], step = _range_and_step(values, option)
                if option.stepped_by in options:
                    plain[option.stepped_by] = _agreed(step, plain.get(option.stepped_by), option)
    return plain


def _range_and_step(values: Any, option: Option) -> tuple[tuple[Any, Any], float]:
    """An evenly spaced array, such as pandas' date_range or NumPy's arange, says both."""
    each: Any
    if option.unit == "TDB":
        each = parse_dates(values)
        steps_us = np.diff(each).astype(np.int64)
        # Even steps of UTC are not quite even in TDB, and one of them may hold a leap second.
        whole_us = np.round(np.median(steps_us), -6)
        is_whole = np.isin(np.round((steps_us - whole_us) / 1e6), (0, 1) if whole_us > 1e7 else 0).all()
        is_whole &= (np.abs(steps_us - np.round(steps_us, -6)) <= SCALE_SLACK_US).all()
        is_even = is_whole or np.ptp(steps_us) <= SCALE_SLACK_US
        step = float(whole_us if is_whole else np.floor(steps_us.mean())) / DAY_US
    else:
        each = np.asarray(values)
        if each.dtype.kind not in "fiu" or each.ndim != 1:
            raise InputError("Give a pair of numbers, or a flat array of evenly spaced ones.")
        step = float(f"{(each[-1] - each[0]) / (len(each) - 1):.15g}")
        is_even = np.allclose(np.diff(each), step, rtol=1e-9, atol=0)
    if not (is_even and step > 0):
        raise InputError(
            f"These {len(each):,} values do not rise in even steps. Give the first and the last, as a pair."
        )
    return (each[0], each[-1]), step


def _agreed(step: float, stated: object, option: Option) -> float:
    if stated is not None and not (isinstance(stated, float | int) and isclose(stated, step)):
        other = Mention(option.stepped_by)
        raise InputError(
            f"Its values are {step:g} apart, but {other} is {stated}. Give a pair, or make them agree."
        )
    return step
