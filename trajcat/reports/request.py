"""What a user asks of a report or a plot."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from trajcat import options as o
from trajcat.db.registry.transfers import DERIVED, PARAMETERS
from trajcat.errors import InputError
from trajcat.inputs.checked import Count, DateRange, File, Options, Text, one_of
from trajcat.inputs.numbers import parse_positive
from trajcat.reports.figures import figure_path

STORED_COLOURINGS = ("c3_km2_s2", *(column.name for column in PARAMETERS))
COLOURINGS = (*STORED_COLOURINGS, *(column.name for column in DERIVED))
FIGURES = ("porkchop", "minimum-energy", "orbits", *STORED_COLOURINGS[1:])


def _declination(value: object) -> float:
    if (degrees := parse_positive(value)) > 90:
        raise InputError(f"{degrees:g}° is past the pole. Give at most 90.")
    return degrees


class _Options(Options):
    name: Text
    output: File | None = None
    max_dla: Annotated[float, PlainValidator(_declination)] | None = None


class ReportOptions(_Options):
    length: Count | None = None


class PlotOptions(_Options):
    figure: Annotated[str, PlainValidator(one_of("figure", FIGURES))] = o.FIGURE.default
    colour: Annotated[str, PlainValidator(one_of("colour", COLOURINGS))] = o.COLOUR.default
    launch: DateRange | None = None
    arrival: DateRange | None = None

    @property
    def shapes_porkchop(self) -> bool:
        return bool(self.colour != o.COLOUR.default or self.launch or self.arrival or self.max_dla)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.figure != "porkchop" and self.shapes_porkchop:
            raise InputError(
                f"{o.COLOUR}, {o.LAUNCH}, {o.ARRIVAL} and {o.MAX_DLA} are for the porkchop. Leave them out."
            )
        if any(span and span.low == span.high for span in (self.launch, self.arrival)):
            raise InputError(
                f"One date leaves nothing to draw. Give a range, A..B, in {o.LAUNCH} and {o.ARRIVAL}."
            )
        if self.output:
            figure_path(self.output)
        return self
