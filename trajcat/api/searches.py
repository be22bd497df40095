"""The stored searches: flybys and surveys."""

from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    Bodies,
    DatesArg,
    NumberArg,
    OrbitsArg,
    Origin,
    PathArg,
    RangeArg,
    RequireArg,
)
from trajcat.api.catalogs import named_columns
from trajcat.api.table import Group, command
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.flybys import FLYBYS
from trajcat.db.registry.small_bodies import SURVEY


@command(
    Group.BEYOND,
    *(o.FLYBY_STEP, o.FLYBY_RANK, o.NEW_NAME),
    columns=(*IDENTITY, FLYBYS, "on_edge"),
    brief=lambda given: (
        *("launch_date", "flyby_date", "arrival_date", "c3_km2_s2", "turn_deg"),
        *("flyby_periapsis_km", "flyby_dv_km_s", "total_dv_km_s", "arrival_vinf_km_s"),
        *(*named_columns(given), "on_edge"),
    ),
)
def flybys(
    target: str,
    *,
    via: str,
    launch: DatesArg,
    first_leg: RangeArg,
    second_leg: RangeArg,
    step: NumberArg = o.STEP.default,
    min_periapsis: NumberArg = o.MIN_PERIAPSIS.default,
    max_c3: NumberArg | None = None,
    rank: str = o.FLYBY_RANK.default,
    top: int = o.TOP.default,
    name: str | None = None,
    replace: bool = False,
    db: PathArg | None = None,
    **bodies: Unpack[Bodies],
) -> "results.DataFrame":
    """Store routes by way of one planet, and give the best.

    Each pair of launch and arrival dates keeps its cheapest route.
    """
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.engine.jobs import stored
    from trajcat.pipeline.flybys.queries import best_routes
    from trajcat.pipeline.flybys.request import FlybyListing, FlybyRequest

    listing = FlybyListing(rank=rank, top=top)
    request = FlybyRequest(
        target=target,
        via=via,
        launch=launch,
        first_leg=first_leg,
        second_leg=second_leg,
        step=step,
        min_periapsis=min_periapsis,
        max_c3=max_c3,
        name=name,
        **bodies,
    )
    with stored(request.prepare(), db, replace) as (database, catalog):
        return marked(catalog, best_routes(database, catalog, listing))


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
    db: PathArg | None = None,
    **origin: Unpack[Origin],
) -> "results.DataFrame":
    """Store the best transfers to every body of an element file, and give the easiest bodies.

    Total Δv is the burn from a circular orbit 185 km above the origin, plus the arrival V∞.
    """
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.engine.jobs import stored
    from trajcat.pipeline.survey.queries import best_bodies
    from trajcat.pipeline.survey.request import SurveyListing, SurveyRequest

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
        return marked(catalog, best_bodies(database, catalog, listing))
