"""What the functions accept. Text is read as on the command line.

Keywords that several functions share are declared once, as a group. mypy checks each by name and type, and
`table.command` spells the group out in the signature that help and notebooks show.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from os import PathLike
from typing import Any, Protocol, TypedDict


class HasArray(Protocol):
    """A NumPy array, a DataFrame or the like. NumPy's own name for it would slow --help."""

    def __array__(self) -> Any: ...


class Quantity(Protocol):
    """astropy's Quantity or TimeDelta."""

    def to_value(self, *args: Any, **kwargs: Any) -> Any: ...


class Time(Protocol):
    """astropy's or Skyfield's."""

    @property
    def tdb(self) -> Any: ...


WithUnit = Quantity | timedelta
NumberArg = float | WithUnit
NumbersArg = str | NumberArg | Sequence[NumberArg] | HasArray  # "10,15,22", a sequence, or one number
RangeArg = NumbersArg  # "A..B", a pair, one number, or an evenly spaced array
DateArg = str | date | float | Time | HasArray  # a float is a Julian date
DatesArg = DateArg | Sequence[DateArg]  # "A..B", a pair, one date, or an evenly spaced array
ArrayArg = NumberArg | Sequence[Any] | HasArray
SiteArg = str | tuple[NumberArg, NumberArg] | Quantity  # the last is astropy's EarthLocation
NamesArg = str | Sequence[str]  # "A,B", or a sequence
PathArg = str | PathLike[str]
PlanArg = PathArg | Mapping[str, Any]
PathsArg = PathArg | Sequence[PathArg]
OrbitsArg = PathArg | HasArray | Sequence[PathArg | HasArray]  # files, astropy Tables or DataFrames
RequireArg = str | Sequence[str] | Mapping[str, Any]  # "dla_deg=-30..30", a list, or {"dla_deg": (-30, 30)}
EventsArg = str | Sequence[str | tuple[str, DateArg]]  # "dsm,earth@2013-10-09", or ["dsm", ("earth", a date)]
AltitudesArg = (
    str | NumberArg | Sequence[str] | Mapping[str, NumberArg]
)  # 300, "venus=300", or {"venus": 300}


class Vectors(TypedDict, total=False):
    """What a file of state vectors may leave unsaid."""

    vector_axes: str | None
    vector_centre: str | None


class Files(Vectors, total=False):
    kernel: PathsArg | None
    elements: OrbitsArg | None


class Origin(Vectors, total=False):
    origin: str
    frame: str
    kernel: PathsArg | None


class Bodies(Origin, total=False):
    elements: OrbitsArg | None


class Wishes(TypedDict, total=False):
    """What a designer asks of a transfer."""

    require: RequireArg | None
    reverse: bool
    vehicle: PathArg | None
    capture_altitude: NumberArg | None
    capture_apoapsis: NumberArg | None
    capture_period: NumberArg | None
    isp: NumberArg | None
    thrust_to_weight: NumberArg | None


class RankedWishes(Wishes, total=False):
    rank: str | None


class Period(RankedWishes, total=False):
    length: int | WithUnit | None
    transfer_type: int | None
    fixed_arrival: bool
    tour: int | None


class PeriodAndFiles(Period, Files): ...


class WishesAndFiles(RankedWishes, Files): ...


class ChosenBy(Period, Bodies, total=False):
    """How one transfer, or the days of a launch period, are chosen."""

    branch: int | None
    catalog: str | None
    store: bool


class Constants(TypedDict, total=False):
    gm: NumberArg | None
    planet_radius: NumberArg | None


class SweptConstants(TypedDict, total=False):
    gm: NumbersArg | None
    planet_radius: NumbersArg | None


class MoonConstants(SweptConstants, total=False):
    moon_gm: NumbersArg | None
    moon_radius: NumbersArg | None
    moon_distance: NumbersArg | None


class BodiesAndConstants(Bodies, Constants): ...


class BodiesAndMoon(Bodies, MoonConstants): ...
