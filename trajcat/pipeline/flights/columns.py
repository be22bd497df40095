"""Flights: the launch targets with which a transfer really arrives."""

from dataclasses import replace

from trajcat.columns.routes import EVENT, SEQUENCE, TOUR_EVENTS, velocity_columns
from trajcat.columns.transfers import ARRIVAL_DATE, BRANCH, ENTRY_SPEED, LAUNCH_DATE, TRANSFER_TYPE, TRANSFERS
from trajcat.columns.types import Column, Table, angle, number
from trajcat.pipeline.approach.columns import AIM_B_ANGLE, RING_CROSSING
from trajcat.pipeline.launch.columns import ASKED_BY, INJECTION_STATE, LIFTOFFS, STUDY

_TARGETS = TRANSFERS.pick("c3_km2_s2", "dla_deg", "rla_deg")
_OF_THE_CONIC = {
    "c3_km2_s2": "C3",
    "dla_deg": "declination on Earth's equator",
    "rla_deg": "right ascension",
    "arrival_vinf_km_s": "arrival V∞",
}
_UNCORRECTED = "If the launch is not corrected:"


_ENTERS = "125 km above the target; NULL if the probe stays higher."
ENTRY = (
    Column("entry_date", "date", "Entry", f"When it is {_ENTERS}", "TDB"),
    replace(ENTRY_SPEED, meaning=f"Its speed, against the stars, {_ENTERS}"),
    angle(
        "entry_angle_deg", "Entry angle", f"The path's angle to the horizontal, against the stars, {_ENTERS}"
    ),
    angle("entry_latitude_deg", "Entry latitude", f"Its latitude, seen from the planet's centre, {_ENTERS}"),
)

FLIGHTS = Table(
    "flights",
    "One row per day of a launch period: the injection that arrives under the pull of the Sun, planets and Moon.",
    (
        *(LAUNCH_DATE, ARRIVAL_DATE, TRANSFER_TYPE, BRANCH),
        *TRANSFERS.pick("transfer_angle_deg"),
        Column("injection_date", "date", "Injection", "When the probe passes perigee.", "TDB", is_exact=True),
        Column("periapsis_date", "date", "Periapsis date", "When it is nearest to the target.", "TDB"),
        *LIFTOFFS.pick("site", "azimuth_deg", "liftoff_utc", "coast_s"),
        number(
            "parking_altitude_km",
            "Parking altitude",
            "The height of the parking orbit, and so of the perigee.",
            "km",
        ),
        LIFTOFFS.reworded(
            "parking_inclination_deg", "The tilt of the escape hyperbola to the ICRF's equator."
        ),
        Column(
            "plane", "text", "Plane", "Which of the two planes of that inclination: ascending or descending."
        ),
        Column("earth_j2", "boolean", "Earth's J2", "Whether the Earth's oblateness pulls too."),
        number(
            "aim_altitude_km",
            "Aimed altitude",
            "The height of periapsis that is aimed at; NULL at a small body.",
            "km",
        ),
        AIM_B_ANGLE,
        *(
            replace(
                column,
                name=f"conic_{column.name}",
                label=f"Conic's {label}",
                meaning="The value of the transfer's own conic, before it is corrected.",
            )
            for column, label in zip(TRANSFERS.pick(*_OF_THE_CONIC), _OF_THE_CONIC.values(), strict=True)
        ),
        *(
            replace(column, meaning="The value to launch to, measured on the escape hyperbola at perigee.")
            for column in _TARGETS
        ),
        *INJECTION_STATE,
        number("periapsis_km", "Periapsis", "The least distance from the target's centre, as flown.", "km"),
        number(
            "b_dot_t_km",
            "B·T",
            "The T coordinate of the point where the asymptote crosses the B-plane.",
            "km",
        ),
        number(
            "b_dot_r_km",
            "B·R",
            "The R coordinate of the point where the asymptote crosses the B-plane.",
            "km",
        ),
        TRANSFERS.reworded(
            "arrival_vinf_km_s", "The excess speed of the arrival hyperbola, measured at periapsis."
        ),
        TRANSFERS.reworded("inclination_deg", "The tilt of the arrival hyperbola to the target's equator."),
        number(
            "uncorrected_distance_km",
            "Uncorrected miss",
            f"{_UNCORRECTED} its least distance from the target.",
            "km",
        ),
        Column("uncorrected_late_s", "float", "Uncorrected delay", f"{_UNCORRECTED} how late it comes.", "s"),
        number("uncorrected_b_dot_t_km", "Uncorrected B·T", f"{_UNCORRECTED} its B·T.", "km"),
        number("uncorrected_b_dot_r_km", "Uncorrected B·R", f"{_UNCORRECTED} its B·R.", "km"),
        replace(SEQUENCE, meaning="For a tour: its bodies in order."),
        Column("cruise_dv_km_s", "float", "Cruise Δv", "For a tour: all burns on the way, as flown.", "km/s"),
        Column(
            "conic_cruise_dv_km_s",
            "float",
            "Conic's cruise Δv",
            "For a tour: all burns on the way, as its conics gave them.",
            "km/s",
        ),
        Column("steps", "float", "Steps", "How many steps of Newton's method the targeting took."),
        number(
            "min_moon_distance_km", "Nearest the Moon", "The least distance from the Moon's centre.", "km"
        ),
        Column("problem", "text", "Problem", "Why this day cannot be flown. Its flown values are then NULL."),
        *STUDY,
        RING_CROSSING,
        *ENTRY,
        *ASKED_BY,
    ),
)

FLIGHT_EVENTS = Table(
    "flight_events",
    "One row per day of a tour's launch period and event: what each flyby and burn becomes when it is flown.",
    (
        *(LAUNCH_DATE, *EVENT),
        Column("conic_date", "date", "Conic's date", "The date in the tour, before it is flown.", "TDB"),
        *TOUR_EVENTS.pick("altitude_km"),
        number(
            "conic_altitude_km", "Conic's altitude", "The altitude in the tour, before it is flown.", "km"
        ),
        *TOUR_EVENTS.pick("vinf_in_km_s"),
        *FLIGHTS.pick("b_dot_t_km", "b_dot_r_km"),
        TOUR_EVENTS.reworded("dv_km_s", "The burn at a flyby's periapsis or in deep space, as flown."),
        Column("conic_dv_km_s", "float", "Conic's Δv", "The burn in the tour, before it is flown.", "km/s"),
        *velocity_columns("burn_", "Burn", "The flown burn, on ICRF axes"),
        *STUDY,
        *ASKED_BY,
    ),
)
