"""The time of flight T(x), after Izzo, "Revisiting Lambert's problem" (2015), in his symbols.

x runs from −1 through the ellipses to the parabola at 1, and on through the hyperbolas. Unlike in the paper, T is
rearranged into terms that never cancel, so that one loop serves every conic.
"""

from math import pi, sqrt

from trajcat.compiled.intrinsics import where
from trajcat.compiled.jit import inlined
from trajcat.models.kernel.elementary import conic_angle_of, split_conic_angle
from trajcat.models.kernel.lanes import LANES, Block

_BESIDE_PARABOLA = 5e-4  # in x


@inlined
def y_of(x: float, lam: float, one_minus_lam2: float) -> float:
    return sqrt(one_minus_lam2 + (lam * x) * (lam * x))


@inlined
def _stumpff_s(z: float) -> float:
    """(ψ − sin ψ)/ψ³ for z = ψ², or its hyperbolic twin for z = −ψ²; exact to rounding for |z| < 1."""
    z2 = z * z
    low = (1 / 6 - z * (1 / 120)) + z2 * (1 / 5040 - z * (1 / 362880))
    high = (1 / 39916800 - z * (1 / 6227020800)) + z2 * (1 / 1307674368000 - z * (1 / 355687428096000))
    return low + z2 * z2 * high


@inlined
def find_time(b: Block) -> None:
    """T(x) and its first three derivatives (eq. 18 and 22), for M whole turns, with e = 1 − x² and η = y − λx:

    T = (ψ − sin ψ + Mπ)/e^1.5 + (1 + λ)(y − x)/e,  where sin ψ = η √e and cos ψ = xη + λ.
    """
    for i in range(LANES):
        x, lam, one_minus_lam2 = b.x[i], b.lam[i], b.one_minus_lam2[i]
        e = (1 - x) * (1 + x)
        e = where(e == 0, 1e-100, e)  # the parabola is the limit from either side
        root, y = sqrt(abs(e)), y_of(x, lam, one_minus_lam2)
        # One division serves four reciprocals.
        y_lam_x, y_x = y + abs(lam * x), y + abs(x)
        shared = 1 / ((root * y) * (y_lam_x * y_x))
        per_root_y, over_sums = shared * (y_lam_x * y_x), one_minus_lam2 * (root * y) * shared
        per_root = per_root_y * y
        per_e = per_root * where(e > 0, per_root, -per_root)
        b.eta[i] = eta = where(lam * x > 0, over_sums * y_x, y_lam_x)
        b.y_minus_x_per_e[i] = where(x > 0, over_sums * y_lam_x, y_x * per_e)
        b.y[i], b.e[i], b.per_y[i], b.per_e[i], b.per_root_e[i] = y, e, per_root_y * root, per_e, per_root
        b.sin_psi[i], b.cos_psi[i] = eta * root, x * eta + lam

    for i in range(LANES):
        b.psi[i], b.tan_rest[i] = split_conic_angle(b.sin_psi[i], b.cos_psi[i], b.e[i] < 0)

    for i in range(LANES):
        b.psi[i] = conic_angle_of(b.psi[i], b.tan_rest[i], b.e[i] < 0)

    turns_rad = b.turns * pi
    for i in range(LANES):
        per_e, per_root = b.per_e[i], b.per_root_e[i]
        p = b.psi[i] * per_root
        swept = where(b.psi[i] < 1, p * p * p * _stumpff_s(p * p * b.e[i]), (p - b.eta[i]) * per_e)
        b.time[i] = swept + ((1 + b.lam[i]) * b.y_minus_x_per_e[i] + turns_rad * per_root * per_e)

    beside_parabola = 0
    for i in range(LANES):
        x, lam, t, per_e, per_y = b.x[i], b.lam[i], b.time[i], b.per_e[i], b.per_y[i]
        lam_y = lam * per_y
        lam3_y, lam2_y2 = lam * lam * lam_y, lam_y * lam_y
        bend = b.one_minus_lam2[i] * lam_y * lam2_y2
        b.d1[i] = d1 = (3 * t * x + (2 * lam3_y * x - 2)) * per_e
        b.d2[i] = d2 = (5 * x * d1 + (3 * t + 2 * bend)) * per_e
        b.d3[i] = (7 * x * d2 + (8 * d1 - 6 * bend * lam2_y2 * x)) * per_e
        beside_parabola += abs(x - 1) < _BESIDE_PARABOLA

    if beside_parabola and b.turns == 0:
        for i in range(LANES):
            _mend_derivatives(b, i)


@inlined
def _mend_derivatives(b: Block, i: int) -> None:
    """Eq. 22 is 0/0 at the parabola, so beside it the derivatives come from a Taylor series about x = 1.

    Eq. 22 says e T⁽ⁿ⁺¹⁾ = (2n + 3) x T⁽ⁿ⁾ + n(n + 2) T⁽ⁿ⁻¹⁾ + (2λ³x/y)⁽ⁿ⁾. With e = 0, each n gives one derivative.
    """
    lam, past = b.lam[i], b.x[i] - 1
    lam2, lam5 = lam * lam, (lam * lam) * (lam * lam) * lam
    bend = b.one_minus_lam2[i] * lam5
    d1 = -0.4 * (1 - lam5)
    d2 = (6 * bend - 8 * d1) * (1 / 7)
    d3 = (6 * bend * (1 - 5 * lam2) - 15 * d2) * (1 / 9)
    d4 = (-30 * bend * lam2 * (3 - 7 * lam2) - 24 * d3) * (1 / 11)
    near = abs(past) < _BESIDE_PARABOLA
    b.d1[i] = where(near, d1 + past * (d2 + past * (0.5 * d3 + past * d4 * (1 / 6))), b.d1[i])
    b.d2[i] = where(near, d2 + past * (d3 + past * 0.5 * d4), b.d2[i])
    b.d3[i] = where(near, d3 + past * d4, b.d3[i])
