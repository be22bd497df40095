"""Tours: routes by several gravity assists, with burns in deep space."""

from dataclasses import replace

from trajcat.columns.costs import CAPTURE_DV, DEPARTURE_DV, DSM_DV, TOTAL_DV, TURN
from trajcat.columns.transfers import ARRIVAL_DATE, BRANCH, C3, LAUNCH_DATE, TRANSFERS
from trajcat.columns.types import Column, Table, angle, number
from trajcat.columns.vectors import DATE, STATE

TOUR = Column(
    "tour",
    "integer",
    "Tour",
    "The tour's number in its catalog: 1 for the best by the search's rank, and so on.",
)
SEQUENCE = Column("sequence", "text", "Sequence", "The bodies in order, such as earth-mars-earth-jupiter.")

TOURS = Table(
    "tours",
    "One row per tour. Each sequence keeps its cheapest tour of each flight time, and of each launch year.",
    (
        *(TOUR, SEQUENCE, LAUNCH_DATE, ARRIVAL_DATE),
        *TRANSFERS.pick("flight_time_days", "c3_km2_s2", "dla_deg", "rla_deg", "arrival_vinf_km_s"),
        *TRANSFERS.pick("arrival_declination_deg", "arrival_right_ascension_deg"),
        DEPARTURE_DV,
        number(
            "flyby_dv_km_s", "Flyby Δv", "All burns at the flybys, and at the two ends of any stay.", "km/s"
        ),
        DSM_DV,
        replace(CAPTURE_DV, meaning="The burn at the target; 0 if none was asked for."),
        TOTAL_DV,
        Column("flyby_count", "small", "Flybys", "How many flybys it has."),
        Column("dsm_count", "small", "DSMs", "How many burns it makes in deep space."),
        *TRANSFERS.pick("min_sun_distance_au"),
        Column(
            "is_polished",
            "boolean",
            "Polished",
            "Whether it was freed from the grid of the search.",
        ),
    ),
)


def vector_names(prefix: str, unit: str = "km_s") -> list[str]:
    return [f"{prefix}{axis}_{unit}" for axis in "xyz"]


def velocity_columns(prefix: str, label: str, meaning: str) -> tuple[Column, ...]:
    return tuple(
        number(name, f"{label} {axis}", f"{meaning}, along {axis}.", "km/s")
        for name, axis in zip(vector_names(prefix), "xyz", strict=True)
    )


EVENT = (
    Column("event_number", "small", "#", "Its place in the tour, from 1 at launch."),
    Column(
        "event",
        "text",
        "Event",
        "launch, flyby, dsm (a deep-space manoeuvre) or arrival; and for a stay, rendezvous and departure.",
    ),
    Column("body", "text", "Body", "The body that is met; NULL at a DSM."),
    replace(DATE, meaning="The date of the event."),
)

TOUR_EVENTS = Table(
    "tour_events",
    "One row per event of a tour. Vectors are from the Sun, on ICRF axes. A conic leads from each event to the next.",
    (
        *(TOUR, *EVENT),
        replace(C3, meaning="At launch: the square of the excess speed."),
        number("vinf_in_km_s", "V∞ in", "The excess speed toward the body.", "km/s"),
        number("vinf_out_km_s", "V∞ out", "The excess speed away from the body.", "km/s"),
        TURN,
        number("altitude_km", "Altitude", "A flyby's least height above the equatorial radius.", "km"),
        number("periapsis_km", "Periapsis", "A flyby's least distance from the planet's centre.", "km"),
        number("dv_km_s", "Δv", "The burn at this event; NULL at an arrival with no capture.", "km/s"),
        replace(TOTAL_DV, meaning="At arrival: the sum of all burns."),
        *(
            number(name, f"DSM {axis}", f"At a DSM: its place along {axis}.", "km")
            for name, axis in zip(vector_names("dsm_", "km"), "xyz", strict=True)
        ),
        *STATE[:3],
        *velocity_columns("before_v", "Before", "The probe's velocity as it comes"),
        *velocity_columns("after_v", "After", "The probe's velocity as it leaves"),
        *velocity_columns("body_v", "Body", "The body's own velocity"),
        Column(
            "revolutions",
            "small",
            "Turns",
            "Whole turns about the Sun on the leg that starts here, if it has no DSM.",
        ),
        BRANCH,
    ),
)

_LEG = "of the orbit about the Sun that leaves this event"
LEG_PERIOD = number("leg_period_days", "Period", f"The period {_LEG}; NULL if it is open.", "days")
LEG_PERIHELION = number("leg_perihelion_au", "Perihelion", f"The perihelion {_LEG}, reached or not.", "au")
LEG_INCLINATION = angle("leg_inclination_deg", "Inclination", f"The tilt {_LEG}, to the J2000 ecliptic.")
CRANK = angle(
    "crank_deg",
    "Crank",
    "Where the outgoing V∞ points around the body's velocity: 0 is outward in its orbit's plane, and 90 north of it.",
    wraps=True,
)
LEG_ORBIT = (LEG_PERIOD, LEG_PERIHELION, LEG_INCLINATION, CRANK)
