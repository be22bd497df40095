"""The types that the functions accept. Text is read as on the command line."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from os import PathLike
from typing import Any, Protocol


class HasArray(Protocol):
    """A NumPy array, a DataFrame or the like."""

    def __array__(self) -> Any: ...


class Quantity(Protocol):
    """astropy's Quantity or TimeDelta."""

    def to_value(self, *args: Any, **kwargs: Any) -> Any: ...


class Time(Protocol):
    """astropy's or Skyfield's."""

    @property
    def tdb(self) -> Any: ...


WithUnit = Quantity | timedelta
NumberArg = float | str | WithUnit  # text may have a unit, as in "200 d"
NumbersArg = NumberArg | Sequence[NumberArg] | HasArray  # "10,15,22", a sequence, or one number
RangeArg = NumbersArg  # "A..B", a pair, one number, or an evenly spaced array
DateArg = str | date | float | Time | HasArray  # a float is a Julian date
DatesArg = DateArg | Sequence[DateArg]  # "A..B", a pair, one date, or an evenly spaced array
ArrayArg = float | WithUnit | Sequence[Any] | HasArray
SiteArg = str | tuple[NumberArg, NumberArg] | Quantity  # the last is astropy's EarthLocation
NamesArg = str | Sequence[str]  # "A,B", or a sequence
PathArg = str | PathLike[str]
KeysArg = PathArg | Mapping[str, Any]  # a TOML file, or a dict of its keys
PathsArg = PathArg | Sequence[PathArg]
OrbitsArg = PathArg | HasArray | Sequence[PathArg | HasArray]  # files, astropy Tables or DataFrames
RequireArg = str | Sequence[str] | Mapping[str, Any]  # "dla_deg=-30..30", a list, or {"dla_deg": (-30, 30)}
# "dsm,earth@2013-10-09", or ["dsm", ("earth", a date)]
EventsArg = str | Sequence[str | tuple[str, DateArg] | tuple[str, DateArg, DateArg]]
AltitudesArg = NumberArg | Sequence[str] | Mapping[str, NumberArg]  # 300, "venus=300", or {"venus": 300}
