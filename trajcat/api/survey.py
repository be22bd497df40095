"""The easiest of many comets and asteroids."""

from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    DatesArg,
    NumberArg,
    OrbitsArg,
    Origin,
    PathArg,
    RangeArg,
    RequireArg,
)
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.small_bodies import SURVEY


@command(
    Group.BEYOND,
    *(o.SURVEY_ELEMENTS, o.SURVEY_REQUIRE, o.SURVEY_MAX_C3, o.SURVEY_RANK, o.NEW_NAME),
    columns=(*IDENTITY, SURVEY, "on_edge"),
    brief=(
        *("target", "launch_date", "flight_time_days", "c3_km2_s2", "arrival_vinf_km_s"),
        *("total_dv_km_s", "viable_count", "on_edge"),
    ),
)
def survey(
    elements: OrbitsArg,
    *,
    launch: DatesArg,
    flight: RangeArg,
    name: str | None = None,
    step: NumberArg = o.STEP.default,
    flight_step: NumberArg = o.FLIGHT_STEP.default,
    require: RequireArg | None = None,
    max_c3: NumberArg | None = None,
    max_arrival_vinf: NumberArg | None = None,
    max_dv: NumberArg | None = None,
    revolutions: int = o.REVOLUTIONS.default,
    rank: str = o.SURVEY_RANK.default,
    top: int = 20,
    replace: bool = False,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **origin: Unpack[Origin],
) -> "results.DataFrame":
    """Store the best transfers to every body in a file of orbits, and give the easiest bodies to reach.

    Total Δv is the burn from a circular orbit 185 km above the origin, plus the arrival V∞.
    """
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.survey.queries import best_bodies
    from trajcat.pipeline.survey.request import SurveyListing, SurveyRequest

    save = saver(output)
    listing = SurveyListing(rank=rank, top=top)
    request = SurveyRequest(
        elements=elements,
        launch=launch,
        flight=flight,
        name=name,
        step=step,
        flight_step=flight_step,
        require=require,
        max_c3=max_c3,
        max_arrival_vinf=max_arrival_vinf,
        max_dv=max_dv,
        revolutions=revolutions,
        **origin,
    )
    with stored(request.prepare(), db, replace) as (database, catalog):
        return save(marked(catalog, best_bodies(database, catalog, listing)))
