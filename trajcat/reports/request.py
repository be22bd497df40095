"""What a user asks of a report or a plot."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from trajcat import options as o
from trajcat.db.registry.design import COSTS
from trajcat.db.registry.transfers import DERIVED, PARAMETERS
from trajcat.errors import InputError
from trajcat.inputs.checked import DateRange, File, one_of
from trajcat.inputs.numbers import parse_positive
from trajcat.pipeline.choosing.mission import mission_fields
from trajcat.pipeline.choosing.periods import PeriodOptions
from trajcat.pipeline.engine.route import BodyOptions
from trajcat.reports.drawing.figures import figure_path

STORED_COLOURINGS = ("c3_km2_s2", *(column.name for column in PARAMETERS))
COLOURINGS = (*STORED_COLOURINGS, *(column.name for column in (*DERIVED, *COSTS)))
FIGURES = ("porkchop", "minimum-energy", "orbits", *STORED_COLOURINGS[1:])


def _declination(value: object) -> float:
    if (degrees := parse_positive(value)) > 90:
        raise InputError(f"{degrees:g}° is past the pole. Give at most 90.")
    return degrees


class ReportOptions(PeriodOptions, BodyOptions):
    output: File | None = None
    max_dla: Annotated[float, PlainValidator(_declination)] | None = None


class PlotOptions(ReportOptions):
    figure: Annotated[str, PlainValidator(one_of("figure", FIGURES))] = o.FIGURE.default
    colour: Annotated[str, PlainValidator(one_of("colour", COLOURINGS))] | None = None
    launch: DateRange | None = None
    arrival: DateRange | None = None
    dsm: bool = o.DSM.default

    @property
    def porkchop_fields(self) -> list[str]:
        """Those of the options that the user has set which only a porkchop takes."""
        names = [name for name in ("launch", "arrival", "max_dla", "dsm") if getattr(self, name)]
        return ["colour"] * (self.colour not in (None, "c3_km2_s2")) + names + mission_fields(self)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(span and span.low == span.high for span in (self.launch, self.arrival)):
            raise InputError(
                f"One date leaves nothing to draw. Give a range, A..B, in {o.LAUNCH} and {o.ARRIVAL}."
            )
        if self.output:
            figure_path(self.output)
        return self
