"""Limits on the elements, which choose the bodies of a survey: e=..0.3, h_mag<22."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.errors import InputError, unknown_name
from trajcat.models.arrays import Bools
from trajcat.pipeline.design.requirements import Requirement, parse_requirement
from trajcat.pipeline.elements.orbits import Orbits
from trajcat.pipeline.inputs.numbers import parse_number
from trajcat.pipeline.inputs.ranges import parse_limits

_ELEMENTS = [column.name for column in ELEMENTS.columns if column.kind == "float"]


def _element(value: object) -> str:
    """A column of `elements`, with or without its unit."""
    asked = str(value).strip().lower()
    for name in _ELEMENTS:
        if asked in (name, name.partition("_")[0]):
            return name
    raise unknown_name("element", str(value), _ELEMENTS)


def _limit(text: object) -> Requirement:
    if not (parts := re.fullmatch(r"\s*(\w+)\s*(=.*|[<>](?:(?!\.\.).)*)", str(text))):
        raise InputError(
            f"Cannot read {text!r} as a limit on an element. Write it like e=..0.3 or a_au=1..2."
        )
    name = _element(parts[1])
    return replace(parse_requirement(f"c3_km2_s2{parts[2]}"), name=name)  # any plain number reads alike


def _limits(value: object) -> tuple[Requirement, ...]:
    if isinstance(value, Mapping):
        limits = {
            Requirement(_element(name), *parse_limits(ends, parse_number)) for name, ends in value.items()
        }
    else:
        limits = set(map(_limit, value if isinstance(value, list | tuple) else [value]))
    return tuple(sorted(limits, key=str))


ElementLimits = Annotated[
    tuple[Requirement, ...], PlainValidator(_limits), PlainSerializer(lambda each: list(map(str, each)))
]


def within(orbits: Orbits, limits: Iterable[Requirement]) -> Bools:
    """Which bodies meet all the limits. One that lacks a limited element does not."""
    met = np.ones(len(orbits), bool)
    for limit in limits:
        values = orbits.column(limit.name).to_numpy()
        if limit.name == "a_au":  # an open orbit is larger than any ellipse
            values = np.nan_to_num(values, nan=np.inf)
        if limit.low is not None:
            met &= values > limit.low if limit.strict else values >= limit.low
        if limit.high is not None:
            met &= values < limit.high if limit.strict else values <= limit.high
    return met
