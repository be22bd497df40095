"""The stored search for round trips."""

from collections.abc import Mapping
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    BodiesAndConstants,
    DatesArg,
    NumberArg,
    PathArg,
    RangeArg,
    RequireArg,
)
from trajcat.api.catalogs import named_columns
from trajcat.api.table import Group, command
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.round_trips import FLYBY_COLUMNS, INBOUND_FLYBY, OUTBOUND_FLYBY, ROUND_TRIPS


def _brief(given: Mapping[str, Any]) -> tuple[str, ...]:
    flybys = [column.name for column in FLYBY_COLUMNS] if given.get("via") else []
    return (
        *("launch_date", "outbound_days", "stay_days", "inbound_days", "total_days", "total_dv_km_s"),
        *(
            "parking_dv_km_s",
            "scheme",
            *flybys,
            "entry_speed_km_s",
            "c3_km2_s2",
            "dla_deg",
            "min_sun_distance_au",
        ),
        # A flyby's date already shows whether there is one.
        *(name for name in named_columns(given) if name not in (OUTBOUND_FLYBY.name, INBOUND_FLYBY.name)),
        "on_edge",
    )


@command(
    Group.ARRIVAL,
    *(o.TRIP_STEP, o.TRIP_REQUIRE, o.TRIP_VIA, o.NEW_NAME, o.PICTURE_OR_TABLE),
    columns=(*IDENTITY, ROUND_TRIPS, OUTBOUND_FLYBY, INBOUND_FLYBY, "on_edge"),
    hides_empty=True,
    brief=_brief,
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
    via: str | None = None,
    via_step: NumberArg = o.VIA_STEP.default,
    min_periapsis: NumberArg = o.MIN_PERIAPSIS.default,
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
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.round_trips.queries import cheapest_trips
    from trajcat.pipeline.round_trips.request import RoundTripRequest

    listing = Listing(top=top)
    if output is not None:
        from trajcat.reports.output import Output
        from trajcat.reports.pictures.round_trips import round_trip_figure

        file = Output(output=output)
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
        via=via,
        via_step=via_step,
        min_periapsis=min_periapsis,
        departure_altitude=departure_altitude,
        periapsis_radii=periapsis_radii,
        apoapsis_radii=apoapsis_radii,
        name=name,
        **bodies,
    )
    with stored(request.prepare(), db, replace) as (database, catalog):
        trips = marked(catalog, cheapest_trips(database, catalog, listing))
        if output is not None:
            file.write(trips, lambda: round_trip_figure(database, catalog))
        return trips
