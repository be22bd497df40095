"""The eleven schemes. Each takes a stop at a planet and gives the plan that flies it."""

from math import asin, atan2, cos, exp, inf, log, pi, sin, sqrt
from typing import NamedTuple

from trajcat.compiled.jit import compiled, inlined
from trajcat.models.hyperbola import apsis_speed_km_s, half_turn_rad, impulsive_burn_km_s, period_s
from trajcat.models.line_search import minimiser
from trajcat.models.parking import names
from trajcat.models.parking.conics import ParkingEllipse, hyperbolic_velocity, revolutions_from_periapsis
from trajcat.models.parking.off_periapsis import EVERY_SHARE, Burn, best_burns, size


class Visit(NamedTuple):
    orbit: ParkingEllipse
    arrival_km_s: float  # the two excess speeds
    departure_km_s: float
    turn_rad: float  # θ, between the two excess velocities


class SchemeBurns(NamedTuple):
    """A scheme that does not apply has an infinite `between_km_s`."""

    arrival_km_s: float
    between_km_s: float  # all burns but the first and the last
    departure_km_s: float
    sigma_rad: float
    least_stay_s: float
    periapsis_km: float
    apoapsis_km: float
    twist_rad: float  # ω, about the line of apsides
    arrival_anomaly_rad: float
    arrival_pitch_rad: float  # of the burn, above the forward horizontal
    departure_anomaly_rad: float
    departure_pitch_rad: float


@inlined
def total_km_s(plan: SchemeBurns) -> float:
    return plan.arrival_km_s + plan.between_km_s + plan.departure_km_s


@inlined
def _sigma(stop: Visit, periapsis_km: float) -> float:
    """The turn that gravity leaves undone (eq. 3)."""
    gm = stop.orbit.gm
    return (
        stop.turn_rad
        - half_turn_rad(gm, periapsis_km, stop.arrival_km_s)
        - half_turn_rad(gm, periapsis_km, stop.departure_km_s)
    )


@inlined
def far_side_sigma(turn_rad: float, sigma_rad: float) -> float:
    """The σ of a pass on the planet's other side, where gravity turns the path away from the departure."""
    return (sigma_rad - 2 * turn_rad + pi) % (2 * pi) - pi


@inlined
def coast_s(gm: float, radius_km: float, turn_rad: float, sigma_rad: float, way: float) -> float:
    """The time to supply σ on a circle (eq. 9), going forward (way = 1) or backward (−1).

    A σ against the motion takes most of a turn. The σ of the planet's other side is then the shorter coast.
    """
    if way * sigma_rad < 0:
        sigma_rad = far_side_sigma(turn_rad, sigma_rad)
    return period_s(gm, radius_km, radius_km) * (way * sigma_rad / (2 * pi) % 1)


@inlined
def _circular_dv(stop: Visit, log_radius: float) -> float:
    gm, radius = stop.orbit.gm, exp(log_radius)
    arrival = impulsive_burn_km_s(gm, stop.arrival_km_s, radius, radius)
    return arrival + impulsive_burn_km_s(gm, stop.departure_km_s, radius, radius)


_least_circular = minimiser(_circular_dv, 1e-7)


@inlined
def raised_periapsis_km(stop: Visit) -> float:
    """Newton's steps toward σ = 0 (eq. 18). The turn is convex in the radius, so they never pass the root."""
    gm, radius = stop.orbit.gm, stop.orbit.periapsis_km
    for _ in range(200):
        slope = 0.0
        for speed in (stop.arrival_km_s, stop.departure_km_s):
            k = radius * speed**2 / gm  # e − 1
            slope += sqrt(k / (2 + k)) / (1 + k) / radius  # −dδ/dr
        step = -_sigma(stop, radius) / slope
        radius += step
        if step < 1e-13 * radius or radius > stop.orbit.apoapsis_km:
            break
    return radius


@inlined
def half_twist_sine(cos_turn: float, sines: float, cosines: float) -> float:
    """sin(ω/2), where cos ω = (cos θ + sin δ₁ sin δ₂)/(cos δ₁ cos δ₂) (eq. 24); infinite if there is no such ω."""
    cos_twist = (cos_turn + sines) / cosines
    return sqrt(max(1 - cos_twist, 0.0) / 2) if cos_twist >= -1 - 1e-12 else inf


@inlined
def perpendicular_burn(orbit: ParkingEllipse, vinf_km_s: float, low: float) -> Burn:
    """The burn at periapsis, for an asymptote square to the line of apsides."""
    radial, transverse = hyperbolic_velocity(2 * orbit.gm / low, vinf_km_s, sqrt(0.5), sqrt(0.5))
    return Burn(0.0, radial, transverse - apsis_speed_km_s(orbit.gm, low, orbit.apoapsis_km))


@inlined
def _pitched(
    first: Burn,
    last: Burn,
    low: float,
    high: float,
    sigma: float,
    stay_s: float,
    between_km_s: float,
    twist_rad: float,
) -> SchemeBurns:
    """A plan whose main burns are off the velocity. `first` is the mirror image of the arrival's burn."""
    return SchemeBurns(
        arrival_km_s=size(first),
        between_km_s=between_km_s,
        departure_km_s=size(last),
        sigma_rad=sigma,
        least_stay_s=stay_s,
        periapsis_km=low,
        apoapsis_km=high,
        twist_rad=twist_rad,
        arrival_anomaly_rad=0.0 - first.anomaly_rad,
        arrival_pitch_rad=atan2(first.radial_km_s, -first.transverse_km_s),
        departure_anomaly_rad=last.anomaly_rad,
        departure_pitch_rad=atan2(last.radial_km_s, last.transverse_km_s),
    )


