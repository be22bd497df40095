"""The launch periods of the missions that plans keep."""

from dataclasses import replace

from trajcat.columns.catalogs import CATALOGS
from trajcat.columns.costs import CAPTURE_DV, DELIVERED_MASS, LAUNCH_MASS, MASS_MARGIN, TOTAL_DV
from trajcat.columns.routes import SEQUENCE, TOUR
from trajcat.columns.runs import MISSION
from trajcat.columns.transfers import ARRIVAL_DATE, LAUNCH_DATE, TRANSFERS
from trajcat.columns.types import Column, Table
from trajcat.pipeline.launch.columns import STUDY

MISSION_PERIODS = Table(
    "mission_periods",
    "One row per mission of a plan and day of its launch period. Its liftoffs and flights have the same mission.",
    (
        replace(MISSION, meaning="The mission's name."),
        CATALOGS.reworded("plan", "The plan that keeps it."),
        CATALOGS.reworded("status", "current, stale or unlisted, as for a catalog."),
        *(column for column in STUDY if column.name != "options"),
        *(LAUNCH_DATE, ARRIVAL_DATE),
        *TRANSFERS.pick("transfer_type"),
        *(TOUR, SEQUENCE),
        *TRANSFERS.pick("flight_time_days", "c3_km2_s2", "dla_deg", "arrival_vinf_km_s"),
        *(CAPTURE_DV, TOTAL_DV, LAUNCH_MASS, DELIVERED_MASS, MASS_MARGIN),
        Column("keys", "text", "Keys", "The mission's keys, as JSON."),
        Column("digest", "text", "Digest", "Of its keys, its vehicle's curve and the version of trajcat."),
    ),
)
