"""Capture by a finite burn, as in NASA's memo on braking into an orbit about Mars.

The thrust F is constant and against the velocity. With the path angle γ counted up from the horizontal (the memo
counts it from the vertical) and the central angle ψ, the memo's equations of motion, 1 to 6, are

    dr/dt = V sin γ                      dV/dt = −F/m − (GM/r²) sin γ        dm/dt = −F/(g₀ Isp)
    dψ/dt = (V/r) cos γ                  dγ/dt = (V/r − GM/(r² V)) cos γ

The burn ends at the final orbit's periapsis. That end is known and the start is not, so the burn is flown
backward, and lengthened until it starts with the approach's energy: V² − 2 GM/r = V∞².
"""

from dataclasses import dataclass
from math import cos, exp, nan, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import G0_KM_S2
from trajcat.models.hyperbola import apsis_speed_km_s, impulsive_burn_km_s
from trajcat.models.jit import allocating, inlined
from trajcat.models.roots import bracketed_roots

_STEP = 0.02  # of the time in which the state changes wholly; leaves errors near 1e-9
_MAX_STEPS = 400_000  # a spiral of about a thousand turns


class State(NamedTuple):
    radius_km: float
    speed_km_s: float
    path_angle_rad: float
    central_angle_rad: float  # still to be swept before burnout


@dataclass(frozen=True)
class Burns:
    """One burn for each excess speed. The fields are columns of the registry."""

    characteristic_dv_km_s: Floats
    gravity_loss_km_s: Floats
    burn_time_s: Floats
    ignition_radius_km: Floats
    ignition_path_angle_deg: Floats
    central_angle_deg: Floats
    mass_ratio: Floats


@dataclass(frozen=True)
class Braking:
    """An engine and the orbit that it must reach. The orbit is circular when its two radii are equal."""

    gm: float
    periapsis_km: float
    apoapsis_km: float
    isp_s: float
    thrust_to_weight: float  # at ignition, in Earth weight
    sphere_of_influence_km: float  # a burn that would have to start beyond this cannot capture

    def burns(self, vinf_km_s: ArrayLike) -> Burns:
        """Each burn in full; NaN where the thrust cannot capture."""
        vinf = np.atleast_1d(np.asarray(vinf_km_s, float))
        dv = self._solve(vinf)
        radius, _, path_angle, central_angle = self._ignitions(dv)
        with np.errstate(over="ignore"):
            mass_ratio = np.exp(dv / (self.isp_s * G0_KM_S2))  # the rocket equation
        seconds = -np.expm1(-dv / (self.isp_s * G0_KM_S2)) * self.isp_s / self.thrust_to_weight
        loss = np.maximum(dv - self._impulsive(vinf), 0)
        fields = dv, loss, seconds, radius, np.degrees(path_angle), np.degrees(central_angle), mass_ratio
        return Burns(*np.where(radius <= self.sphere_of_influence_km, fields, nan))

    def _impulsive(self, vinf: Floats) -> Floats:
        return impulsive_burn_km_s(self.gm, vinf, self.periapsis_km, self.apoapsis_km)

    def _ignitions(self, dv: Floats) -> Floats:
        engine = self.isp_s * G0_KM_S2, self.thrust_to_weight * G0_KM_S2
        burnout_km_s = apsis_speed_km_s(self.gm, self.periapsis_km, self.apoapsis_km)
        return _fly_back(float(self.gm), float(self.periapsis_km), burnout_km_s, *engine, dv)

    def _solve(self, vinf: Floats) -> Floats:
        """The Δv of the burns that start with these energies, wherever they start."""

        def surplus(which: Ints, dv: Floats) -> Floats:
            radius, speed, _, _ = self._ignitions(dv)
            return np.asarray(speed**2 - 2 * self.gm / radius - vinf[which] ** 2)

        each = np.arange(len(vinf))
        low, high = 0.999 * self._impulsive(vinf), 1.05 * self._impulsive(vinf)
        below, above = surplus(each, low), surplus(each, high)
        while len(short := each[above < 0]):
            low[short], below[short] = high[short], above[short]
            high[short] *= 1.5
            above[short] = surplus(short, high[short])

        found = each[(below < 0) & (above >= 0)]
        dv = np.full(len(vinf), nan)
        ends = low[found], high[found], below[found], above[found]
        tolerance = 1e-12 * high[found].max(initial=1)
        dv[found] = bracketed_roots(lambda which, x: surplus(found[which], x), *ends, tolerance)
        return dv


@inlined
def _rates(gm: float, state: State, acceleration: float) -> State:
    """The equations of motion over −F/m: the change for each km/s of Δv, backward in time."""
    r, v, gravity = state.radius_km, state.speed_km_s, gm / state.radius_km**2
    sin_per_a, cos_per_a = sin(state.path_angle_rad) / acceleration, cos(state.path_angle_rad) / acceleration
    return State(
        radius_km=-v * sin_per_a,
        speed_km_s=1 + gravity * sin_per_a,
        path_angle_rad=(gravity / v - v / r) * cos_per_a,
        central_angle_rad=v / r * cos_per_a,
    )


@inlined
def _moved(state: State, rates: State, step: float) -> State:
    (r, v, gamma, psi), (dr, dv, dgamma, dpsi) = state, rates
    return State(r + step * dr, v + step * dv, gamma + step * dgamma, psi + step * dpsi)


@allocating
def _fly_back(
    gm: float, burnout_km: float, burnout_km_s: float, exhaust_km_s: float, start_km_s2: float, dv: Floats
) -> Floats:
    """Each field of the State at ignition, (4, n), by Runge-Kutta steps in the Δv that is left."""
    states = np.full((4, len(dv)), nan)
    for n in range(len(dv)):
        if not dv[n] >= 0:
            continue
        left = min(dv[n], 40 * exhaust_km_s)  # past this the stage weighs nothing, and burns in no time
        state = State(burnout_km, burnout_km_s + dv[n] - left, path_angle_rad=0.0, central_angle_rad=0.0)
        for _ in range(_MAX_STEPS):
            radius, speed = state.radius_km, state.speed_km_s
            acceleration = start_km_s2 * exp(left / exhaust_km_s)  # F/m
            seconds = min(radius / speed, speed * radius**2 / gm)
            step = min(left, _STEP * min(acceleration * seconds, speed, exhaust_km_s))
            fade = exp(-step / (2 * exhaust_km_s))  # of F/m, in half a step
            k1 = _rates(gm, state, acceleration)
            k2 = _rates(gm, _moved(state, k1, step / 2), acceleration * fade)
            k3 = _rates(gm, _moved(state, k2, step / 2), acceleration * fade)
            k4 = _rates(gm, _moved(state, k3, step), acceleration * fade**2)
            state = _moved(state, _moved(_moved(_moved(k1, k2, 2.0), k3, 2.0), k4, 1.0), step / 6)
            left -= step
            if left <= 0:
                for k in range(4):
                    states[k, n] = state[k]
                break
    return states
