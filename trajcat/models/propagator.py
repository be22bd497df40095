"""The one propagator: where a body is on its conic after a time, and how it moves. `conics` has the symbols."""

from math import asinh, copysign, cos, pi, sin, sqrt
from typing import Any

import numpy as np

from trajcat.compiled.jit import compiled, inlined, share
from trajcat.models import conics
from trajcat.models.arrays import Floats, Numbers
from trajcat.models.conics import place_on_conic, stumpff
from trajcat.models.kernel.vectors import Vector, combined, cross, dot, load, norm, store

share(conics)

_MAX_STEPS = 50  # three or four are usual
_MILD_ECCENTRICITY = 0.8


@inlined
def solve_kepler(q: float, e: float, alpha: float, root_gm_time: float) -> tuple[float, float]:
    """χ from the nearest periapsis, and the χ of the whole turns before that."""
    root, whole = sqrt(abs(alpha)), 0.0
    if alpha > 0:
        period = 2 * pi / (root * alpha)
        turns = np.rint(root_gm_time / period)
        root_gm_time, whole = root_gm_time - period * turns, 2 * pi * turns / root
    span = abs(root_gm_time)

    # Time is convex in χ up to apoapsis, so Newton's method closes in steadily from the least of these upper bounds.
    chi = span / q  # r ≥ q
    if alpha > 0:
        chi = min(chi, pi / root, span * alpha + e / root)  # E ≤ π, and E ≤ M + e
    if e > 0.5:
        chi = min(chi, ((pi * pi if alpha > 0 else 6.0) * span / e) ** (1 / 3))  # S ≥ 1/π², or 1/6
    if alpha < 0:
        chi = min(chi, asinh(root * (chi - span * alpha) / e) / root)  # e sinh H = M + H
    for _ in range(_MAX_STEPS):
        c, s = stumpff(alpha * chi * chi)
        step = (chi * (q + e * chi * chi * s) - span) / (q + e * chi * chi * c)
        chi -= step
        if abs(step) <= 1e-9 * chi:
            break
    return copysign(chi, root_gm_time), whole


@inlined
def _swept_anomaly(e_cos: float, e_sin: float, swept_mean: float) -> float:
    """ΔE on a mild ellipse, from ΔM = ΔE − e cos E₀ sin ΔE + e sin E₀ (1 − cos ΔE).

    Most transfers are such ellipses, and this is quicker than `solve_kepler`. Laguerre's method converges
    from any start (Conway, 1986), and at third order.
    """
    swept = swept_mean
    for _ in range(_MAX_STEPS):
        half_sine, half_cosine = sin(swept / 2), cos(swept / 2)
        sine, versine = 2 * half_sine * half_cosine, 2 * half_sine**2
        miss = swept - e_cos * sine + e_sin * versine - swept_mean
        slope, bend = 1 - e_cos * (1 - versine) + e_sin * sine, e_cos * sine + e_sin * (1 - versine)
        step = 5 * miss / (slope + sqrt(abs(16 * slope**2 - 20 * miss * bend)))
        swept -= step
        if abs(step) <= 1e-6 * min(abs(swept), 1.0):
            break
    return swept


def propagate(
    gm: complex, position_km: Numbers, velocity_km_s: Numbers, seconds: Floats
) -> tuple[Numbers, Numbers]:
    """Each position and velocity, (3, n), after its own time, which may be negative.

    A tiny imaginary part of the state or of GM comes out as the exact derivative of the result, with none of the
    cancellation of a finite difference.
    """
    kind = np.result_type(gm, position_km, velocity_km_s, float)
    position, velocity, times = (
        np.array(each, kind, order="C") for each in np.broadcast_arrays(position_km, velocity_km_s, seconds)
    )
    _propagate(kind.type(gm), position, velocity, times[0].real.copy())
    return position, velocity


def advance(gm: float, states: Floats, seconds: Floats) -> None:
    """`propagate` in place, for an optimiser's loop. The states are contiguous, of shape (6, n)."""
    if states.shape != (6, len(seconds)):
        raise IndexError("The states and the times differ in number.")  # compiled code checks no bounds
    _propagate(gm, states[:3], states[3:], seconds)


@compiled
def _propagate(gm: Any, positions: Numbers, velocities: Numbers, seconds: Floats) -> None:
    for n in range(len(seconds)):
        position, velocity = state_after(gm, load(positions, n), load(velocities, n), seconds[n])
        store(positions, n, position)
        store(velocities, n, velocity)


@inlined
def _real(a: Vector) -> Vector:
    return a[0].real, a[1].real, a[2].real


@inlined
def state_after(gm: Any, position: Vector, velocity: Vector, seconds: float) -> tuple[Vector, Vector]:
    """With σ₀ = r₀·v₀/√GM, and χ counted from the start, Kepler's equation is √GM t = r₀χ + σ₀χ²C + (1 − αr₀)χ³S.

    Then r = f r₀ + g v₀ and v = ḟ r₀ + ġ v₀, with Lagrange's coefficients.
    """
    root_gm = np.sqrt(gm)
    r0, root_gm_time = np.sqrt(dot(position, position)), root_gm * seconds
    sigma, alpha = dot(position, velocity) / root_gm, 2 / r0 - dot(velocity, velocity) / gm

    e_cos, e_sin = 1 - (alpha * r0).real, sigma.real * sqrt(abs(alpha.real))
    if alpha.real > 0 and e_cos**2 + e_sin**2 < _MILD_ECCENTRICITY**2:
        root = sqrt(alpha.real)
        chi = _swept_anomaly(e_cos, e_sin, root**3 * root_gm_time.real) / root
        steps = 0 if sigma.imag == alpha.imag == root_gm_time.imag == r0.imag == 0 else 2
    else:
        momentum = norm(cross(_real(position), _real(velocity)))
        start = place_on_conic(gm.real, r0.real, (sigma * root_gm / r0).real, momentum / r0.real)
        end, whole = solve_kepler(start.q, start.e, start.alpha, start.root_gm_time + root_gm_time.real)
        chi, steps = whole + end - start.chi, 2
    # Newton's steps regain the digits of that difference, and carry the imaginary part.
    for step in range(steps + 1):
        c, s = stumpff(alpha * chi * chi)
        chi_sine = chi * (1 - alpha * chi * chi * s)  # sin ΔE/√α, on an ellipse
        r = r0 + sigma * chi_sine + (1 - alpha * r0) * chi * chi * c
        if step < steps:
            chi += (root_gm_time - chi * (r0 + chi * (sigma * c + (1 - alpha * r0) * chi * s))) / r

    f, g = 1 - chi * chi * c / r0, (r0 * chi_sine + sigma * chi * chi * c) / root_gm
    f_dot, g_dot = -root_gm * chi_sine / (r * r0), 1 - chi * chi * c / r
    return combined(f, position, g, velocity), combined(f_dot, position, g_dot, velocity)