@inlined
def _perpendicular(stop: Visit, low: float) -> SchemeBurns:
    orbit, turn, high = stop.orbit, stop.turn_rad, stop.orbit.apoapsis_km
    first = perpendicular_burn(orbit, stop.arrival_km_s, low)
    last = perpendicular_burn(orbit, stop.departure_km_s, low)
    between = 2 * apsis_speed_km_s(orbit.gm, high, low) * sin(turn / 2)  # eq. 42
    stay_s = period_s(orbit.gm, low, high)
    return _pitched(first, last, low, high, sigma=turn, stay_s=stay_s, between_km_s=between, twist_rad=turn)


@inlined
def _perpendicular_dv(stop: Visit, log_periapsis: float) -> float:
    return total_km_s(_perpendicular(stop, exp(log_periapsis)))


_least_perpendicular = minimiser(_perpendicular_dv, 1e-7)


@compiled
def off_periapsis(stop: Visit, sigma: float, shares: tuple[float, float]) -> SchemeBurns:
    """The plan for one side of the planet, which is the one that needs this σ."""
    orbit, low, high = stop.orbit, stop.orbit.periapsis_km, stop.orbit.apoapsis_km
    first, last = best_burns(orbit, stop.arrival_km_s, stop.departure_km_s, sigma, shares)
    extra = revolutions_from_periapsis(orbit, first.anomaly_rad)
    extra += revolutions_from_periapsis(orbit, last.anomaly_rad)
    stay_s = period_s(orbit.gm, low, high) * (1 + max(extra, 0.0))
    return _pitched(first, last, low, high, sigma, stay_s, between_km_s=0.0, twist_rad=0.0)


@compiled
def plan(scheme: int, stop: Visit) -> SchemeBurns:
    """The scheme of this number in `names.SCHEMES`. Most burn along the velocity at periapsis (eqs. 4 and 12)."""
    gm, low, high, sphere = stop.orbit
    sigma, stay_s = _sigma(stop, low), period_s(gm, low, high)
    at_apoapsis, circular = apsis_speed_km_s(gm, high, low), sqrt(gm / high)
    between = twist = 0.0
    if scheme in (names.LOW_CIRCULAR, names.OPTIMUM_CIRCULAR):
        if scheme == names.OPTIMUM_CIRCULAR:
            low = max(low, exp(_least_circular(stop, log(low), log(sphere), 8)[0]))
        high, sigma = low, _sigma(stop, low)
        stay_s = coast_s(gm, low, stop.turn_rad, sigma, 1.0)
    elif scheme == names.RAISED_PERIAPSIS:
        if sigma < 0:
            low = raised_periapsis_km(stop)
        between = 0.0 if sigma < 0 and low <= high else inf
        sigma, stay_s = 0.0, period_s(gm, low, high)
    elif scheme == names.APO_TWIST:
        a, b = half_turn_rad(gm, low, stop.arrival_km_s), half_turn_rad(gm, low, stop.departure_km_s)
        sine = half_twist_sine(cos(stop.turn_rad), sin(a) * sin(b), cos(a) * cos(b)) if sigma > 0 else inf
        between, twist = 2 * at_apoapsis * sine, 2 * asin(min(sine, 1.0))  # eq. 20
    elif scheme == names.OFF_PERIAPSIS:
        near = off_periapsis(stop, sigma, EVERY_SHARE)
        far = off_periapsis(stop, far_side_sigma(stop.turn_rad, sigma), EVERY_SHARE)
        return far if total_km_s(far) < total_km_s(near) - 1e-9 else near
    elif scheme in (names.PERPENDICULAR, names.PERPENDICULAR_OPTIMIZED):
        if scheme == names.PERPENDICULAR_OPTIMIZED:
            low = min(max(low, exp(_least_perpendicular(stop, log(low), log(high), 12)[0])), high)
        return _perpendicular(stop, low)
    elif scheme in (names.POSIGRADE, names.RETROGRADE):  # eqs. 43, 44 and 46
        way = 1.0 if scheme == names.POSIGRADE else -1.0
        between = 2 * (circular - way * at_apoapsis)
        stay_s += coast_s(gm, high, stop.turn_rad, sigma, way)
    elif scheme != names.PARALLEL_ELLIPTIC:  # the turn at the sphere of influence, eq. 47
        between = 2 * min(stop.arrival_km_s, stop.departure_km_s) * sin(abs(sigma) / 2)
    return SchemeBurns(
        arrival_km_s=impulsive_burn_km_s(gm, stop.arrival_km_s, low, high),
        between_km_s=between,
        departure_km_s=impulsive_burn_km_s(gm, stop.departure_km_s, low, high),
        sigma_rad=sigma,
        least_stay_s=stay_s,
        periapsis_km=low,
        apoapsis_km=high,
        twist_rad=twist,
        arrival_anomaly_rad=0.0,
        arrival_pitch_rad=pi,
        departure_anomaly_rad=0.0,
        departure_pitch_rad=0.0,
    )
