"""Round trips."""

from dataclasses import replace

from trajcat.columns.costs import DEPARTURE_DV, TOTAL_DV, TURN
from trajcat.columns.transfers import ARRIVAL_DATE, C3, ENTRY_SPEED, LAUNCH_DATE, TRANSFERS
from trajcat.columns.types import Column, Table, number
from trajcat.pipeline.near_planet.columns import DEPARTURE_VINF, LEAST_STAY, SAVING, SCHEME, SIGMA

OUTBOUND_FLYBY = Column("outbound_flyby", "boolean", "Flyby out", "Whether the flight out passes a planet.")
INBOUND_FLYBY = Column("inbound_flyby", "boolean", "Flyby back", "Whether the flight home passes a planet.")


def _flyby(side: str, word: str, flight: str) -> tuple[Column, ...]:
    date = f"When the {flight} passes a planet; NULL if it is direct."
    height = "That flyby's least height above the planet's equatorial radius."
    return (
        Column(f"{side}_flyby_date", "date", f"Flyby {word}", date, "TDB"),
        number(f"{side}_flyby_altitude_km", f"Flyby altitude {word}", height, "km"),
        number(f"{side}_flyby_dv_km_s", f"Flyby Δv {word}", "The burn at that flyby's periapsis.", "km/s"),
    )


_PARKED = "the orbit that the probe first parks in; NULL at a small body."
PARKING_PERIAPSIS = number(
    "parking_periapsis_altitude_km", "Parking periapsis", f"The least altitude of {_PARKED}", "km"
)
PARKING_APOAPSIS = number(
    "parking_apoapsis_altitude_km", "Parking apoapsis", f"The greatest altitude of {_PARKED}", "km"
)
PARKING_PERIOD = number("parking_period_hours", "Parking period", f"The period of {_PARKED}", "hours")
PARKING_ORBIT = (PARKING_PERIAPSIS, PARKING_APOAPSIS, PARKING_PERIOD)
FLYBY_COLUMNS = (*_flyby("outbound", "out", "flight out"), *_flyby("inbound", "back", "flight home"))
ROUND_TRIPS = Table(
    "round_trips",
    "One row per launch date and total duration: the round trip of least Δv or, with a vehicle, of most mass.",
    (
        *(LAUNCH_DATE, ARRIVAL_DATE),
        Column("departure_date", "date", "Departure date", "When the probe leaves the target.", "TDB"),
        Column("return_date", "date", "Return date", "When it is back at the origin.", "TDB"),
        number("outbound_days", "Out", "From launch to arrival.", "days"),
        number("stay_days", "Stay", "From arrival to departure.", "days"),
        number("inbound_days", "Back", "From departure to return.", "days"),
        number("total_days", "Trip time", "From launch to return.", "days"),
        TOTAL_DV,
        replace(DEPARTURE_DV, meaning="The burn that leaves the circular orbit about the origin."),
        number("parking_dv_km_s", "Parking Δv", "All burns at the target.", "km/s"),
        number(
            "entry_dv_km_s", "Entry Δv", "The burn that slows the entry at home to its speed limit.", "km/s"
        ),
        *(SCHEME, SAVING, C3),
        *TRANSFERS.pick("arrival_vinf_km_s"),
        DEPARTURE_VINF,
        number("return_vinf_km_s", "Return V∞", "The excess speed on coming home.", "km/s"),
        replace(ENTRY_SPEED, meaning="The speed 125 km above the origin on coming home, after any braking."),
        *(TURN, SIGMA, LEAST_STAY),
        *TRANSFERS.pick("dla_deg"),
        TRANSFERS.reworded("min_sun_distance_au", "The least distance from the Sun on either leg."),
        *FLYBY_COLUMNS,
    ),
)
