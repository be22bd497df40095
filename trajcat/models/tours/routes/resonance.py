"""Resonant returns (Strange, Russell and Buffington, "Mapping the V-infinity globe", 2007).

If the probe makes M turns while the planet makes K, they meet again at the same place with the same V∞. The period
sets the probe's speed V, by V² = GM (2/r − 1/a). With the planet's speed U, the law of cosines gives the pump angle α
between V∞ and the planet's velocity:

    V² = U² + V∞² + 2 U V∞ cos α.

So V∞ lies on a cone. The crank angle κ goes round it, from the plane of the planet's orbit.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.hyperbola import Values
from trajcat.models.tours.routes.two_body import coast, lambert
from trajcat.models.vectors import cross, length, unit

# The times of the two burns that may close a return, as shares of the probe's first turn.
_TRIM_SHARES = ((0.05, 0.5), (0.15, 0.5), (0.15, 0.85), (0.3, 0.7), (0.5, 0.85), (0.5, 0.95))


class Trims(NamedTuple):
    """Two burns on each of n legs. The first axis tells which."""

    days: Floats
    before: Floats  # the probe's states, (2, 6, n)
    after_km_s: Floats


def local_axes(planet: Floats) -> Floats:
    """Along the planet's velocity; outward from that in its orbit's plane; and normal to the plane: (3, 3, n)."""
    along, normal = unit(planet[3:]), unit(cross(planet[:3], planet[3:]))
    return np.array([along, cross(along, normal), normal])


def speed_for_period(planet: Floats, period_days: Floats | float) -> Floats:
    """The heliocentric speed V that gives this period; NaN if no such orbit reaches the planet."""
    semi_major_axis_km = np.cbrt(GM_SUN * (period_days * DAY_S / (2 * pi)) ** 2)
    squared = GM_SUN * (2 / length(planet[:3]) - 1 / semi_major_axis_km)
    return np.sqrt(np.where(squared > 0, squared, np.nan))


def pump(speed_km_s: Values, planet_km_s: Values, vinf_km_s: Values) -> tuple[Values, Values]:
    """cos α and sin α. The sine is NaN if this V∞ cannot give the speed. Compiled code may call this too."""
    cosine = (speed_km_s**2 - planet_km_s**2 - vinf_km_s**2) / (2 * planet_km_s * vinf_km_s)
    return cosine, np.sqrt(1 - cosine**2)


def quarters_of(local_km_s: Floats) -> Ints:
    """The crank of each V∞ on `local_axes`, to the nearest right angle."""
    return np.asarray(np.rint(np.arctan2(local_km_s[2], local_km_s[1]) / (pi / 2)).astype(int) % 4)


@np.errstate(invalid="ignore")
def on_cone(planet: Floats, period_days: Floats | float, vinf_km_s: Floats, crank_rad: Floats) -> Floats:
    along, outward, normal = local_axes(planet)
    cosine, sine = pump(speed_for_period(planet, period_days), length(planet[3:]), vinf_km_s)
    across = np.cos(crank_rad) * outward + np.sin(crank_rad) * normal
    return np.asarray(vinf_km_s * (cosine * along + sine * across))


def trims(legs: Records, start: Floats, end: Floats) -> Trims:
    """Two small burns that make each return fly, and leave both its flybys as they are.

    On a date of the lattice, the planet is not quite back at the same place. So the probe coasts on from the first
    flyby and back from the second, and a Lambert arc joins the two. The cheapest of a few such arcs is taken.
    """
    tries, costs = [], []
    for shares in _TRIM_SHARES:
        days = legs["start_day"] + np.outer(shares, (legs["end_day"] - legs["start_day"]) / legs["turns"])
        days = np.rint(days * DAY_S) / DAY_S
        first = coast(start, days[0] - legs["start_day"], legs["outgoing"].T)
        second = coast(end, days[1] - legs["end_day"], legs["incoming"].T)
        leaving, reaching = lambert(first[:3], second[:3], days[1] - days[0])
        before = np.array([first, np.vstack([second[:3], reaching])])
        tries.append(Trims(days, before, np.array([leaving, second[3:]])))
        costs.append(length(leaving - first[3:]) + length(second[3:] - reaching))
    best = np.argmin(np.nan_to_num(costs, nan=np.inf), axis=0)
    return Trims(*(np.choose(best, choices) for choices in zip(*tries, strict=True)))
