"""What a user asks of a catalog of transfers."""

from datetime import datetime
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import DateRange, DayRange, Days, Positive, Positives, Revolutions, Year
from trajcat.inputs.ranges import Range
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import RouteOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions

if TYPE_CHECKING:
    from trajcat.pipeline.transfers.opportunities import Opportunity

MAX_LEVELS = 50


class CatalogRequest(RouteOptions, OrbitOptions, Request):
    year: Year | None = None
    launch: DateRange | None = None
    flight: DayRange | None = None
    arrival: DateRange | None = None
    step: Days = o.STEP.default
    flight_step: Days = o.FLIGHT_STEP.default
    max_c3: Positive | None = None
    c3_levels: Positives | None = None
    revolutions: Revolutions = o.REVOLUTIONS.default
    dsm: bool = o.DSM.default

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.year is None) == (self.launch is None):
            raise InputError(f"Give either a year, such as 2026, or {o.LAUNCH('A..B')}.")
        if len(self.c3_levels or ()) > MAX_LEVELS:
            raise InputError(f"{o.C3_LEVELS} has more than {MAX_LEVELS} values. Give fewer.")
        if self.capture_altitude is not None and not self.dsm:
            raise InputError(
                f"Here a capture only decides where a burn in deep space goes. Add {o.DSM}; or leave out "
                f"{o.CAPTURE_ALTITUDE}, and give it to search, periods or plot."
            )
        return self

    def during(self, name: str, launch: Range[datetime], flight: Range[float]) -> Self:
        """This request on some launch dates; and with a name and flights, unless it has its own."""
        # A whole turn about the Sun takes about as long as two direct flights.
        usual = None if self.arrival else Range(flight.low, flight.high * (1 + self.revolutions))
        return self.model_copy(
            update={"year": None, "name": self.name or name, "launch": launch, "flight": self.flight or usual}
        )

    def of_opportunity(self, name: str, found: "Opportunity") -> Self:
        """Its words name the opportunity by its own year, so any year that leads to it asks for the same."""
        settled = self.during(name, found.launch, found.flight)
        settled._words = self._words | {"year": found.best_launch.year}
        return settled

    def prepare(self) -> Job:
        if self.dsm:
            from trajcat.pipeline.transfers.broken_planes import BrokenPlaneJob

            return BrokenPlaneJob(self)
        from trajcat.pipeline.transfers.job import CatalogJob

        return CatalogJob(self)
