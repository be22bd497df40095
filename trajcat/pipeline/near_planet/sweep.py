"""A sweep: rows for every combination of the values given to a command's numbers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import product
from math import prod
from typing import Any, ClassVar, Generic, TypeVar

import pandas as pd

from trajcat.errors import InputError, blaming
from trajcat.inputs.unit_words import without_unit_words
from trajcat.pipeline.near_planet.centre import Conflict
from trajcat.pipeline.near_planet.columns import SWEPT
from trajcat.pipeline.near_planet.request import Case
from trajcat.pipeline.near_planet.values import MAX_CASES, values_of
from trajcat.remarks import remark
from trajcat.spelling import Mention

Row = dict[str, Any]


class SolvableCase(Case):
    @abstractmethod
    def problem(self) -> object:
        """What the model is to solve. It takes no time, and refuses what cannot be."""


C = TypeVar("C", bound=SolvableCase)


class Sweep(ABC, Generic[C]):
    """Making one checks every case. `table` then does the work."""

    case_type: type[C]
    drawn: tuple[str, ...]  # the results to draw if none are named, the chief one first
    title: str  # with {} for the body
    body: str
    kind: ClassVar[str] = ""  # the column that tells a case's rows apart, if it has several
    kinds: tuple[str, ...] = ("",)  # what that column may hold

    def __init__(self, **given: Any) -> None:
        lists = {}
        for name in self.case_type.swept:
            if given.get(name) is not None:
                with blaming(Mention(name)):
                    lists[name] = values_of(
                        without_unit_words(given[name], self.case_type.declared[name].unit, is_list=True)
                    )
        if (count := prod(map(len, lists.values()))) > MAX_CASES:
            raise InputError(
                f"The lists make {count:,} cases, and the limit is {MAX_CASES:,}. "
                "Give fewer values, or give a range a longer step, as in 1..9:2."
            )
        combinations = (dict(zip(lists, values, strict=True)) for values in product(*lists.values()))
        self.cases = _possible(dict.fromkeys(self.case(given | each) for each in combinations))
        self.values = {name: sorted({self.number(case, name) for case in self.cases}) for name in lists}
        self._listed = [name for name in lists if len(lists[name]) > 1]

    def case(self, values: dict[str, Any]) -> C:
        return self.case_type(**values)

    @abstractmethod
    def rows_by_case(self) -> Iterable[list[Row]]: ...

    def number(self, case: C, option: str) -> float:
        return float(getattr(case, option))

    def inputs(self) -> dict[str, list[Any]]:
        """The values that each option takes, under the name of its column. The fastest to change comes first."""
        return {SWEPT[name]: values for name, values in reversed(self.values.items())}

    def settings(self) -> dict[str, float]:
        """The options that are the same in every case, for a picture's heading."""
        return {name: values[0] for name, values in reversed(self.values.items()) if len(values) == 1}

    def table(self) -> pd.DataFrame:
        """An option with several values has a column, which comes last if the rows lack it."""
        return pd.DataFrame(
            row | {SWEPT[name]: self.number(case, name) for name in self._listed}
            for case, rows in zip(self.cases, self.rows_by_case(), strict=True)
            for row in rows
        )


def _possible(cases: Iterable[C]) -> list[C]:
    kept, conflicts = [], []
    for case in cases:
        try:
            case.problem()
            kept.append(case)
        except Conflict as conflict:
            conflicts.append(conflict.text)
    if not kept:
        raise InputError(conflicts[0])
    if conflicts:
        remark(f"{conflicts[0]}\nCases left out: {len(conflicts):,} of {len(kept) + len(conflicts):,}.")
    return kept
