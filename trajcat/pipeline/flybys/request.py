"""What a user asks of a search for flybys."""

from trajcat.errors import InputError
from trajcat.inputs.kinds import BodyName, DayRange, Days
from trajcat.inputs.options import option
from trajcat.inputs.ranges import count_steps
from trajcat.pipeline.engine.request import EnergyLimit, Launches, Request, TargetOptions
from trajcat.pipeline.routes.request import OnePass
from trajcat.spelling import o

MAX_ROUTES = 200_000_000_000
MAX_LEG_STEPS = 2000


class FlybyRequest(Launches, OnePass, EnergyLimit, Request, TargetOptions):
    product = "flybys"
    via: BodyName = option("The planet to fly by.", form="PLANET")
    first_leg: DayRange = option("The range of times from launch to the flyby.", stepped_by="step")
    second_leg: DayRange = option("The range of times from the flyby to arrival.", stepped_by="step")
    step: Days = option("The step between all dates.", default=1.0)

    def check(self) -> None:
        launches = count_steps(self.launch, self.step)
        legs = count_steps(self.first_leg, self.step), count_steps(self.second_leg, self.step)
        if launches * legs[0] * legs[1] > MAX_ROUTES or max(legs) > MAX_LEG_STEPS:
            raise InputError(
                f"{launches:,} launch dates by {legs[0]:,} and {legs[1]:,} flight times are past the limit of "
                f"{MAX_ROUTES:,} routes and {MAX_LEG_STEPS:,} times a leg.\nRaise {o.step}, or narrow the ranges."
            )
