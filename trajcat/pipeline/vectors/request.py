"""The options of `states`."""

from datetime import datetime
from typing import Annotated

from trajcat.inputs.accepted import DatesArg
from trajcat.inputs.dates import parse_date, parse_dates
from trajcat.inputs.kinds import RANGE, AxesName, BodyName, Days
from trajcat.inputs.options import Value, kind, option
from trajcat.inputs.ranges import Range, is_array, parse_range
from trajcat.models.arrays import Dates
from trajcat.pipeline.engine.request import FileOptions


def _range_or_each(value: object) -> Range[datetime] | Dates:
    return parse_dates(value) if is_array(value) else parse_range(value, parse_date)


RangeOrDates = Annotated[
    Value[DatesArg, Range[datetime] | Dates], kind(_range_or_each, unit="TDB", form=RANGE)
]


class StateOptions(FileOptions):
    target: BodyName = option(
        "The body: a planet, the sun, the moon, emb (the Earth-Moon barycentre), or one of your own files.",
        kw_only=False,
    )
    dates: RangeOrDates = option(
        "A range of dates, or one. In Python, a list or an array gives each of its dates.", kw_only=False
    )
    step: Days = option("The step between the dates of a range.", default=1.0)
    axes: AxesName = option("The axes: those of the ICRF, or of the ecliptic of J2000.", default="icrf")
    centre: BodyName = option(
        "The point to count from: sun, ssb (the solar system's barycentre), or any body.",
        default="sun",
        form="sun|ssb|BODY",
        flags=("--centre", "--center"),
    )
