"""The best routes of every kind of catalog, in one set of columns."""

from dataclasses import replace

from trajcat.columns.catalogs import CATALOGS
from trajcat.columns.costs import BEST, DELIVERED_MASS, LAUNCH_MASS, TOTAL_DV
from trajcat.columns.routes import SEQUENCE, TOUR
from trajcat.columns.transfers import ARRIVAL_DATE, LAUNCH_DATE, TRANSFERS
from trajcat.columns.types import Column, Table

BEST_LAUNCHES = Table(
    "best_launches",
    "The rows that each catalog's own command shows first, but no flight of decades where one is far quicker.",
    (
        *CATALOGS.pick("target", "kind"),
        Column("place", "integer", "Place", "Its place in that list, from 1."),
        replace(BEST, meaning="What it is the best at."),
        SEQUENCE,
        Column(
            "ending",
            "text",
            "Ending",
            "What its total pays for: a flyby of the target, an orbit, a rendezvous, or the return home.",
        ),
        *(LAUNCH_DATE, ARRIVAL_DATE),
        Column("return_date", "date", "Return date", "When a round trip is back at the origin.", "TDB"),
        TRANSFERS.reworded("flight_time_days", "From launch to arrival; for a round trip, to the return."),
        *TRANSFERS.pick("c3_km2_s2", "dla_deg", "arrival_vinf_km_s"),
        replace(TOTAL_DV, meaning="The sum of all burns, from an orbit 185 km high to its ending."),
        replace(LAUNCH_MASS, meaning="What the catalog's vehicle launches, if it was searched with one."),
        DELIVERED_MASS,
        *TRANSFERS.pick("transfer_type"),
        TOUR,
        Column("on_edge", "boolean", "On edge", "Whether a wider search may find a better one."),
    ),
)
