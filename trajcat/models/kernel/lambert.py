"""Lambert's problem as T(x) = t, after Izzo, "Revisiting Lambert's problem" (2015), in his symbols.

x runs from −1 through the ellipses to the parabola at 1, and on through the hyperbolas. Two
departures from the paper let one loop serve every conic: T is rearranged into terms that never
cancel, and each step is kept inside a bracket.
"""

from math import inf, pi, sqrt

from trajcat.models.jit import compiled, inlined
from trajcat.models.kernel.elementary import conic_angle, rough_exp2, rough_log2, upper_atan2
from trajcat.models.kernel.lanes import LANES, NO_SOLUTION, SEARCHING, SOLVED, Block

_MAX_STEPS = 80  # two or three are usual; the rest are for bisection
# Householder's method is of fourth order: after a step this small the error is below rounding.
_LAST_STEP = 1e-4


@inlined
def y_of(x: float, lam: float, one_minus_lam2: float) -> float:
    return sqrt(one_minus_lam2 + (lam * x) ** 2)


@inlined
def _stumpff_s(z: float) -> float:
    """(ψ − sin ψ)/ψ³ for z = ψ², or its hyperbolic twin for z = −ψ²; exact to rounding for |z| < 1."""
    z2 = z * z
    low = (1 / 6 - z * (1 / 120)) + z2 * (1 / 5040 - z * (1 / 362880))
    high = (1 / 39916800 - z * (1 / 6227020800)) + z2 * (1 / 1307674368000 - z * (1 / 355687428096000))
    return low + z2 * z2 * high


@inlined
def _time(x: float, lam: float, one_minus_lam2: float, turns: int) -> tuple[float, float, float, float]:
    """T(x) and its first three derivatives (eq. 18 and 22)."""
    e = (1 - x) * (1 + x)
    e = 1e-100 if e == 0 else e  # the parabola is the limit from either side
    root = sqrt(abs(e))
    y = y_of(x, lam, one_minus_lam2)

    # One division serves four reciprocals.
    y_lam_x, y_x = y + abs(lam * x), y + abs(x)
    shared = 1 / ((root * y) * (y_lam_x * y_x))
    per_root_y, per_sums = shared * (y_lam_x * y_x), shared * (root * y)
    per_root, per_y = per_root_y * y, per_root_y * root
    per_e = per_root * (per_root if e > 0 else -per_root)

    # T = (ψ − sin ψ + Mπ)/e^1.5 + (1 + λ)(y − x)/e, where sin ψ = η √e and η = y − λx.
    eta = one_minus_lam2 * per_sums * y_x if lam * x > 0 else y_lam_x
    cos_psi = x * y + lam * e if (e > 0) | (lam < 0) else (x * x + lam * lam * -e) / (x * y - lam * e)
    psi = conic_angle(eta * root, cos_psi, e < 0)
    p = psi * per_root
    swept = p * p * p * _stumpff_s(p * p * e) if psi < 1 else (p - eta) * per_e
    rest = one_minus_lam2 * per_sums * y_lam_x if x > 0 else y_x * per_e
    t = swept + (1 + lam) * rest + turns * pi * per_root * per_e

    lam3_y, lam2_y2 = lam**3 * per_y, (lam * per_y) ** 2
    bend = one_minus_lam2 * lam3_y * per_y * per_y
    d1 = (3 * t * x - 2 + 2 * lam3_y * x) * per_e
    d2 = (3 * t + 5 * x * d1 + 2 * bend) * per_e
    d3 = (7 * x * d2 + 8 * d1 - 6 * bend * lam2_y2 * x) * per_e

    # Eq. 22 is 0/0 at the parabola; beside it the derivatives come from their limits.
    near = (abs(x - 1) < 1e-4) & (turns == 0)
    d1_parabola = -0.4 * (1 - lam**5)
    d2_parabola = (6 * one_minus_lam2 * lam**5 - 8 * d1_parabola) * (1 / 7)
    d1 = d1_parabola + d2_parabola * (x - 1) if near else d1
    return t, d1, (d2_parabola if near else d2), (0.0 if near else d3)


