"""Routes by way of one planet."""

from dataclasses import replace

from trajcat.columns.costs import DEPARTURE_DV, TOTAL_DV, TURN
from trajcat.columns.transfers import ARRIVAL_DATE, LAUNCH_DATE, TRANSFERS
from trajcat.columns.types import Column, Table

FLYBYS = Table(
    "flybys",
    "One row per launch and arrival date: the route by way of one planet with the least total Δv.",
    (
        Column("via", "text", "Via", "The planet that is passed."),
        LAUNCH_DATE,
        Column("flyby_date", "date", "Flyby date", "When the planet is passed.", "TDB"),
        ARRIVAL_DATE,
        Column("first_leg_days", "float", "First leg", "From launch to the flyby.", "days"),
        Column("second_leg_days", "float", "Second leg", "From the flyby to arrival.", "days"),
        Column("first_leg_type", "small", "First type", "The first leg's transfer type."),
        Column("second_leg_type", "small", "Second type", "The second leg's transfer type."),
        *TRANSFERS.pick("c3_km2_s2", "flight_time_days", "dla_deg", "rla_deg", "arrival_vinf_km_s"),
        Column("flyby_in_vinf_km_s", "float", "V∞ in", "The excess speed toward the planet.", "km/s"),
        Column("flyby_out_vinf_km_s", "float", "V∞ out", "The excess speed away from the planet.", "km/s"),
        TURN,
        Column(
            "flyby_periapsis_km",
            "float",
            "Flyby periapsis",
            "The least distance from the planet's centre.",
            "km",
        ),
        Column(
            "flyby_altitude_km",
            "float",
            "Flyby altitude",
            "The least height above the planet's equatorial radius.",
            "km",
        ),
        Column("flyby_dv_km_s", "float", "Flyby Δv", "The burn at the flyby's periapsis.", "km/s"),
        DEPARTURE_DV,
        replace(TOTAL_DV, meaning="The departure and flyby burns together."),
    ),
)
