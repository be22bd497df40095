"""What the functions accept. Text is read as on the command line."""

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any

PathArg = str | PathLike[str]
PathsArg = PathArg | Sequence[PathArg]
DateArg = str | date
DatesArg = DateArg | tuple[DateArg, DateArg]  # "A..B", a pair, or one date
RangeArg = str | float | tuple[float, float]  # "A..B", a pair, or one number
NumbersArg = str | float | Sequence[float]  # "10,15,22", a sequence, or one number
RequireArg = (
    str | Sequence[str] | Mapping[str, Any]
)  # "dla_deg=-30..30", a list of such, or {"dla_deg": (-30, 30)}


def without(arguments: dict[str, Any], *names: str) -> dict[str, Any]:
    """A function's arguments, less those that are not options of the work itself."""
    return {name: value for name, value in arguments.items() if name not in names}
