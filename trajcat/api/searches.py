"""The stored searches: round trips, flybys and surveys."""

from pathlib import Path
from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    BodiesAndConstants,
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
from trajcat.db.registry.round_trips import ROUND_TRIPS
from trajcat.db.registry.small_bodies import SURVEY


@command(
    Group.ARRIVAL,
    o.TRIP_STEP,
    o.TRIP_REQUIRE,
    o.NEW_NAME,
    columns=(*IDENTITY, ROUND_TRIPS, "on_edge"),
    brief=lambda given: (
        *("launch_date", "outbound_days", "stay_days", "inbound_days", "total_days", "total_dv_km_s"),
        *("parking_dv_km_s", "scheme", "entry_speed_km_s", "c3_km2_s2", "dla_deg", "min_sun_distance_au"),
        *(*named_columns(given), "on_edge"),
    ),
)
def round_trips(
    target: str,
    *,
    launch: DatesArg,
    outbound: RangeArg,
    stay: RangeArg,
    inbound: RangeArg,
    step: NumberArg = o.TRIP_STEP.default,
    parking: str = o.PARKING.default,
    max_days: NumberArg | None = None,
    max_entry_speed: NumberArg | None = None,
    require: RequireArg | None = None,
    departure_altitude: NumberArg = o.DEPARTURE_ALTITUDE.default,
    periapsis_radii: NumberArg = o.PERIAPSIS_RADII.default,
    apoapsis_radii: NumberArg | None = None,
    name: str | None = None,
    top: int = o.TOP.default,
    output: PathArg | None = None,
    replace: bool = False,
    db: PathArg | None = None,
    **bodies: Unpack[BodiesAndConstants],
) -> "results.DataFrame":
    """Store the best round trip for each launch date and duration, and give the cheapest."""
    from trajcat.inputs.checked import Listing
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.engine.jobs import stored
    from trajcat.pipeline.round_trips.queries import cheapest_trips
    from trajcat.pipeline.round_trips.request import RoundTripRequest

    listing = Listing(top=top)
    if output is not None:
        from trajcat.reports.figures import figure_path, save_figure
        from trajcat.reports.round_trips import round_trip_figure

        output = figure_path(output)
    request = RoundTripRequest(
        target=target,
        launch=launch,
        outbound=outbound,
        stay=stay,
        inbound=inbound,
        step=step,
        parking=parking,
        max_days=max_days,
        max_entry_speed=max_entry_speed,
        require=require,
        departure_altitude=departure_altitude,
        periapsis_radii=periapsis_radii,
        apoapsis_radii=apoapsis_radii,
        name=name,
        **bodies,
    )
    with stored(request.prepare(), db, replace) as (database, catalog):
        trips = marked(catalog, cheapest_trips(database, catalog, listing))
        if output is not None:
            save_figure(round_trip_figure(database, catalog), Path(output))
        return trips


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
