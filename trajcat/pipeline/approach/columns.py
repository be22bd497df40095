"""A transfer's approach and its sensitivities. Symbols are those of JPL TR 32-77, sections II-A and II-C."""

from trajcat.columns.costs import LANDING_LATITUDES
from trajcat.columns.transfers import APPROACH_DECLINATION, SUN_EARTH_TARGET_ANGLE, TRANSFERS
from trajcat.columns.types import Column, Table, angle, number
from trajcat.pipeline.launch.columns import ASKED_BY, STUDY, TRANSFER
from trajcat.pipeline.near_planet.columns import PERIAPSIS


def _eta(body: str, name: str) -> Column:
    meaning = f"In the B-plane, from T toward R, the direction that points away from {name}."
    return angle(f"{body.lower()}_eta_deg", f"{body} η", meaning, f"η_{body[0]}", wraps=True)


def _heliocentric(event: str, symbol: str) -> tuple[Column, Column]:
    speed = f"The probe's speed about the Sun at {event}."
    path = "The angle of its velocity above the local horizontal; positive away from the Sun."
    label = f"{event.capitalize()} speed about the Sun"
    return (
        Column(f"{event}_heliocentric_speed_km_s", "float", label, speed, "km/s", f"V_{symbol}"),
        angle(f"{event}_path_angle_deg", f"{event.capitalize()} path angle", path, f"Γ_{symbol}"),
    )


def _aim(side: str) -> tuple[Column, ...]:
    point = f"the aim point {side} of the equator; NULL unless an inclination is given, and can be reached."
    return (
        angle(
            f"{side}_b_angle_deg",
            f"B angle, {side}",
            f"The B-plane angle, from T toward R, of {point}",
            wraps=True,
        ),
        number(f"{side}_b_dot_t_km", f"B·T, {side}", f"The B-plane's T coordinate of {point}", "km"),
        number(f"{side}_b_dot_r_km", f"B·R, {side}", f"The B-plane's R coordinate of {point}", "km"),
    )


HELIOCENTRIC = (*_heliocentric("launch", "L"), *_heliocentric("arrival", "p"))
AIM_POINTS = (*_aim("north"), *_aim("south"))

AIM_B_ANGLE = angle(
    "aim_b_angle_deg",
    "B angle",
    "The aim point's angle in the B-plane, from T toward R: as asked, or as the inclination, the landing latitude "
    "or the rings need.",
)
RING_CROSSING = number(
    "ring_crossing_km",
    "Ring plane crossing",
    "The least distance from the centre at which the arrival hyperbola crosses the plane of the rings; NULL if the "
    "planet has none, or if the probe enters first.",
    "km",
)

APPROACHES = Table(
    "approaches",
    "One row per day of a launch period: the geometry of departure and of arrival.",
    (
        *TRANSFER,
        angle(
            "departure_angle_deg",
            "Departure angle",
            "Between the outgoing asymptote and the origin's velocity.",
            "α_L",
        ),
        *TRANSFERS.pick("launch_sun_angle_deg", "arrival_vinf_km_s", "earth_distance_au"),
        angle(
            "arrival_angle_deg",
            "Arrival angle",
            "Between the incoming asymptote and the target's velocity.",
            "α_p",
        ),
        *TRANSFERS.pick("arrival_sun_angle_deg"),
        angle(
            "arrival_earth_angle_deg",
            "Arrival Earth angle",
            "Between the incoming asymptote and the line from the target to the Earth.",
            "ζ_E",
        ),
        angle(
            "arrival_canopus_angle_deg",
            "Arrival Canopus angle",
            "Between the incoming asymptote and Canopus.",
            "ζ_C",
        ),
        _eta("Sun", "the Sun"),
        _eta("Earth", "the Earth"),
        _eta("Canopus", "Canopus"),
        angle(
            "arrival_sigma_deg",
            "Arrival σ",
            "In the target's orbit plane, from the Sun's direction to the incoming asymptote; "
            "positive where the target overtakes the probe.",
            "σ_p",
        ),
        SUN_EARTH_TARGET_ANGLE,
        APPROACH_DECLINATION,
        angle(
            "approach_right_ascension_deg",
            "Approach right ascension",
            "The incoming asymptote's angle along the target's equator, from where that rises through the ICRF's.",
            wraps=True,
        ),
        angle(
            "min_inclination_deg",
            "Least inclination",
            "The least inclination to the target's equator that needs no plane change.",
        ),
        angle(
            "max_inclination_deg",
            "Greatest inclination",
            "The greatest inclination to the target's equator that needs no plane change.",
        ),
        PERIAPSIS,
        number(
            "aiming_radius_km",
            "Aiming radius",
            "How far from the target's centre the asymptote must pass to give that periapsis.",
            "km",
            "B",
        ),
        number(
            "impact_radius_km",
            "Impact radius",
            "The aiming radius below which the probe hits the planet.",
            "km",
        ),
        *STUDY,
        *HELIOCENTRIC,
        *AIM_POINTS,
        *(AIM_B_ANGLE, RING_CROSSING, *LANDING_LATITUDES),
        *ASKED_BY,
    ),
)

SENSITIVITIES = Table(
    "sensitivities",
    "One row per day of a launch period and cause: how far it moves the arrival, to first order.",
    (
        *TRANSFER,
        Column(
            "cause",
            "text",
            "Cause",
            "What is in error: c3, dla, rla, solar_pressure or au; or dispersion, for all random launch errors.",
        ),
        Column("perturbation", "text", "Change", "The size of that cause, in words."),
        number(
            "b_dot_t_km",
            "B·T",
            "The miss along the B-plane's T axis; for dispersion, its standard deviation.",
            "km",
            "B·T",
        ),
        number(
            "b_dot_r_km",
            "B·R",
            "The miss along the B-plane's R axis; for dispersion, its standard deviation.",
            "km",
            "B·R",
        ),
        number("miss_km", "Miss", "The length of the miss; for dispersion, its root mean square.", "km"),
        Column(
            "flight_time_s",
            "float",
            "Arrival delay",
            "How much later the probe arrives; for dispersion, the standard deviation.",
            "s",
            "ΔT_F",
        ),
        number("ellipse_major_km", "Semi-major", "The longer semi-axis of the 1-σ dispersion ellipse.", "km"),
        number(
            "ellipse_minor_km", "Semi-minor", "The shorter semi-axis of the 1-σ dispersion ellipse.", "km"
        ),
        angle(
            "ellipse_angle_deg",
            "Ellipse angle",
            "In the B-plane, from T toward R, the angle of the ellipse's major axis; 0 to 180.",
        ),
        *STUDY,
        *ASKED_BY,
    ),
)
