"""What the functions accept. Text is read as on the command line.

Keywords that several functions share are declared once, as a group. mypy checks each by name and type, and
`table.command` spells the group out in the signature that help and notebooks show.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any, Protocol, TypedDict

PathArg = str | PathLike[str]
PathsArg = PathArg | Sequence[PathArg]
DateArg = str | date
DatesArg = DateArg | tuple[DateArg, DateArg]  # "A..B", a pair, or one date
RangeArg = str | float | tuple[float, float]  # "A..B", a pair, or one number
NumbersArg = str | float | Sequence[float]  # "10,15,22", a sequence, or one number
RequireArg = str | Sequence[str] | Mapping[str, Any]  # "dla_deg=-30..30", a list, or {"dla_deg": (-30, 30)}


class HasArray(Protocol):
    """A NumPy array, a DataFrame or the like. NumPy's own name for it would slow --help."""

    def __array__(self) -> Any: ...


ArrayArg = float | Sequence[Any] | HasArray


class Origin(TypedDict, total=False):
    origin: str
    frame: str
    kernel: PathsArg | None


class Bodies(Origin, total=False):
    elements: PathArg | None


class Wishes(TypedDict, total=False):
    """What a designer asks of a transfer."""

    require: RequireArg | None
    reverse: bool
    vehicle: PathArg | None
    capture_altitude: float | None
    capture_apoapsis: float | None
    capture_period: float | None
    isp: float | None
    thrust_to_weight: float | None


class RankedWishes(Wishes, total=False):
    rank: str


class Period(RankedWishes, total=False):
    length: int | None
    transfer_type: int | None
    fixed_arrival: bool


class ChosenBy(Period, Bodies, total=False):
    """How one transfer, or the days of a launch period, are chosen."""

    branch: int | None
    catalog: str | None
    store: bool


class Constants(TypedDict, total=False):
    gm: float | None
    planet_radius: float | None


class MoonConstants(Constants, total=False):
    moon_gm: float | None
    moon_radius: float | None
    moon_distance: float | None


class BodiesAndConstants(Bodies, Constants): ...


class BodiesAndMoon(Bodies, MoonConstants): ...
