"""What each input of a sweep becomes in its picture: an axis, a colour, or panels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, NamedTuple

import pandas as pd

from trajcat.columns.registry import COLUMNS
from trajcat.errors import InputError
from trajcat.pipeline.near_planet.columns import VINF
from trajcat.pipeline.near_planet.sweep import Sweep
from trajcat.reports.drawing.figures import COLOURS
from trajcat.reports.pictures.sweeps.kinds import FLYABLE_BY_MOON, KEYS
from trajcat.reports.words import body_name
from trajcat.spelling import o

MAX_PANELS = 12
KIND = "kind"  # a column added to the rows: the scheme or the method, if any


class SweepPanel(NamedTuple):
    result: str
    title: str
    rows: pd.DataFrame


@dataclass(frozen=True)
class SweepLayout:
    """Each name is a column of the rows."""

    values: dict[str, list[Any]]  # of each input that varies: numbers, or planets' names
    across: str | None  # None for the bars of one case
    up: str | None  # with a second input of many values, the result is drawn as contours
    coloured: str | None
    panelled: list[str]
    results: Sequence[str]

    @classmethod
    def of(cls, sweep: Sweep[Any], results: Sequence[str] | None) -> "SweepLayout":
        """It needs no rows, so a picture that would be too large is refused before the work."""
        inputs = sweep.inputs()
        values = {name: each for name, each in inputs.items() if len(each) > 1}
        if not values and not sweep.kind:  # one row is one point
            values = {VINF.name: inputs[VINF.name]}
        counts = {name: len(each) for name, each in values.items()}
        across, second = [*sorted(counts, key=counts.__getitem__, reverse=True), None, None][:2]
        many = [name for name in counts if counts[name] > len(COLOURS)]
        is_map = second in many and all(COLUMNS[name].kind == "float" for name in many)
        up = second if is_map else None
        rest = ([KIND] if len(sweep.kinds) > 1 else []) + [
            name for name in counts if name not in (across, up)
        ]
        coloured = rest.pop(0) if rest and not is_map and rest[0] not in many else None
        results = results or sweep.drawn[: 1 if rest else None]
        panels = len(results) * prod(counts.get(name, len(sweep.kinds)) for name in rest)
        if panels > MAX_PANELS:
            raise InputError(
                f"The picture would need {panels:,} panels, and the limit is {MAX_PANELS}. "
                f"Give fewer values, or leave out {o.output}."
            )
        return cls(values, across, up, coloured, rest, results)

    @property
    def ticks(self) -> list[str]:
        """The names along the horizontal axis, if it has names in place of numbers."""
        return [body_name(each) for each in self.values.get(self.across or "", ()) if isinstance(each, str)]

    def panels(self, rows: pd.DataFrame) -> Iterator[SweepPanel]:
        cases = list(rows.groupby(self.panelled, sort=False)) if self.panelled else [((), rows)]
        for result, (case, part) in product(self.results, cases):
            yield SweepPanel(result, ", ".join(map(setting, self.panelled, case)), part)

    def with_kinds(self, sweep: Sweep[Any], rows: pd.DataFrame) -> pd.DataFrame:
        """Given an apoapsis, Prado's method has two rows: his endless form, and then a flyable one."""
        if not sweep.kind:
            return rows.assign(**{KIND: ""})
        kinds = rows[sweep.kind]
        is_second = (kinds == "elliptic_bi_parabolic") & rows.duplicated([*self.values, sweep.kind])
        rows = rows.assign(**{KIND: kinds.mask(is_second, FLYABLE_BY_MOON)})
        has_room = KIND in (self.coloured, *self.panelled) or len(self.values) < 2
        return rows if has_room or not is_second.any() else rows[is_second]


def setting(name: str, value: Any) -> str:
    """An input and its value, as in "Isp 450 s"."""
    if name == KIND:
        return KEYS[value].name
    if isinstance(value, str):
        return f"{COLUMNS[name].label} {body_name(value)}"
    return f"{COLUMNS[name].label} {value:,.10g} {COLUMNS[name].unit}".strip()
