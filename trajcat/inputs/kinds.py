"""The kinds of value that an option can have: what each takes, what it holds, and how it is read."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Never

from typing_extensions import TypeVar

from trajcat.errors import InputError, unknown_name
from trajcat.inputs.accepted import (
    DateArg,
    DatesArg,
    KeysArg,
    NumberArg,
    NumbersArg,
    PathArg,
    PathsArg,
    RangeArg,
    WithUnit,
)
from trajcat.inputs.dates import parse_date
from trajcat.inputs.numbers import (
    parse_days,
    parse_number,
    parse_positive,
    parse_text,
    parse_whole,
    parse_year,
    split_list,
)
from trajcat.inputs.options import Value, kind
from trajcat.inputs.ranges import Range, parse_range
from trajcat.models.frames import FRAMES, Frame
from trajcat.models.planets import PLANETS

MAX_NAME_LENGTH = 100
MAX_REVOLUTIONS = 20


N = TypeVar("N", default=Never)  # None, for an option that may have no value
RANGE, LIST = "A..B", "A,B,…"
CATALOG_KEYS = ("catalog", "name")  # a mission names its catalog once, whatever each command calls it


class OneOf:
    """A reader of one of some names, in any letter case and with - or _."""

    def __init__(self, what: str, names: Iterable[str]) -> None:
        self.what, self.names = what, {name.replace("_", "-"): name for name in names}

    def __call__(self, value: object) -> str:
        if (name := self.names.get(str(value).strip().lower().replace("_", "-"))) is None:
            raise unknown_name(self.what, str(value).strip(), self.names.values())
        return name

    def several(self, value: object) -> tuple[str, ...]:
        """From a list of them, in their own order."""
        chosen = set(map(self, split_list(value) or [""]))
        return tuple(name for name in self.names.values() if name in chosen)


def _name(value: object) -> str:
    name = str(value).strip()
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        raise InputError(
            f"{name[:MAX_NAME_LENGTH]!r} cannot be a name. Use 1 to {MAX_NAME_LENGTH} printable characters."
        )
    return name


def _radii(value: object) -> float:
    if (radii := parse_positive(value)) < 1:
        raise InputError(f"A periapsis of {radii:g} radii is under the surface. Give 1 or more.")
    return radii


def as_given(value: object) -> object:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"That is a {type(value).__name__}. Give its path or name, as text.")
    return value


def _path(value: Any) -> Path:
    as_given(value)
    return Path(value).expanduser()


def _paths(value: object) -> tuple[Path, ...]:
    return tuple(map(_path, value if isinstance(value, list | tuple) else [value]))


def _file_or_keys(value: object) -> Path | Mapping[str, Any]:
    if isinstance(value, Mapping):
        return value
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"That is a {type(value).__name__}. Give a TOML file, or a dict of its keys.")
    return Path(value).expanduser()


def _range_of(parse: Callable[[object], Any], **settings: Any) -> dict[str, Any]:
    return kind(partial(parse_range, parse=parse), form=RANGE, **settings)


def _positives(value: object) -> tuple[float, ...]:
    return tuple(map(parse_positive, split_list(value)))


AnyNumber = Value[NumberArg | N, float | N]
Number = Annotated[AnyNumber[N], kind(parse_number)]
Positive = Annotated[AnyNumber[N], kind(parse_positive)]
Days = Annotated[AnyNumber[N], kind(parse_days, unit="days")]
FlybyRadii = Annotated[AnyNumber[N], kind(_radii, unit="planet radii", form="N")]
Positives = Annotated[Value[NumbersArg | N, tuple[float, ...] | N], kind(_positives, write=list, form=LIST)]
Count = Annotated[Value[int | N, int | N], kind(parse_whole, limits=(1, 10**9))]
Revolutions = Annotated[Value[int | N, int | N], kind(parse_whole, limits=(0, MAX_REVOLUTIONS))]
WholeDays = Annotated[
    Value[int | str | WithUnit | N, int | N], kind(parse_whole, unit="days", limits=(1, 100_000))
]
Year = Annotated[Value[int | str | N, int | N], kind(parse_year)]
Date = Annotated[Value[DateArg | N, datetime | N], kind(parse_date, unit="TDB")]
DateRange = Annotated[Value[DatesArg | N, Range[datetime] | N], _range_of(parse_date, unit="TDB")]
DayRange = Annotated[Value[RangeArg | N, Range[float] | N], _range_of(parse_days, unit="days")]
YearRange = Annotated[Value[str | int | tuple[int, int] | N, Range[int] | N], _range_of(parse_year)]
Name = Annotated[Value[str | N, str | N], kind(_name, form="NAME", stated_as=CATALOG_KEYS)]
CatalogName = Annotated[
    Value[str | N, str | N], kind(parse_text, form="NAME", is_catalog=True, stated_as=CATALOG_KEYS)
]
BodyName = Annotated[Value[str | N, str | N], kind(parse_text, suggests=PLANETS)]
FrameName = Annotated[Value[str, Frame], kind(OneOf("frame", FRAMES), form="AXES")]
AxesName = Annotated[Value[str | N, str | N], kind(OneOf("axes", ("icrf", "ecliptic")), form="icrf|ecliptic")]
File = Annotated[Value[PathArg | N, Path | N], kind(_path, is_path=True)]
FileOrKeys = Annotated[Value[KeysArg | N, Path | Mapping[str, Any] | N], kind(_file_or_keys, is_path=True)]
Files = Annotated[Value[PathsArg | None, tuple[Path, ...]], kind(_paths, is_path=True, is_repeatable=True)]
