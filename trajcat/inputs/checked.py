"""Checked options. Commands, Python functions and plans all pass through these types."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator, ValidationError

from trajcat import options as o
from trajcat.errors import InputError, unknown_name
from trajcat.inputs.dates import parse_date
from trajcat.inputs.numbers import parse_days, parse_number, parse_positive, parse_year, split_list
from trajcat.inputs.ranges import Range, parse_range
from trajcat.models.frames import FRAMES, Frame

MAX_NAME_LENGTH = 100
MAX_REVOLUTIONS = 20


def one_of(kind: str, names: Iterable[str]) -> Callable[[object], str]:
    """A reader of one of some names, in any letter case and with - or _."""
    known = {name.replace("_", "-"): name for name in names}

    def parse(value: object) -> str:
        if (name := known.get(str(value).strip().lower().replace("_", "-"))) is None:
            raise unknown_name(kind, str(value).strip(), known.values())
        return name

    return parse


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


def _path(value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{value!r} is not a file's path. Give it as text.")
    return Path(value).expanduser()


def _paths(value: object) -> tuple[Path, ...]:
    return tuple(map(_path, value if isinstance(value, list | tuple) else [value]))


Text = Annotated[str, PlainValidator(lambda value: str(value).strip())]
Name = Annotated[str, PlainValidator(_name)]
FrameName = Annotated[Frame, PlainValidator(one_of("frame", FRAMES))]
AxesName = Annotated[Literal["icrf", "ecliptic"], PlainValidator(one_of("axes", ("icrf", "ecliptic")))]
File = Annotated[Path, PlainValidator(_path), PlainSerializer(str)]
Files = Annotated[
    tuple[Path, ...], PlainValidator(_paths), PlainSerializer(lambda paths: list(map(str, paths)))
]
Number = Annotated[float, PlainValidator(parse_number)]
Positive = Annotated[float, PlainValidator(parse_positive)]
FlybyRadii = Annotated[float, PlainValidator(_radii)]
Positives = Annotated[
    tuple[float, ...],
    PlainValidator(lambda v: tuple(map(parse_positive, split_list(v)))),
    PlainSerializer(list),
]
Count = Annotated[int, Field(ge=1, le=10**9)]
Days = Annotated[float, PlainValidator(parse_days)]
Year = Annotated[int, PlainValidator(parse_year)]
Revolutions = Annotated[int, Field(ge=0, le=MAX_REVOLUTIONS)]
Date = Annotated[datetime, PlainValidator(parse_date)]
DateRange = Annotated[
    Range[datetime], PlainValidator(lambda v: parse_range(v, parse_date)), PlainSerializer(str)
]
DayRange = Annotated[Range[float], PlainValidator(lambda v: parse_range(v, parse_days)), PlainSerializer(str)]
YearRange = Annotated[Range[int], PlainValidator(lambda v: parse_range(v, parse_year)), PlainSerializer(str)]


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, **values: object) -> None:
        """Check the values, taking the default for any that is None. The first fault is an InputError."""
        said = {key: each for key, each in values.items() if each is not None}
        try:
            super().__init__(**said)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = fault.get("ctx", {}).get("error") or f"{fault['msg']}, not {fault['input']!r}."
            text = "A value is needed." if fault["type"] == "missing" else getattr(cause, "text", str(cause))
            option = o.named(str(fault["loc"][0])) if fault["loc"] else getattr(cause, "at_fault", None)
            raise InputError(text, option=option) from None

    @classmethod
    def parse(cls, **values: Any) -> Self:
        """For values whose names come from a plan or a stored row, where mypy cannot see them."""
        return cls(**values)

    @classmethod
    def own(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a command's shared keywords that are fields here."""
        return {name: value for name, value in values.items() if name in cls.model_fields}

    def meaning(self) -> dict[str, Any]:
        """Equal for any two wordings of one request. Defaults are left out, so that a new option changes none."""
        return self.model_dump(mode="json", exclude_defaults=True)


class Listing(Options):
    """How much of a stored product to give back."""

    top: Count = o.TOP.default
