"""Limits on the elements, which choose the bodies of a survey: e=..0.3, h_mag<22."""

from collections.abc import Iterable
from typing import Annotated

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from trajcat.bodies.elements.orbits import Orbits
from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.errors import unknown_name
from trajcat.models.arrays import Bools
from trajcat.pipeline.choosing.requirements import Requirement, parse_requirements

_ELEMENTS = [column.name for column in ELEMENTS.columns if column.kind == "float"]


def _element(value: object) -> str:
    """A column of `elements`, with or without its unit."""
    asked = str(value).strip().lower()
    for name in _ELEMENTS:
        if asked in (name, name.partition("_")[0]):
            return name
    raise unknown_name("element", str(value), _ELEMENTS)


def _limits(value: object) -> tuple[Requirement, ...]:
    """In one order, so that the same limits make the same request."""
    return tuple(sorted(set(parse_requirements(value, _element)), key=str))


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
        met &= limit.holds(values)
    return met
