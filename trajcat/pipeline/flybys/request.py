"""What a user asks of a search for flybys."""

from typing import Self

from pydantic import model_validator

from trajcat import options as o
from trajcat.errors import InputError
from trajcat.inputs.checked import DateRange, DayRange, Days, FlybyRadii, Positive, Text
from trajcat.inputs.ranges import count_steps
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import RouteOptions

MAX_ROUTES = 200_000_000_000
MAX_LEG_STEPS = 2000


class FlybyRequest(RouteOptions, Request):
    via: Text
    launch: DateRange
    first_leg: DayRange
    second_leg: DayRange
    step: Days = o.STEP.default
    min_periapsis: FlybyRadii = o.MIN_PERIAPSIS.default
    max_c3: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        launches = count_steps(self.launch, self.step)
        legs = count_steps(self.first_leg, self.step), count_steps(self.second_leg, self.step)
        if launches * legs[0] * legs[1] > MAX_ROUTES or max(legs) > MAX_LEG_STEPS:
            raise InputError(
                f"{launches:,} launch dates by {legs[0]:,} and {legs[1]:,} flight times are past the limit of "
                f"{MAX_ROUTES:,} routes and {MAX_LEG_STEPS:,} times a leg.\nRaise {o.STEP}, or narrow the ranges."
            )
        return self

    def prepare(self) -> Job:
        from trajcat.pipeline.flybys.job import FlybyJob

        return FlybyJob(self)
