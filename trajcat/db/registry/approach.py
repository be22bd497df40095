"""A transfer's approach and its sensitivities. Symbols are those of JPL TR 32-77, sections II-A and II-C."""

from trajcat.db.registry.launch import STUDY, TRANSFER, angle_column, columns_of
from trajcat.db.registry.near_planet import PERIAPSIS
from trajcat.db.registry.transfers import APPROACH_DECLINATION, SUN_EARTH_TARGET_ANGLE, TRANSFERS
from trajcat.db.registry.types import Column, Table


def _eta(body: str, name: str) -> Column:
    meaning = f"In the B-plane, from T toward R, the direction that points away from {name}."
    return angle_column(f"{body.lower()}_eta_deg", f"{body} η", meaning, f"η_{body[0]}", wraps=True)


def _km(name: str, label: str, meaning: str, symbol: str = "") -> Column:
    return Column(name, "float", label, meaning, "km", symbol)


APPROACHES = Table(
    "approaches",
    "One row per day of a launch period: the geometry of departure and of arrival.",
    (
        *TRANSFER,
        angle_column(
            "departure_angle_deg",
            "Departure angle",
            "Between the outgoing asymptote and the origin's velocity.",
            "α_L",
        ),
        *columns_of(TRANSFERS, "launch_sun_angle_deg", "arrival_vinf_km_s", "earth_distance_au"),
        angle_column(
            "arrival_angle_deg",
            "Arrival angle",
            "Between the incoming asymptote and the target's velocity.",
            "α_p",
        ),
        *columns_of(TRANSFERS, "arrival_sun_angle_deg"),
        angle_column(
            "arrival_earth_angle_deg",
            "Arrival Earth angle",
            "Between the incoming asymptote and the line from the target to the Earth.",
            "ζ_E",
        ),
        angle_column(
            "arrival_canopus_angle_deg",
            "Arrival Canopus angle",
            "Between the incoming asymptote and Canopus.",
            "ζ_C",
        ),
        _eta("Sun", "the Sun"),
        _eta("Earth", "the Earth"),
        _eta("Canopus", "Canopus"),
        angle_column(
            "arrival_sigma_deg",
            "Arrival σ",
            "In the target's orbit plane, from the Sun's direction to the incoming asymptote; "
            "positive where the target overtakes the probe.",
            "σ_p",
        ),
        SUN_EARTH_TARGET_ANGLE,
        APPROACH_DECLINATION,
        angle_column(
            "approach_right_ascension_deg",
            "Approach right ascension",
            "Of the incoming asymptote, along the target's equator from its ascending node on the ICRF's.",
            wraps=True,
        ),
        angle_column(
            "min_inclination_deg",
            "Least inclination",
            "The least to the target's equator that needs no plane change.",
        ),
        angle_column(
            "max_inclination_deg",
            "Greatest inclination",
            "The greatest to the target's equator that needs no plane change.",
        ),
        PERIAPSIS,
        _km("aiming_radius_km", "Aiming radius", "The length of B that gives that periapsis.", "B"),
        _km("impact_radius_km", "Impact radius", "The length of B below which the probe hits the planet."),
        *STUDY,
    ),
)

SENSITIVITIES = Table(
    "sensitivities",
    "One row per day of a launch period and cause: how far it moves the arrival, to first order.",
    (
        *TRANSFER,
        Column("cause", "text", "Cause", "c3, dla, rla, solar_pressure, au, or dispersion."),
        Column("perturbation", "text", "Change", "The size of that cause, in words."),
        _km("b_dot_t_km", "B·T", "The miss along T; for dispersion, its standard deviation.", "B·T"),
        _km("b_dot_r_km", "B·R", "The miss along R; for dispersion, its standard deviation.", "B·R"),
        _km("miss_km", "Miss", "The length of the miss; for dispersion, its root mean square."),
        Column(
            "flight_time_s",
            "float",
            "Arrival delay",
            "How much later the probe arrives; for dispersion, the standard deviation.",
            "s",
            "ΔT_F",
        ),
        _km("ellipse_major_km", "Semi-major", "The longer semi-axis of the 1-σ dispersion ellipse."),
        _km("ellipse_minor_km", "Semi-minor", "The shorter semi-axis of the 1-σ dispersion ellipse."),
        angle_column("ellipse_angle_deg", "Ellipse angle", "From T toward R to its major axis, 0 to 180."),
        *STUDY,
    ),
)
