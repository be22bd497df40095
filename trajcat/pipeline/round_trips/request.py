"""What a user asks of a search for round trips."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import DateRange, DayRange, Days, FlybyRadii, Number, Positive, Text, one_of
from trajcat.models.parking.names import SCHEMES
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import RouteOptions
from trajcat.pipeline.near_planet.parking import EllipseOptions
from trajcat.pipeline.round_trips.limits import FLYBY_LIMITS, TripLimits

BEST = "best"


class RoundTripRequest(RouteOptions, EllipseOptions, Request):
    launch: DateRange
    outbound: DayRange
    stay: DayRange
    inbound: DayRange
    step: Days = o.TRIP_STEP.default
    parking: Annotated[str, PlainValidator(one_of("scheme", (BEST, *SCHEMES)))] = o.PARKING.default
    max_days: Days | None = None
    max_entry_speed: Positive | None = None
    departure_altitude: Number = o.DEPARTURE_ALTITUDE.default
    require: TripLimits = None
    via: Text | None = None
    via_step: Days = o.VIA_STEP.default
    min_periapsis: FlybyRadii = o.MIN_PERIAPSIS.default

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.via is None:
            stray = [
                str(each)
                for each in (o.VIA_STEP, o.MIN_PERIAPSIS)
                if getattr(self, each.name) != each.default
            ]
            stray += [f"the limit on {each.name}" for each in self.require or () if each.name in FLYBY_LIMITS]
            if stray:
                raise InputError(
                    f"These trips have no flyby. Name a planet with {o.VIA}, or leave out {stray[0]}."
                )
        return self

    def prepare(self) -> Job:
        from trajcat.pipeline.round_trips.job import RoundTripJob

        return RoundTripJob(self)
