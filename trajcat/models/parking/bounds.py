"""Lower bounds on each scheme's Δv, far cheaper than its plan. A search plans only what may win."""

from math import cos, exp, inf, log, sin, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trajcat.models.jit import inlined
from trajcat.models.parking.conics import Orbit, apsis_speed, half_turn, period_s, tangent_burn
from trajcat.models.parking.line_search import minimiser
from trajcat.models.parking.names import (
    APO_TWIST,
    LOW_CIRCULAR,
    OPTIMUM_CIRCULAR,
    PERPENDICULAR,
    PERPENDICULAR_OPTIMIZED,
    POSIGRADE,
    RAISED_PERIAPSIS,
    RETROGRADE,
    SPHERE_TURN,
)
from trajcat.models.parking.schemes import (
    Stop,
    coast_s,
    half_twist_sine,
    perpendicular_burn,
    raised_periapsis_km,
)
from trajcat.models.parking.turn_table import table_place

Leg = Any  # one record of LEG; its fields are attributes in compiled code
Legs = NDArray[np.void]

_BURNS = ("tangent", "low_circular", "best_circular", "perpendicular", "best_perpendicular")
LEG = np.dtype(
    [
        ("floor", np.float64),  # the least that the leg adds to a trip, with any scheme allowed
        ("home_km_s", np.float64),  # its burn at the other end
        ("direction", np.float64, 3),  # of its excess velocity at the planet
        *((name, np.float64) for name in ("vinf", "place", "half_turn", "sine", "cosine", *_BURNS)),
        ("flight", np.int64),  # its place in the range of flight times
    ]
)


@inlined
def _perpendicular_size(problem: tuple[Orbit, float], log_periapsis: float) -> float:
    up, forward = perpendicular_burn(problem[0], problem[1], exp(log_periapsis))
    return sqrt(up**2 + forward**2)


_least_perpendicular = minimiser(_perpendicular_size, 1e-6)


@inlined
def describe(leg: Leg, orbit: Orbit) -> None:
    """Fill in what follows from a leg's excess speed alone."""
    gm, low, high, sphere = orbit
    leg.place = table_place(leg.vinf)
    leg.half_turn = half_turn(gm, leg.vinf, low)
    leg.sine, leg.cosine = sin(leg.half_turn), cos(leg.half_turn)
    leg.tangent = tangent_burn(gm, leg.vinf, low, high)
    leg.low_circular = tangent_burn(gm, leg.vinf, low, low)
    radius = min(max(2 * gm / leg.vinf**2, low), sphere)  # eq. 11
    leg.best_circular = tangent_burn(gm, leg.vinf, radius, radius)
    leg.perpendicular = _perpendicular_size((orbit, leg.vinf), log(low))
    leg.best_perpendicular = _least_perpendicular((orbit, leg.vinf), log(low), log(high), 6)[1]


@inlined
def leg_floor(scheme: int, orbit: Orbit, leg: Leg) -> float:
    """One leg's share of a scheme, whatever the other leg. For most it is the parallel ellipse's burn."""
    burn: float = leg.tangent
    if scheme == LOW_CIRCULAR:
        burn = leg.low_circular
    elif scheme == OPTIMUM_CIRCULAR:
        burn = leg.best_circular
    elif scheme == PERPENDICULAR:
        burn = leg.perpendicular
    elif scheme == PERPENDICULAR_OPTIMIZED:
        burn = leg.best_perpendicular
    elif scheme in (POSIGRADE, RETROGRADE):
        slow = apsis_speed(orbit.gm, orbit.apoapsis_km, orbit.periapsis_km)
        burn += sqrt(orbit.gm / orbit.apoapsis_km) + (slow if scheme == RETROGRADE else -slow)
    return burn


@inlined
def turn_floor(scheme: int, stop: Stop, out: Leg, back: Leg, cos_turn: float, stay_s: float) -> float:
    """What the turn adds to the two legs' floors; infinite if the scheme cannot apply or fit the stay."""
    gm, low, high, _ = stop.orbit
    sigma = stop.turn_rad - out.half_turn - back.half_turn
    if scheme == LOW_CIRCULAR:
        return 0.0 if coast_s(gm, low, sigma) <= stay_s else inf
    if scheme == OPTIMUM_CIRCULAR:
        return 0.0
    spare_s, slow = stay_s - period_s(gm, low, high), apsis_speed(gm, high, low)
    if spare_s < 0 or (scheme == APO_TWIST and sigma <= 0) or (scheme == RAISED_PERIAPSIS and sigma >= 0):
        return inf
    if scheme == APO_TWIST:
        return 2 * slow * half_twist_sine(cos_turn, out.sine * back.sine, out.cosine * back.cosine)
    if scheme == RAISED_PERIAPSIS:
        raised = min(raised_periapsis_km(stop, 1), high)
        burns = tangent_burn(gm, out.vinf, raised, high) + tangent_burn(gm, back.vinf, raised, high)
        return float(burns - out.tangent - back.tangent)
    if scheme in (PERPENDICULAR, PERPENDICULAR_OPTIMIZED):
        return slow * sqrt(2 - 2 * cos_turn)
    if scheme in (POSIGRADE, RETROGRADE):
        return 0.0 if coast_s(gm, high, sigma if scheme == POSIGRADE else -sigma) <= spare_s else inf
    if scheme == SPHERE_TURN:  # sin x ≥ x − x³/6
        return float(min(out.vinf, back.vinf) * abs(sigma) * (1 - sigma**2 / 24))
    return 0.0
