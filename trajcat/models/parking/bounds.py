"""Lower bounds on each scheme's Δv, far cheaper than its plan. A search plans only what may win."""

from math import cos, exp, inf, log, sin, sqrt
from typing import Any

import numpy as np

from trajcat.compiled.jit import inlined
from trajcat.models.hyperbola import apsis_speed_km_s, half_turn_rad, impulsive_burn_km_s, period_s
from trajcat.models.line_search import minimiser
from trajcat.models.parking import names
from trajcat.models.parking.burn_table import log_speed
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.off_periapsis import size
from trajcat.models.parking.schemes import (
    Visit,
    coast_s,
    half_twist_sine,
    perpendicular_burn,
    raised_periapsis_km,
)

Leg = Any  # one record of LEG

_BURNS_KM_S = ("tangent", "low_circular", "best_circular", "perpendicular", "best_perpendicular")
LEG = np.dtype(
    [
        ("bound_km_s", np.float64),  # the leg's least share of the parking, with any scheme allowed
        ("direction", np.float64, 3),  # of its excess velocity at the planet
        ("log_speed", np.float64),  # its place in the tables
        *(
            (name, np.float64)
            for name in ("vinf", "half_turn", "sin_half_turn", "cos_half_turn", *_BURNS_KM_S)
        ),
    ]
)


@inlined
def _perpendicular_size(problem: tuple[ParkingEllipse, float], log_periapsis: float) -> float:
    orbit, vinf_km_s = problem
    return size(perpendicular_burn(orbit, vinf_km_s, exp(log_periapsis)))


_least_perpendicular = minimiser(_perpendicular_size, 1e-6)


@inlined
def describe(leg: Leg, orbit: ParkingEllipse) -> None:
    """Fill in what follows from a leg's excess speed alone."""
    gm, low, high, sphere = orbit
    leg.log_speed = log_speed(leg.vinf)
    leg.half_turn = half_turn_rad(gm, low, leg.vinf)
    leg.sin_half_turn, leg.cos_half_turn = sin(leg.half_turn), cos(leg.half_turn)
    leg.tangent = impulsive_burn_km_s(gm, leg.vinf, low, high)
    leg.low_circular = impulsive_burn_km_s(gm, leg.vinf, low, low)
    radius = min(max(2 * gm / leg.vinf**2, low), sphere)  # eq. 11
    leg.best_circular = impulsive_burn_km_s(gm, leg.vinf, radius, radius)
    leg.perpendicular = _perpendicular_size((orbit, leg.vinf), log(low))
    leg.best_perpendicular = _least_perpendicular((orbit, leg.vinf), log(low), log(high), 6)[1]


@inlined
def leg_bound_km_s(scheme: int, orbit: ParkingEllipse, leg: Leg) -> float:
    """One leg's share of a scheme, whatever the other leg. For most it is the parallel ellipse's burn."""
    burn: float = leg.tangent
    if scheme == names.LOW_CIRCULAR:
        burn = leg.low_circular
    elif scheme == names.OPTIMUM_CIRCULAR:
        burn = leg.best_circular
    elif scheme == names.PERPENDICULAR:
        burn = leg.perpendicular
    elif scheme == names.PERPENDICULAR_OPTIMIZED:
        burn = leg.best_perpendicular
    elif scheme in (names.POSIGRADE, names.RETROGRADE):
        at_apoapsis = apsis_speed_km_s(orbit.gm, orbit.apoapsis_km, orbit.periapsis_km)
        burn += sqrt(orbit.gm / orbit.apoapsis_km) + (
            at_apoapsis if scheme == names.RETROGRADE else -at_apoapsis
        )
    return burn


@inlined
def turn_bound_km_s(scheme: int, stop: Visit, out: Leg, back: Leg, cos_turn: float, stay_s: float) -> float:
    """What the turn adds to the two legs' bounds; infinite if the scheme cannot apply or fit the stay."""
    gm, low, high, _ = stop.orbit
    sigma = stop.turn_rad - out.half_turn - back.half_turn
    if scheme == names.LOW_CIRCULAR:
        return 0.0 if coast_s(gm, low, stop.turn_rad, sigma, 1.0) <= stay_s else inf
    if scheme == names.OPTIMUM_CIRCULAR:
        return 0.0
    spare_s, at_apoapsis = stay_s - period_s(gm, low, high), apsis_speed_km_s(gm, high, low)
    if (
        spare_s < 0
        or (scheme == names.APO_TWIST and sigma <= 0)
        or (scheme == names.RAISED_PERIAPSIS and sigma >= 0)
    ):
        return inf
    if scheme == names.APO_TWIST:
        sines, cosines = out.sin_half_turn * back.sin_half_turn, out.cos_half_turn * back.cos_half_turn
        return 2 * at_apoapsis * half_twist_sine(cos_turn, sines, cosines)  # eq. 20
    if scheme == names.RAISED_PERIAPSIS:
        raised = min(raised_periapsis_km(stop), high)
        burns = impulsive_burn_km_s(gm, out.vinf, raised, high) + impulsive_burn_km_s(
            gm, back.vinf, raised, high
        )
        return float(burns - out.tangent - back.tangent)
    if scheme in (names.PERPENDICULAR, names.PERPENDICULAR_OPTIMIZED):
        return at_apoapsis * sqrt(2 - 2 * cos_turn)  # eq. 42
    if scheme in (names.POSIGRADE, names.RETROGRADE):
        way = 1.0 if scheme == names.POSIGRADE else -1.0
        return 0.0 if coast_s(gm, high, stop.turn_rad, sigma, way) <= spare_s else inf
    if scheme == names.SPHERE_TURN:  # eq. 47, with sin x ≥ x − x³/6
        return float(min(out.vinf, back.vinf) * abs(sigma) * (1 - sigma**2 / 24))
    return 0.0
