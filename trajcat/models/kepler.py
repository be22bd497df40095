"""Two-body motion about the Sun from orbital elements, by one equation for every conic.

Time runs from perihelion, where the universal anomaly χ obeys √GM t = q χ + e χ³ S(χ²/a). Its terms
never cancel, so e = 0 and e = 1 are no special cases.
"""

from math import asinh, copysign, cos, pi, sin, sinh, sqrt

import numpy as np

from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN, J2000_JD
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.jit import compiled, inlined

GAUSS = sqrt(GM_SUN / AU_KM**3) * DAY_S  # √GM in au and days
ELEMENT_ROWS = ("epoch_jd", "tp_jd", "q_au", "e", "i_deg", "node_deg", "peri_deg")
_MAX_STEPS = 50  # three or four are usual


def orbit_states(elements: Floats, starts: Ints, tdb_days: Floats) -> Floats:
    """Heliocentric ICRF states in km and km/s, of shape (6, bodies, dates), on days from J2000.

    The days are one list for all bodies, or a row for each. `elements` has the ELEMENT_ROWS, on the
    J2000 ecliptic. Body k has the columns from starts[k] up to starts[k + 1], in order of epoch. Between
    two epochs it passes evenly from one conic to the next.
    """
    epoch_jd, tp_jd, q_au, e = elements[:4]
    (cos_i, cos_node, cos_w), (sin_i, sin_node, sin_w) = (
        f(np.radians(elements[4:])) for f in (np.cos, np.sin)
    )
    node = ICRF_TO_ECLIPTIC.T @ np.array([cos_node, sin_node, np.zeros_like(e)])
    crest = ICRF_TO_ECLIPTIC.T @ np.array([-sin_node * cos_i, cos_node * cos_i, sin_i])
    axes = cos_w * node + sin_w * crest, cos_w * crest - sin_w * node
    conics = np.vstack([tp_jd - J2000_JD, q_au, e, *axes]).T.copy()
    days = np.broadcast_to(tdb_days, (len(starts) - 1, tdb_days.shape[-1])).astype(np.float64, order="C")
    states = np.zeros((6, *days.shape))
    _follow(conics, epoch_jd - J2000_JD, np.array(starts, np.int64), days, states)
    return states


@inlined
def _stumpff(z: float) -> tuple[float, float]:
    """C(z) and S(z)."""
    if abs(z) < 1:
        c = s = 1.0
        for k in range(18, 2, -2):
            c, s = 1 - z * c * (1 / (k * (k - 1))), 1 - z * s * (1 / (k * (k + 1)))
        return c / 2, s / 6
    x = sqrt(abs(z))
    if z > 0:
        return (1 - cos(x)) / z, (x - sin(x)) / (x * z)
    sine = sinh(x)
    return (1 - sqrt(1 + sine * sine)) / z, (x - sine) / (x * z)


@compiled
def _in_plane(q: float, e: float, days: float) -> tuple[float, float, float, float]:
    """Position and velocity toward perihelion and across, in au and days."""
    per_a = (1 - e) / q
    root = sqrt(abs(per_a))
    time = GAUSS * days
    if per_a > 0:
        period = 2 * pi / (root * per_a)
        time -= period * np.rint(time / period)
    span = abs(time)

    # Time is convex in χ up to aphelion, so Newton's method closes in steadily from an upper bound.
    chi = span / q
    if per_a > 0:
        chi = min(chi, pi / root, span * per_a + e / root)
    if e > 0.5:
        chi = min(chi, ((pi * pi if per_a > 0 else 6.0) * span / e) ** (1 / 3))
    if per_a < 0:
        chi = min(chi, asinh(root * (chi - span * per_a) / e) / root)
    for _ in range(_MAX_STEPS):
        c, s = _stumpff(per_a * chi * chi)
        step = (chi * (q + e * chi * chi * s) - span) / (q + e * chi * chi * c)
        chi -= step
        if abs(step) <= 1e-9 * chi:
            break

    chi = copysign(chi, time)
    c, s = _stumpff(per_a * chi * chi)
    drop, sine = chi * chi * c, chi * (1 - per_a * chi * chi * s)
    root_p, rate = sqrt(q * (1 + e)), GAUSS / (q + e * drop)
    return q - drop, root_p * sine, -rate * sine, rate * root_p * (1 - per_a * drop)


@compiled
def _follow(conics: Floats, epoch_days: Floats, starts: Ints, days: Floats, states: Floats) -> None:
    for body in range(len(starts) - 1):
        first, last = starts[body], starts[body + 1] - 1
        for n, day in enumerate(days[body]):
            row, high = first, last
            while row < high:  # the last epoch that is not after the date, if there is one
                middle = (row + high + 1) // 2
                row, high = (middle, high) if epoch_days[middle] <= day else (row, middle - 1)
            onward = 0.0
            if row < last and epoch_days[row] < day:
                onward = (day - epoch_days[row]) / (epoch_days[row + 1] - epoch_days[row])
            for k in range(row, row + 1 + (onward > 0)):
                scale_km = AU_KM * (1 - onward if k == row else onward)
                x, y, vx, vy = _in_plane(conics[k, 1], conics[k, 2], day - conics[k, 0])
                for axis in range(3):
                    toward, across = conics[k, 3 + axis] * scale_km, conics[k, 6 + axis] * scale_km
                    states[axis, body, n] += x * toward + y * across
                    states[3 + axis, body, n] += (vx * toward + vy * across) * (1 / DAY_S)
