"""What a user asks of a search for round trips."""

from collections.abc import Iterable

from trajcat.errors import InputError
from trajcat.inputs.kinds import BodyName, DayRange, Days, Number, OneOf, Positive
from trajcat.inputs.options import option
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.parking.names import SCHEMES
from trajcat.pipeline.choosing.spacecraft import Launcher
from trajcat.pipeline.engine.request import Launches, Request, TargetOptions
from trajcat.pipeline.near_planet.request import EllipseOptions
from trajcat.pipeline.round_trips.limits import FLYBY_LIMITS, TripLimits
from trajcat.pipeline.routes.request import OnePass
from trajcat.spelling import Mention, o

BEST = "best"


class RoundTripRequest(Launches, OnePass, EllipseOptions, Request, TargetOptions, Launcher):
    product = "round_trips"
    outbound: DayRange = option("The range of flight times to the target.", stepped_by="step")
    stay: DayRange = option("The range of stays at the target.", stepped_by="step")
    inbound: DayRange = option("The range of flight times back home.", stepped_by="step")
    step: Days = option("The step of the launch dates, both flight times and the stay.", default=10.0)
    parking: str = option(
        "How to park at the target: a scheme of the command parking, or best to choose one for each trip.",
        default=BEST,
        form="SCHEME",
        read=OneOf("scheme", (BEST, *SCHEMES)),
    )
    max_days: Days[None] = option("The longest that the whole trip may take.", default=None)
    max_entry_speed: Positive[None] = option(
        "Brake to this speed before entry at home.", "km/s", default=None
    )
    parking_altitude: Number = option(
        "The altitude of the circular orbit that the trip starts from.", "km", default=PARKING_ALTITUDE_KM
    )
    require: TripLimits = option("Search only within this limit, such as dla_deg=-28.5..28.5.", default=None)
    via: BodyName[None] = option(
        "Let each leg pass this planet, where that is cheaper.",
        default=None,
        otherwise="direct legs only",
        form="PLANET",
    )
    via_step: Days = option("The step between the dates of a flyby.", default=1.0)

    def unused(self) -> Iterable[str]:
        return () if self.via else ("via_step", "min_periapsis")

    def check(self) -> None:
        if self.via is None:
            stray = [str(Mention(name)) for name in self.changed(("via_step", "min_periapsis"))]
            stray += [f"the limit on {each.name}" for each in self.require or () if each.name in FLYBY_LIMITS]
            if stray:
                raise InputError(
                    f"These trips have no flyby. Name a planet with {o.via}, or leave out {stray[0]}."
                )
