"""Any conic, in universal variables (Bate, Mueller and White, "Fundamentals of Astrodynamics", chapter 4).

With α = 1/a, the universal anomaly χ grows as dχ/dt = √GM/r. Counted from a periapsis of radius q, it obeys
Kepler's equation in the form

    √GM t = q χ + e χ³ S(αχ²),    with    r = q + e χ² C(αχ²).

The terms never cancel, so e = 0 and e = 1 are no special cases. Compiled code may call those on single numbers too.
"""

from math import asinh, atan2, ceil, hypot, sqrt
from typing import Any, NamedTuple

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.vectors import cross, dot, length, unit

POINTS_PER_RAD = 60


class Place(NamedTuple):
    """A conic, and a place on it."""

    q: float
    e: float
    alpha: float
    chi: float
    root_gm_time: float  # √GM t, since periapsis


def stumpff(z: Any) -> tuple[Any, Any]:
    """C(z) = (1 − cos √z)/z and S(z) = (√z − sin √z)/√z³. z may be complex, for a complex step."""
    if abs(z.real) < 1:  # their series, which lose no digits beside the parabola
        c = s = 1.0
        for k in range(18, 2, -2):
            c, s = 1 - z * c * (1 / (k * (k - 1))), 1 - z * s * (1 / (k * (k + 1)))
        return c / 2, s / 6
    x = np.sqrt(z if z.real > 0 else -z)
    if z.real > 0:
        return (1 - np.cos(x)) / z, (x - np.sin(x)) / (x * z)
    sinh = np.sinh(x)
    return (1 - np.sqrt(1 + sinh * sinh)) / z, (x - sinh) / (x * z)


def place_on_conic(gm: float, radius_km: float, radial_km_s: float, transverse_km_s: float) -> Place:
    alpha = 2 / radius_km - (radial_km_s**2 + transverse_km_s**2) / gm
    sigma, p = radius_km * radial_km_s / sqrt(gm), (radius_km * transverse_km_s) ** 2 / gm
    root = sqrt(abs(alpha))
    if alpha > 0:  # e sin E = σ √α, e cos E = 1 − rα, and χ = E/√α
        e_sin, e_cos = sigma * root, 1 - radius_km * alpha
        e, chi = hypot(e_sin, e_cos), atan2(e_sin, e_cos) / root
    else:  # e sinh H = σ √−α, and χ = H/√−α
        e = sqrt(1 - p * alpha)
        chi = asinh(sigma * root / e) / root if root else sigma
    q = p / (1 + e)
    return Place(q, e, alpha, chi, chi * (q + e * chi * chi * stumpff(alpha * chi * chi)[1]))


def seconds_from_periapsis(gm: float, radius_km: float, radial_km_s: float, transverse_km_s: float) -> float:
    return float(place_on_conic(gm, radius_km, radial_km_s, transverse_km_s).root_gm_time / sqrt(gm))


def time_at_anomaly(gm: float, q: Floats | float, e: Floats, anomaly_rad: Floats | float) -> Floats:
    """From periapsis to a true anomaly ν, on many conics, in the units of GM.

    With tan²(E/2) = z = tan²(ν/2) (1 − e)/(1 + e), χ = E √a becomes

        χ = 2 √(q/(1 + e)) tan(ν/2) arctan(√z)/√z, which holds through the parabola.
    """
    half_tangent = np.tan(anomaly_rad / 2)
    root = np.sqrt(half_tangent**2 * (1 - e) / (1 + e) + 0j)
    ratio = np.where(root == 0, 1, np.arctan(root) / np.where(root == 0, 1, root)).real
    chi = 2 * np.sqrt(q / (1 + e)) * half_tangent * ratio
    s = np.array([stumpff(z)[1] for z in chi**2 * (1 - e) / q])
    return np.asarray(chi * (q + e * chi**2 * s) / sqrt(gm))


def shape_of(gm: float, position: Floats, velocity: Floats) -> tuple[Floats, Floats, Floats]:
    """Of the conic through each state: p = h²/GM, e cos ν = p/r − 1, and e sin ν = √(p/GM) (r·v)/r (section 2.4)."""
    momentum, radius = cross(position, velocity), length(position)
    p = dot(momentum, momentum) / gm
    return p, p / radius - 1, np.sqrt(p / gm) * dot(position, velocity) / radius


def conic_points(gm: float, position: Floats, velocity: Floats, sweep_rad: float, reach: float) -> Floats:
    """The conic through one state, (3, 1), at even angles θ ahead of it: r = p/(1 + e cos(ν + θ)).

    Points beyond `reach` are NaN. The handbook's page has this function too, in `web/orbits.js`.
    """
    momentum, (p, e_cos, e_sin) = cross(position, velocity), shape_of(gm, position, velocity)
    angles = np.linspace(0, sweep_rad, ceil(POINTS_PER_RAD * sweep_rad) + 1)
    p_over_r = 1 + e_cos * np.cos(angles) - e_sin * np.sin(angles)
    directions = unit(position) * np.cos(angles) + unit(cross(momentum, position)) * np.sin(angles)
    return np.asarray(p / np.where(p_over_r * reach > p, p_over_r, np.nan) * directions)
