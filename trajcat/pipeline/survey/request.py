"""What a user asks of a survey."""

from typing import Annotated

from pydantic import PlainValidator

from trajcat import options as o
from trajcat.inputs.checked import DateRange, DayRange, Days, Listing, Positive, Revolutions, one_of
from trajcat.models.ranking import MEASURES
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import OrbitSources
from trajcat.pipeline.survey.limits import ElementLimits


class SurveyRequest(Request):
    elements: OrbitSources
    launch: DateRange
    flight: DayRange
    step: Days = o.STEP.default
    flight_step: Days = o.FLIGHT_STEP.default
    require: ElementLimits | None = None
    max_c3: Positive | None = None
    max_arrival_vinf: Positive | None = None
    max_dv: Positive | None = None
    revolutions: Revolutions = o.REVOLUTIONS.default

    def prepare(self) -> Job:
        from trajcat.pipeline.survey.job import SurveyJob

        return SurveyJob(self)


class SurveyListing(Listing):
    rank: Annotated[str, PlainValidator(one_of("measure", MEASURES))]
