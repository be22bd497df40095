"""Two-body motion on any conic, in universal variables.

Every step is analytic in its inputs. So a tiny imaginary part added to the velocity or to GM comes out
as the exact derivative of the position, with none of the cancellation of a finite difference.
"""

from math import factorial
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from trajcat.models.arrays import Floats, Ints
from trajcat.models.roots import bracketed_roots

Numbers = NDArray[Any]  # real or complex

_C2_SERIES, _C3_SERIES = ([1 / factorial(2 * k + n) for k in range(10)] for n in (2, 3))


def position_after(gm: complex, position_km: Numbers, velocity_km_s: Numbers, seconds: Floats) -> Numbers:
    """Where each state, (3, n), is after its own time of zero or more."""
    radius_km = np.sqrt((position_km**2).sum(axis=0))
    # In units of the starting radius and of the circular speed there.
    time_unit_s = np.sqrt(radius_km**3 / gm)
    velocity = velocity_km_s * time_unit_s / radius_km
    climb = (position_km * velocity).sum(axis=0) / radius_km
    alpha, time = 2 - (velocity**2).sum(axis=0), seconds / time_unit_s

    chi = _anomaly(alpha.real, climb.real, time.real)
    reached, radius = _time_and_radius(chi, alpha, climb)
    chi = chi + (time - reached) / radius  # this Newton step carries the imaginary part
    c2, c3 = _stumpff(alpha * chi**2)
    return np.asarray((1 - chi**2 * c2) * position_km + (time - chi**3 * c3) * radius_km * velocity)


def _anomaly(alpha: Floats, climb: Floats, time: Floats) -> Floats:
    """The root of Kepler's equation. Time only grows with the anomaly, so doubling brackets it."""
    high = np.clip(time, 1e-12, 1 / np.sqrt(1 + np.abs(alpha)))
    while (short := (reached := _time_and_radius(high, alpha, climb)[0]) < time).any():
        high = np.where(short, 2 * high, high)

    def excess(which: Ints, fraction: Floats) -> Floats:
        return np.asarray(
            _time_and_radius(fraction * high[which], alpha[which], climb[which])[0] - time[which]
        )

    return high * bracketed_roots(
        excess, np.zeros_like(high), np.ones_like(high), -time, reached - time, 1e-13
    )


def _time_and_radius(chi: Numbers, alpha: Numbers, climb: Numbers) -> tuple[Numbers, Numbers]:
    z = alpha * chi**2
    c2, c3 = _stumpff(z)
    time = chi + climb * chi**2 * c2 + (1 - alpha) * chi**3 * c3
    return time, 1 + climb * chi * (1 - z * c3) + (1 - alpha) * chi**2 * c2


def _stumpff(z: Numbers) -> tuple[Numbers, Numbers]:
    near_parabolic, closed = np.abs(z.real) < 1, z.real > 0
    far = np.where(near_parabolic, 1, z)
    root = np.sqrt(np.where(closed | near_parabolic, far, -far))
    hyperbolic_root = np.where(closed, 0, root)  # many turns of an ellipse would overflow
    c2 = (1 - np.where(closed, np.cos(root), np.cosh(hyperbolic_root))) / far
    c3 = (1 - np.where(closed, np.sin(root), np.sinh(hyperbolic_root)) / root) / far
    return (
        np.where(near_parabolic, polyval(-z, _C2_SERIES), c2),
        np.where(near_parabolic, polyval(-z, _C3_SERIES), c3),
    )
