"""A planet's season, and the Earth's distance from the Sun, as series in time that SQL can sum.

Time T is in Julian centuries from J2000. The season is the solar longitude: the Sun's angle from the planet's
northern spring equinox, along its orbit. With the mean anomaly M,

    Ls = Ls at perihelion + M + Σ cₖ sin kM,

where the sum is the equation of the centre. The mean orbits are those of `planets`, from the same table of Standish.
"""

from math import degrees
from typing import NamedTuple

import numpy as np

from trajcat.models.constants import YEAR_DAYS
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.planets import PLANETS
from trajcat.models.poles import planet_equator_axes
from trajcat.models.vectors import bearing_deg, cross, direction, dot, signed_deg


class _MeanOrbit(NamedTuple):
    """Each angle is in degrees on the J2000 ecliptic, with its rate for a century."""

    e: float
    inclination: tuple[float, float]
    perihelion_longitude: tuple[float, float]
    node: tuple[float, float]


_EARTH = _MeanOrbit(0.01671123, (-0.00001531, -0.01294668), (102.93768193, 0.32327364), (0.0, 0.0))
# Mercury's axis leans by 2′, so it has no equinox to count from.
_ORBITS = {
    "venus": _MeanOrbit(0.00677672, (3.39467605, -0.0007889), (131.60246718, 0.00268329), (76.67984255, -0.27769418)),
    "earth": _EARTH,
    "emb": _EARTH,
    "mars": _MeanOrbit(0.0933941, (1.84969142, -0.00813131), (-23.94362959, 0.44441088), (49.55953891, -0.29257343)),
    "jupiter": _MeanOrbit(0.04838624, (1.30439695, -0.00183714), (14.72847983, 0.21252668), (100.47390909, 0.20469106)),
    "saturn": _MeanOrbit(0.05386179, (2.48599187, 0.00193609), (92.59887831, -0.41897216), (113.66242448, -0.28867794)),
    "uranus": _MeanOrbit(0.04725744, (0.77263783, -0.00242939), (170.9542763, 0.40805281), (74.01692503, 0.04240589)),
    "neptune": _MeanOrbit(0.00859048, (1.77004347, 0.00035372), (44.96476227, -0.32241464), (131.7842257, -0.00508664)),
    "pluto": _MeanOrbit(0.2488273, (17.14001206, 0.00004818), (224.06891629, -0.04062942), (110.30393684, -0.01183482)),
}  # fmt: skip

# The largest terms of VSOP87 (Bretagnon and Francou): the distance is Σ A τⁿ cos(B + C τ), with τ = T/10.
# Each is n, A in 1e-8 au, B in radians, and C in radians a millennium.
EARTH_DISTANCE_TERMS = (
    (0, 100013989, 0.0, 0.0), (0, 1670700, 3.0984635, 6283.07585), (0, 13956, 3.05525, 12566.1517),
    (0, 3084, 5.1985, 77713.7715), (0, 1628, 1.1739, 5753.3849), (0, 1576, 2.8469, 7860.4194),
    (0, 925, 5.453, 11506.77), (0, 542, 4.564, 3930.21), (0, 472, 3.661, 5884.927), (0, 346, 0.964, 5507.553),
    (0, 329, 5.9, 5223.694), (0, 307, 0.299, 5573.143), (0, 243, 4.273, 11790.629), (0, 212, 5.847, 1577.344),
    (0, 186, 5.022, 10977.079), (0, 175, 3.012, 18849.228), (0, 110, 5.055, 5486.778), (0, 98, 0.89, 6069.78),
    (0, 86, 5.69, 15720.84), (0, 86, 1.27, 161000.69), (0, 65, 0.27, 17260.15), (0, 63, 0.92, 529.69),
    (0, 57, 2.01, 83996.85), (0, 56, 5.24, 71430.7),
    (1, 103019, 1.10749, 6283.07585), (1, 1721, 1.0644, 12566.1517), (1, 702, 3.142, 0.0), (2, 4359, 5.7846, 6283.0758),
)  # fmt: skip


class Season(NamedTuple):
    """In degrees, and degrees a century."""

    mean_longitude: float  # Ls at perihelion + M
    mean_longitude_rate: float
    anomaly: float
    anomaly_rate: float
    c1: float
    c2: float
    c3: float
    c4: float
    c5: float


def season_of(planet: str) -> Season | None:
    if (orbit := _ORBITS.get(planet)) is None:
        return None
    centuries = np.array([0.0, 1.0])
    inclination, perihelion, node = (start + rate * centuries for start, rate in orbit[1:])
    normal, toward_node = direction(90 - inclination, node - 90), direction(0 * node, node)
    pole = ICRF_TO_ECLIPTIC @ planet_equator_axes(planet, 100 * YEAR_DAYS * centuries)[2]
    equinox = cross(pole, normal)  # where the Sun is as it goes north
    past_node = bearing_deg(dot(equinox, cross(normal, toward_node)), dot(equinox, toward_node))
    at_perihelion = 180 + perihelion - node - past_node  # the Sun is opposite the planet

    mean, e = PLANETS[planet], orbit.e
    anomaly = mean.mean_longitude_deg - orbit.perihelion_longitude[0]
    anomaly_rate = mean.mean_motion_deg_century - orbit.perihelion_longitude[1]
    centre = (
        2 * e - e**3 / 4 + 5 * e**5 / 96,
        5 * e**2 / 4 - 11 * e**4 / 24,
        13 * e**3 / 12 - 43 * e**5 / 64,
        103 * e**4 / 96,
        1097 * e**5 / 960,
    )
    drift = float(signed_deg(np.diff(at_perihelion))[0])
    return Season(
        float(at_perihelion[0]) + anomaly, drift + anomaly_rate, anomaly, anomaly_rate, *map(degrees, centre)
    )
