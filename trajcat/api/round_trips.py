"""The stored search for round trips."""

from trajcat.api import results
from trajcat.api.outputs import Drawing, Storing
from trajcat.api.table import Group, Shown, command
from trajcat.columns.catalogs import IDENTITY
from trajcat.pipeline.engine.request import Listing
from trajcat.pipeline.round_trips.columns import FLYBY_COLUMNS, INBOUND_FLYBY, OUTBOUND_FLYBY, ROUND_TRIPS
from trajcat.pipeline.round_trips.request import RoundTripRequest
from trajcat.reports.request import PlotOptions


class RoundTripsCommand(RoundTripRequest, Listing, Storing, Drawing): ...


def _brief(asked: RoundTripsCommand) -> Shown:
    flybys = [column.name for column in FLYBY_COLUMNS] if asked.via else []
    # A flyby's date already shows whether there is one.
    limited = [
        each.name
        for each in asked.require or ()
        if each.name not in (OUTBOUND_FLYBY.name, INBOUND_FLYBY.name)
    ]
    return (
        *("launch_date", "outbound_days", "stay_days", "inbound_days", "total_days", "total_dv_km_s"),
        *("parking_dv_km_s", "scheme", *flybys, "entry_speed_km_s", "c3_km2_s2", "dla_deg"),
        *("min_sun_distance_au", *limited, "on_edge"),
    )


@command(
    Group.ARRIVAL,
    RoundTripsCommand,
    columns=(*IDENTITY, ROUND_TRIPS, OUTBOUND_FLYBY, INBOUND_FLYBY, "on_edge"),
    brief=_brief,
    hides_empty=True,
)
def round_trips(asked: RoundTripsCommand) -> "results.DataFrame":
    """Store the best round trip for each launch date and duration, and give the cheapest."""
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.engine.edges import marked
    from trajcat.pipeline.engine.jobs import prepare
    from trajcat.pipeline.round_trips.stored import cheapest_trips

    with stored(prepare(RoundTripRequest.of(asked)), asked.db, asked.replace) as (database, catalog):
        trips = marked(catalog, cheapest_trips(database, catalog, asked.top))
        if asked.wants_picture:
            from trajcat.reports.pictures.round_trips import round_trip_figure

            asked.save_picture(round_trip_figure(database, catalog, PlotOptions()))
        return asked.save(trips)
