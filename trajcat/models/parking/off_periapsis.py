"""Two burns anywhere on the ellipse, in any direction in its plane (equations 25 to 41).

An arrival is a departure flown backward in a mirror, so one function serves for both. λ is the angle from the
ellipse's periapsis to an asymptote. The two λ must give the turn (eq. 41), so one of them is searched; and for
each λ, the true anomaly ν of the burn. On the ellipse, of angular momentum h, the radial and transverse velocities
are (GM/h) e sin ν and (GM/h)(1 + e cos ν) (eqs. 27 to 29).
"""

from math import atan, cos, inf, pi, sin, sqrt, tan
from typing import NamedTuple

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.hyperbola import apsis_speed_km_s, half_turn_rad, periapsis_speed_km_s
from trajcat.models.line_search import minimiser
from trajcat.models.parking.conics import ParkingEllipse, eccentricity, hyperbolic_velocity

# The search is in t = tan(ν/4). It needs no sines: sin(ν/2) = 2t/(1 + t²), and cos(ν/2) = (1 − t²)/(1 + t²).
_REACH = tan(1.1 * pi / 4)  # a little past apoapsis, so that it is not an end of the range
_TOLERANCE = 1e-6
_LONG_ELLIPSE = 0.97  # an eccentricity; that of the paper's ellipse is 0.96
EVERY_SHARE = -1.1 * pi, 1.1 * pi


class Burn(NamedTuple):
    anomaly_rad: float
    radial_km_s: float
    transverse_km_s: float


class _Turn(NamedTuple):
    orbit: ParkingEllipse
    arrival_km_s: float
    departure_km_s: float
    sigma_rad: float


class _Departure(NamedTuple):
    eccentricity: float
    hodograph_km_s: float  # GM/h
    vinf_km_s: float
    least_transverse_km_s: float  # at r = p, of a hyperbola that keeps above the periapsis
    sin_half_lambda: float
    cos_half_lambda: float


@inlined
def _departure(orbit: ParkingEllipse, vinf_km_s: float, lambda_rad: float) -> _Departure:
    gm, low, e = orbit.gm, orbit.periapsis_km, eccentricity(orbit)
    hodograph = apsis_speed_km_s(gm, low, orbit.apoapsis_km) / (1 + e)
    least = periapsis_speed_km_s(gm, low, vinf_km_s) / (1 + e) * (1 - 1e-12)
    return _Departure(e, hodograph, vinf_km_s, least, sin(lambda_rad / 2), cos(lambda_rad / 2))


@inlined
def _burn(d: _Departure, t: float) -> tuple[float, float, float]:
    """The radial and transverse burn at t (eq. 26), and a clearance that is negative if the hyperbola dives too low."""
    scale = 1 / (1 + t**2)
    s, c = 2 * t * scale, (1 - t**2) * scale  # of ν/2
    p_over_r = 1 + d.eccentricity * (c * c - s * s)
    escape = 2 * d.hodograph_km_s**2 * p_over_r  # 2 GM/r
    sin_half = d.sin_half_lambda * c - d.cos_half_lambda * s
    cos_half = d.cos_half_lambda * c + d.sin_half_lambda * s
    radial, transverse = hyperbolic_velocity(escape, d.vinf_km_s, sin_half, cos_half)
    return (
        radial - d.hodograph_km_s * d.eccentricity * 2 * s * c,
        transverse - d.hodograph_km_s * p_over_r,
        max(radial, abs(transverse) - d.least_transverse_km_s * p_over_r),  # it climbs, or passes high enough
    )


@inlined
def _squared_burn(departure: _Departure, t: float) -> float:
    radial, transverse, clearance = _burn(departure, t)
    return radial**2 + transverse**2 if clearance >= 0 else inf


@inlined
def _grazing(departure: _Departure, t: float) -> float:
    """The best burn may only just clear the periapsis. A search stops short of that limit, and a secant finds it."""
    _, _, here = _burn(departure, t)
    for step in (-3 * _TOLERANCE, 3 * _TOLERANCE):
        _, _, beyond = _burn(departure, t + step)
        if beyond < 0:
            edge = t + step * here / (here - beyond) * (1 - 1e-4)
            return edge if _squared_burn(departure, edge) < _squared_burn(departure, t) else t
    return t


_least_over_anomalies = minimiser(_squared_burn, _TOLERANCE)


@compiled
def best_burn(orbit: ParkingEllipse, vinf_km_s: float, mu_rad: float) -> Burn:
    """The least burn that supplies the part μ of σ. With μ = 0 it is along the velocity at periapsis."""
    lambda_rad = pi / 2 + half_turn_rad(orbit.gm, orbit.periapsis_km, vinf_km_s) + mu_rad
    best, least = Burn(0.0, inf, inf), inf
    for turns in range(2):  # a whole turn more names the hyperbola that goes the other way round
        departure = _departure(orbit, vinf_km_s, lambda_rad + 2 * pi * turns)
        t, squared = _least_over_anomalies(departure, -_REACH, _REACH, 28)
        if squared < least:
            t = _grazing(departure, t)
            radial, transverse, _ = _burn(departure, t)
            best, least = Burn((4 * atan(t) + pi) % (2 * pi) - pi, radial, transverse), squared
    return best


@inlined
def size(burn: Burn) -> float:
    return sqrt(burn.radial_km_s**2 + burn.transverse_km_s**2)


@inlined
def _share(problem: _Turn, share_rad: float) -> tuple[Burn, Burn]:
    """The two burns, if the first supplies this much more than half of σ."""
    orbit, first, second, sigma = problem
    return best_burn(orbit, first, sigma / 2 + share_rad), best_burn(orbit, second, sigma / 2 - share_rad)


@inlined
def _total(problem: _Turn, share_rad: float) -> float:
    first, second = _share(problem, share_rad)
    return size(first) + size(second)


_least_over_lambdas = minimiser(_total, 1e-5)


@compiled
def best_burns(
    orbit: ParkingEllipse,
    arrival_km_s: float,
    departure_km_s: float,
    sigma_rad: float,
    shares: tuple[float, float],
) -> tuple[Burn, Burn]:
    """The cheapest pair of burns that supplies the turn σ; the first is the arrival's mirror image.

    It searches a range of shares: of how much more than half of σ the first burn supplies.
    """
    problem = _Turn(orbit, arrival_km_s, departure_km_s, (sigma_rad + pi) % (2 * pi) - pi)
    sigma = abs(problem.sigma_rad)
    # The valleys are narrower where an excess speed is far below the circular speed, or the turn is large.
    depth = sqrt(orbit.gm / orbit.periapsis_km) / min(arrival_km_s, departure_km_s)
    per_rad = int(24 * min(max(depth, 1.0), 6.0) * (1 + sigma / pi)) / (EVERY_SHARE[1] - EVERY_SHARE[0])
    low, high = shares
    samples = max(round(per_rad * (high - low)), 2)
    best, least = low, inf
    for _ in range(2):
        share, total = _least_over_lambdas(problem, low, high, samples)
        if total < least:
            best, least = share, total
        # On a long ellipse, two narrow valleys may lie between one burn at periapsis and the other: look again there.
        low, high = max(low, -sigma / 2), min(high, sigma / 2)
        samples = round(12 * (high - low) / max(sigma, 0.1))
        if eccentricity(orbit) < _LONG_ELLIPSE or samples <= max(per_rad * (high - low), 2):
            break
    return _share(problem, best)
