"""What a user asks of `ranges`."""

from typing import Annotated

from trajcat.columns.transfers import PARAMETERS
from trajcat.inputs.accepted import NamesArg
from trajcat.inputs.kinds import LIST, OneOf, WholeDays
from trajcat.inputs.numbers import split_list
from trajcat.inputs.options import Value, kind, option
from trajcat.pipeline.choosing.request import OfType

_NAMES = tuple(column.name for column in PARAMETERS)


def _parameters(value: object) -> tuple[str, ...]:
    names = dict.fromkeys(map(OneOf("parameter", (*_NAMES, "all")), split_list(value)))
    return _NAMES if "all" in names else tuple(names)


Parameters = Annotated[Value[NamesArg, tuple[str, ...]], kind(_parameters, form=LIST)]


class RangeOptions(OfType):
    length: WholeDays[None] = option(
        "Give only the period of this length: 15, 30, 45 or 60.",
        default=None,
        otherwise="all four",
        stated_as=(),
    )
    parameters: Parameters = option(
        "Which of the 18 trajectory parameters to give, or all.",
        default="flight_time_days,earth_distance_au,arrival_vinf_km_s,dla_deg",  # TR 32-77's Tables 3-2 to 3-4
    )