@compiled
def guess_within_one_turn(b: Block) -> None:
    """Eq. 30. The paper misprints the middle case; its exponent is ln 2 / ln(T1/T0)."""
    for i in range(LANES):
        lam, t = b.lam[i], b.t[i]
        root = sqrt(b.one_minus_lam2[i])
        t0 = upper_atan2(root, lam) + lam * root
        t1 = 2 / 3 * (1 - lam**3)
        per_t0 = 1 / t0
        top = -2 / 3 if t >= t0 else (2.5 * t1 * (t1 - t) if t < t1 else 1.0)
        bottom = 1.0 if t >= t0 else (t * (1 - lam**5) if t < t1 else rough_log2(t1 * per_t0))
        ratio = top / bottom
        b.x[i] = ratio + 1 if t < t1 else rough_exp2(ratio * rough_log2(t * per_t0)) - 1
        b.x_low[i], b.x_high[i] = -1.0, inf


@compiled
def guess_after_whole_turns(b: Block, turns: int, branch: int) -> None:
    """T has one minimum, with a solution on each side of it or none. The left has the shorter period."""
    for i in range(LANES):
        b.x[i], b.x_low[i], b.x_high[i] = 0.1, 0.0, 1.0  # T′(0) = −2, so the minimum is to the right
    for _ in range(_MAX_STEPS):
        moving = 0
        for i in range(LANES):
            x = b.x[i]
            _t, d1, d2, d3 = _time(x, b.lam[i], b.one_minus_lam2[i], turns)
            low, high = (x, b.x_high[i]) if d1 < 0 else (b.x_low[i], x)
            halley = x - d1 * d2 / (d2 * d2 - 0.5 * d1 * d3)
            moves = (b.state[i] == SEARCHING) & (abs(d1) > 1e-9) & (high - low > 1e-15)
            b.x[i] = (halley if (low < halley) & (halley < high) else 0.5 * (low + high)) if moves else x
            b.x_low[i], b.x_high[i] = low, high
            moving += moves
        if moving == 0:
            break

    left = branch == 1
    for i in range(LANES):
        x_min, t = b.x[i], b.t[i]
        t_min, _d1, d2, _d3 = _time(x_min, b.lam[i], b.one_minus_lam2[i], turns)
        reach = sqrt(abs(2 * (t - t_min) / d2))  # of the parabola that touches T at its minimum
        k = rough_exp2(2 / 3 * rough_log2((turns + 1) * pi / (8 * t) if left else 8 * t / (turns * pi)))
        x = x_min + (-reach if left else reach) if reach < 0.3 else (k - 1) / (k + 1)  # eq. 31
        low, high = (-1.0, x_min) if left else (x_min, 1.0)
        b.x[i] = x if (low < x) & (x < high) else 0.5 * (low + high)
        b.x_low[i], b.x_high[i] = low, high
        b.state[i] = b.state[i] if t > t_min else NO_SOLUTION


@compiled
def iterate(b: Block, turns: int, branch: int) -> None:
    """Householder steps until every lane is solved. A solved lane no longer moves."""
    falling = branch != 2
    for _ in range(_MAX_STEPS):
        searching = 0
        for i in range(LANES):
            x, lam = b.x[i], b.lam[i]
            t, d1, d2, d3 = _time(x, lam, b.one_minus_lam2[i], turns)
            miss = t - b.t[i]
            step = miss * (d1 * d1 - 0.5 * miss * d2) / (d1 * (d1 * d1 - miss * d2) + d3 * miss**2 * (1 / 6))

            # Small is measured against the nearest of T's singularities and turning points.
            scale = min(1 + x if falling else 1 - x, y_of(x, lam, b.one_minus_lam2[i]))
            newton = abs(miss) * (1 / _LAST_STEP)
            small = (newton <= scale * abs(d1)) & (newton * abs(d2) <= d1 * d1)
            low, high = (x, b.x_high[i]) if (miss > 0) == falling else (b.x_low[i], x)
            inside = (low < x - step) & (x - step < high)
            fallback = 0.5 * (low + high) if high < inf else 2 * abs(x) + 1

            active = b.state[i] == SEARCHING
            b.x[i] = (x - step if small | inside else fallback) if active else x
            b.dt_dx[i] = d1 - step * (d2 - 0.5 * step * d3) if active else b.dt_dx[i]
            b.x_low[i], b.x_high[i] = low, high
            b.state[i] = SOLVED if active & small else b.state[i]
            searching += active & (not small)
        if searching == 0:
            break
