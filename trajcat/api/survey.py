"""The easiest of many comets and asteroids."""

from trajcat.api import results
from trajcat.api.outputs import Saving, Storing
from trajcat.api.table import Group, command
from trajcat.columns.catalogs import IDENTITY
from trajcat.inputs.kinds import Count, OneOf
from trajcat.inputs.options import option
from trajcat.pipeline.survey.columns import BEST_BY, SURVEY
from trajcat.pipeline.survey.request import SurveyRequest


class SurveyCommand(SurveyRequest, Storing, Saving):
    rank: str = option(
        "Rank by c3_km2_s2, arrival_vinf_km_s or total_dv_km_s.",
        default="total_dv_km_s",
        form="COLUMN",
        read=OneOf("measure", BEST_BY),
    )
    top: Count = option("How many bodies to give.", default=20)


@command(
    Group.BEYOND,
    SurveyCommand,
    columns=(*IDENTITY, SURVEY, "on_edge"),
    brief=(
        *("target", "launch_date", "flight_time_days", "c3_km2_s2", "arrival_vinf_km_s"),
        *("total_dv_km_s", "viable_count", "on_edge", "caution"),
    ),
)
def survey(asked: SurveyCommand) -> "results.DataFrame":
    """Store the best transfers to every body in a file of orbits, and give the easiest bodies to reach.

    Total Δv is the burn from a circular orbit 185 km above the origin, plus the arrival V∞.
    """
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.engine.jobs import prepare
    from trajcat.pipeline.survey.stored import best_bodies

    with stored(prepare(SurveyRequest.of(asked)), asked.db, asked.replace) as (database, catalog):
        return asked.save(marked(catalog, best_bodies(database, catalog, asked.rank, asked.top)))
