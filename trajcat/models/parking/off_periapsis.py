"""Two burns anywhere on the ellipse, in any direction in its plane (equations 25 to 41).

An arrival is a departure flown backward in a mirror, so one function serves for both.
"""

from math import atan, cos, inf, pi, sin, sqrt, tan
from typing import NamedTuple

from trajcat.models.jit import compiled, inlined
from trajcat.models.parking.conics import Orbit, apsis_speed, eccentricity, escape_velocity, half_turn
from trajcat.models.parking.line_search import minimiser

# A burn point is named by the tangent of a quarter of its true anomaly, which spares all sines.
_REACH = tan(1.1 * pi / 4)  # a little past apoapsis, so that it is not an end of the range


class Burn(NamedTuple):
    anomaly_rad: float
    up_km_s: float
    forward_km_s: float


class _Departure(NamedTuple):
    eccentricity: float
    hodograph_km_s: float  # GM over the ellipse's angular momentum
    vinf_km_s: float
    least_momentum: float  # of a hyperbola that stays high enough, over the semi-latus rectum
    sin_half: float  # of λ, the angle from periapsis to the asymptote
    cos_half: float


@inlined
def _departure(orbit: Orbit, vinf_km_s: float, direction_rad: float) -> _Departure:
    gm, low, e = orbit.gm, orbit.periapsis_km, eccentricity(orbit)
    hodograph = apsis_speed(gm, low, orbit.apoapsis_km) / (1 + e)
    least = sqrt(vinf_km_s**2 + 2 * gm / low) / (1 + e) * (1 - 1e-12)
    return _Departure(e, hodograph, vinf_km_s, least, sin(direction_rad / 2), cos(direction_rad / 2))


@inlined
def _burn(d: _Departure, point: float) -> tuple[float, float]:
    """The burn at a point, upward and forward; infinite if the hyperbola would dive too low."""
    scale = 1 / (1 + point**2)
    s, c = 2 * point * scale, (1 - point**2) * scale
    nearness = 1 + d.eccentricity * (c * c - s * s)  # the semi-latus rectum over the radius
    escape = 2 * d.hodograph_km_s**2 * nearness
    sin_half, cos_half = d.sin_half * c - d.cos_half * s, d.cos_half * c + d.sin_half * s
    up, forward = escape_velocity(escape, d.vinf_km_s, sin_half, cos_half)
    if up < 0 and abs(forward) < d.least_momentum * nearness:
        return inf, inf
    return up - d.hodograph_km_s * d.eccentricity * 2 * s * c, forward - d.hodograph_km_s * nearness


@inlined
def _squared_burn(departure: _Departure, point: float) -> float:
    up, forward = _burn(departure, point)
    return up**2 + forward**2


_least_over_points = minimiser(_squared_burn, 1e-6)


@compiled
def _best_burn(orbit: Orbit, vinf_km_s: float, direction_rad: float) -> Burn:
    best, least = Burn(0.0, inf, inf), inf
    for turns in range(2):  # a whole turn more names the hyperbola that goes the other way round
        departure = _departure(orbit, vinf_km_s, direction_rad + 2 * pi * turns)
        point, squared = _least_over_points(departure, -_REACH, _REACH, 28)
        if squared < least:
            up, forward = _burn(departure, point)
            best, least = Burn((4 * atan(point) + pi) % (2 * pi) - pi, up, forward), squared
    return best


@inlined
def size(burn: Burn) -> float:
    return sqrt(burn.up_km_s**2 + burn.forward_km_s**2)


@inlined
def _share(problem: tuple[Orbit, float, float, float], turn_rad: float) -> tuple[Burn, Burn]:
    """The two burns, if the first supplies this much more than half of σ."""
    orbit, first, second, sigma = problem
    gm, low = orbit.gm, orbit.periapsis_km
    return (
        _best_burn(orbit, first, (pi + sigma) / 2 + half_turn(gm, first, low) + turn_rad),
        _best_burn(orbit, second, (pi + sigma) / 2 + half_turn(gm, second, low) - turn_rad),
    )


@inlined
def _total(problem: tuple[Orbit, float, float, float], turn_rad: float) -> float:
    first, second = _share(problem, turn_rad)
    return size(first) + size(second)


_least_over_directions = minimiser(_total, 1e-4)


@compiled
def best_burns(
    orbit: Orbit, arrival_km_s: float, departure_km_s: float, sigma_rad: float
) -> tuple[Burn, Burn]:
    """The cheapest pair of burns that supplies the turn σ; the first is the arrival's mirror image."""
    problem = (orbit, arrival_km_s, departure_km_s, (sigma_rad + pi) % (2 * pi) - pi)
    # The valleys are narrower where an excess speed is far below the circular speed, or the turn is large.
    depth = sqrt(orbit.gm / orbit.periapsis_km) / min(arrival_km_s, departure_km_s)
    samples = int(24 * min(max(depth, 1.0), 6.0) * (1 + abs(problem[3]) / pi))
    return _share(problem, _least_over_directions(problem, -1.1 * pi, 1.1 * pi, samples)[0])
