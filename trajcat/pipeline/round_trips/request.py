"""What a user asks of a search for round trips."""

from typing import Annotated

from pydantic import PlainValidator

from trajcat import options as o
from trajcat.inputs.checked import DateRange, DayRange, Days, Number, Positive, one_of
from trajcat.models.parking.names import SCHEMES
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import RouteOptions
from trajcat.pipeline.near_planet.parking import EllipseOptions
from trajcat.pipeline.round_trips.limits import TripLimits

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
    always_recorded = ("step", "parking", "periapsis_radii")

    def prepare(self) -> Job:
        from trajcat.pipeline.round_trips.job import RoundTripJob

        return RoundTripJob(self)
