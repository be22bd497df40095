"""The limits that suit the bodies, where none is given. docs/methods/tours.md gives the reasons."""

from math import ceil, hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from trajcat.models.conics import shape_of
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.hyperbola import burn_km_s
from trajcat.models.tours.limits import Resonance, Span
from trajcat.models.tours.mission import Ends, Stop
from trajcat.models.vectors import dot, length
from trajcat.models.windows.phasing import hohmann_days

FLYBY_VINF_KM_S = 20.0
_RETURN_DAYS, _MOST_RETURN_TURNS = Span(30.0, 1200.0), 7.3  # the second is in turns of the planet
FAST_PERIOD_DAYS = 100.0  # Mercury's is shorter
_TURNS, _INWARD_TURNS = 2, 5
_OUTWARD = (1, 1), (2, 1), (3, 1)
_INWARD = (1, 1), (2, 1), (3, 4), (2, 3), (1, 2)
_OF_A_FAST_PLANET = (1, 1), (2, 1), (3, 2), (4, 3), (5, 4), (6, 5)
_LEG_DAYS = Span(30.0, 900.0)
_FASTEST_CROSSING_KM_S = 30.0
_DETOUR_DAYS, _LONGEST_FLIGHT_DAYS = 1900.0, 5500.0
_BURNS_KM_S = 1.25  # for all burns between launch and arrival
_LEAST_C3_KM2_S2 = 30.0  # so that a lower limit on the launch leaves as much for the whole
_FASTER_ARRIVAL_KM_S = 2.0
_INSIDE = 0.8
_ECCENTRIC, _FAR_KM = 1.3, 6 * AU_KM  # 1 + e, above that of any planet


class OrbitSize(NamedTuple):
    perihelion_km: float
    size_km: float
    aphelion_km: float


def orbit_of(stop: Stop, day: float) -> OrbitSize:
    """The osculating orbit. A comet's size is no more than its distance now, or than 6 au if it is nearer."""
    states = stop.states(np.clip(day + np.array([0.0, 30.0, 300.0]), *stop.known_days))
    position, velocity = np.split(states[:, [np.isfinite(states[0]).argmax()]], 2)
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


def return_days(planet: Stop) -> Span:
    return Span(
        _RETURN_DAYS.low, float(min(_RETURN_DAYS.high, round(_MOST_RETURN_TURNS * planet.period_days)))
    )


def revolutions(origin: OrbitSize, target: OrbitSize) -> int:
    """Of any leg of a tour between these. Toward the Sun, periods are short."""
    return _INWARD_TURNS if min(origin.size_km, target.size_km) < _INSIDE * AU_KM else _TURNS


def resonances(planet: Stop, own: OrbitSize, target: OrbitSize) -> tuple[Resonance, ...]:
    """A probe that is bound for the inner planets needs periods that are shorter than the planet's."""
    if planet.period_days < FAST_PERIOD_DAYS:
        return tuple(map(Resonance._make, _OF_A_FAST_PLANET))
    return tuple(map(Resonance._make, _INWARD if target.size_km < _INSIDE * own.size_km else _OUTWARD))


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
    return (
        ceil(
            1000
            * (burn_km_s(ends.parking, max(max_c3_km2_s2, _LEAST_C3_KM2_S2)) + _BURNS_KM_S + capture_km_s)
        )
        / 1000
    )


def _hohmann_days(first: OrbitSize, second: OrbitSize) -> float:
    return hohmann_days(first.size_km / AU_KM, second.size_km / AU_KM)
