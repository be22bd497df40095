"""What a user asks of transfers: one, a grid of them, a catalog, or a list of opportunities."""

from collections.abc import Iterable
from datetime import datetime
from typing import Self

from trajcat.errors import InputError
from trajcat.inputs.kinds import (
    Date,
    DateRange,
    DayRange,
    Days,
    Positives,
    Year,
    YearRange,
)
from trajcat.inputs.options import option
from trajcat.inputs.ranges import Range
from trajcat.pipeline.engine.request import EnergyLimit, FlightStep, Launches, Request, TargetOptions, Turns
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.spelling import o

MAX_LEVELS = 50


class TransferOptions(Turns, TargetOptions):
    launch_date: Date = option("The launch date.", kw_only=False)
    arrival_date: Date = option("The arrival date.", kw_only=False)


class OpportunityOptions(TargetOptions):
    years: YearRange = option(
        "A year, or a range such as 2026..2060.", kw_only=False, form="", stated_as=("years", "year")
    )


class _Flights(FlightStep, EnergyLimit, Turns):
    flight: DayRange[None] = option(
        "The range of flight times.", default=None, stepped_by="flight_step", replaces=("arrival",)
    )
    arrival: DateRange[None] = option(
        "The range of arrival dates, or one date and time, in place of flight times.",
        default=None,
        stepped_by="flight_step",
        replaces=("flight",),
    )


class GridOptions(Launches, _Flights, TargetOptions): ...


class CatalogRequest(_Flights, Request, OrbitOptions, TargetOptions):
    product = "transfers"
    year: Year[None] = option(
        "Take the first launch opportunity in or after this year.",
        default=None,
        kw_only=False,
        replaces=("launch",),
    )
    launch: DateRange[None] = option(
        "The range of launch dates, in place of a year.", default=None, stepped_by="step", replaces=("year",)
    )
    step: Days = option("The step between launch dates.", default=1.0)
    c3_levels: Positives[None] = option(
        "The values of C3 at which the table constant_energy follows its contours.",
        "km²/s²",
        default=None,
        otherwise="round values",
    )
    dsm: bool = option(
        "For each pair of dates, also store the best transfer with one burn in deep space. "
        "Any capture that is given counts in its cost.",
        default=False,
        off_flag="--no-dsm",
    )

    def unused(self) -> Iterable[str]:
        return () if self.dsm else OrbitOptions.declared

    def check(self) -> None:
        if (self.year is None) == (self.launch is None):
            raise InputError(f"Give either a year, such as 2026, or {o.launch('A..B')}.")
        if len(self.c3_levels or ()) > MAX_LEVELS:
            raise InputError(f"{o.c3_levels} has more than {MAX_LEVELS} values. Give fewer.")
        if self.capture_altitude is not None and not self.dsm:
            raise InputError(
                f"Here a capture only decides where a burn in deep space goes. Add {o.dsm}; or leave out "
                f"{o.capture_altitude}, and give it to search, periods or plot."
            )

    def during(self, name: str, launch: Range[datetime], flight: Range[float]) -> Self:
        """This request on some launch dates; and with a name and flights, unless it has its own."""
        # A whole turn about the Sun takes about as long as two direct flights.
        usual = None if self.arrival else Range(flight.low, flight.high * (1 + self.revolutions))
        return self.but(year=None, name=self.name or name, launch=launch, flight=self.flight or usual)
