"""The limits that suit the bodies, where none is given. docs/methods/tours.md gives the reasons."""

from math import ceil, hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from trajcat.models.conics import shape_of
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.hyperbola import burn_km_s
from trajcat.models.tours.limits import Span
from trajcat.models.tours.mission import Ends, Stop
from trajcat.models.vectors import dot, length
from trajcat.models.windows.phasing import hohmann_days

FLYBY_VINF_KM_S = 20.0
RETURN_DAYS = Span(30.0, 1200.0)
_LEG_DAYS = Span(30.0, 900.0)
_FASTEST_CROSSING_KM_S = 30.0
_DETOUR_DAYS, _LONGEST_FLIGHT_DAYS = 1900.0, 5500.0
_BURNS_KM_S = 1.25  # for all burns between launch and arrival
_FASTER_ARRIVAL_KM_S = 2.0
_ECCENTRIC, _FAR_KM = 1.3, 6 * AU_KM  # 1 + e, above that of any planet


class OrbitSize(NamedTuple):
    perihelion_km: float
    size_km: float
    aphelion_km: float


def orbit_of(stop: Stop, day: float) -> OrbitSize:
    """The osculating orbit. A comet's size is no more than its distance now, or than 6 au if it is nearer."""
    position, velocity = np.split(stop.states(np.array([day])), 2)
    p, e_cos, e_sin = (each.item() for each in shape_of(GM_SUN, position, velocity))
    radius, e = length(position).item(), hypot(e_cos, e_sin)
    alpha = 2 / radius - dot(velocity, velocity).item() / GM_SUN
    size, aphelion = (1 / alpha, (1 + e) / alpha) if alpha > 0 else (inf, inf)
    return OrbitSize(p / (1 + e), min(size, max(radius, _FAR_KM)), aphelion)


def leg_days(first: OrbitSize, second: OrbitSize) -> Span:
    """From a quick crossing of the gap between the orbits, to half as long again as Hohmann's transfer."""
    inner, outer = sorted((first, second))
    crossing_days = max(outer.perihelion_km - inner.aphelion_km, 0) / (_FASTEST_CROSSING_KM_S * DAY_S)
    longest_days = 1.5 * _hohmann_days(_slowest(first), _slowest(second))
    return Span(max(round(crossing_days), _LEG_DAYS.low), max(round(longest_days), _LEG_DAYS.high))


def _slowest(orbit: OrbitSize) -> OrbitSize:
    """A comet is cheapest to stop at near its aphelion, where it is slow."""
    is_eccentric = orbit.aphelion_km > _ECCENTRIC * orbit.size_km
    far_km = max(orbit.size_km, min(orbit.aphelion_km, _FAR_KM))
    return orbit._replace(size_km=far_km) if is_eccentric else orbit


def flight_days(origin: OrbitSize, target: OrbitSize) -> float:
    """Hohmann's time, and five years for flybys."""
    return float(min(round(_hohmann_days(origin, target) + _DETOUR_DAYS), _LONGEST_FLIGHT_DAYS))


def total_dv_km_s(origin: OrbitSize, target: OrbitSize, ends: Ends, max_c3_km2_s2: float) -> float:
    """The greatest launch, an allowance for burns, and a capture from somewhat above Hohmann's V∞.

    It is rounded up to 1 m/s. It goes into the stored request, which must be the same on every processor.
    """
    hohmann_km_s = abs(1 - sqrt(2 / (1 + target.size_km / origin.size_km))) * sqrt(GM_SUN / target.size_km)
    arrival_km_s = hohmann_km_s + _FASTER_ARRIVAL_KM_S
    capture_km_s = burn_km_s(ends.capture, arrival_km_s**2) if ends.capture else 0.0
    return ceil(1000 * (burn_km_s(ends.parking, max_c3_km2_s2) + _BURNS_KM_S + capture_km_s)) / 1000


def _hohmann_days(first: OrbitSize, second: OrbitSize) -> float:
    return hohmann_days(first.size_km / AU_KM, second.size_km / AU_KM)
