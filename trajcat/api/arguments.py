"""What the functions accept. Text is read as on the command line."""

from collections.abc import Sequence
from datetime import date
from os import PathLike

PathArg = str | PathLike[str]
PathsArg = PathArg | Sequence[PathArg]
DateArg = str | date
DatesArg = DateArg | tuple[DateArg, DateArg]  # "A..B", a pair, or one date
RangeArg = str | float | tuple[float, float]  # "A..B", a pair, or one number
NumbersArg = str | float | Sequence[float]  # "10,15,22", a sequence, or one number
