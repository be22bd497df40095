"""Elementary functions without calls or branches; those of `math` stop a loop from vectorising.

An angle is found in two halves, since two short loops are quicker than one long one.
"""

from math import copysign, pi, sqrt

import numpy as np

from trajcat.compiled.intrinsics import where
from trajcat.compiled.jit import inlined

TAN_PI_8 = sqrt(2) - 1
LN_2 = 0.6931471805599453
DEGREES = 180 / pi
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD  # the double √½, read as an integer


@inlined
def _atan_series(z: float, u: float) -> float:
    """atan(z) if u = z², atanh(z) if u = −z², and in proportion to z.

    It is a Chebyshev fit, good to 2e-18 on −0.0296 ≤ u ≤ 0.1717.
    """
    u2 = u * u
    even, odd = -0.03711630715293735, 0.019085882996600037
    even, odd = -0.05251965959106203 + u2 * even, 0.046506426452026475 + u2 * odd
    even, odd = -0.06666661497023298 + u2 * even, 0.05881779972421903 + u2 * odd
    even, odd = -0.09090909117395986 + u2 * even, 0.07692308502705524 + u2 * odd
    even, odd = -0.14285714285701154 + u2 * even, 0.11111111110900453 + u2 * odd
    even, odd = -0.33333333333333337 + u2 * even, 0.20000000000000004 + u2 * odd
    return z + z * u * (even + u * odd)


@inlined
def _reduce_angle(y: float, x: float) -> tuple[float, float, float]:
    """For y, x ≥ 0: a multiple of π/4, and the ratio whose arctangent is the rest of the angle."""
    flat, steep = y <= TAN_PI_8 * x, x < TAN_PI_8 * y
    # Choosing between a value and zero is the cheapest choice there is.
    base = where(flat, 0.0, pi / 4) + where(steep, pi / 4, 0.0)
    top = where(steep, 0.0, y) - where(flat, 0.0, x)
    bottom = where(steep, 0.0, x) + where(flat, 1e-300, y)  # the origin gives 0, not NaN
    return base, top, bottom


@inlined
def _split_power_of_two(value: float) -> tuple[float, float]:
    """The k and m of value = 2^k · m, with m between √½ and √2."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    return float(np.int32(exponent)), float(np.int64(bits - (exponent << 52)).view(np.float64))


@inlined
def split_angle(y: float, x: float) -> tuple[float, float]:
    """atan2(y, x) as a multiple of π/4 and the tangent of the rest, which `angle_of` takes."""
    base, top, bottom = _reduce_angle(abs(y), abs(x))
    return copysign(where(x < 0, pi - base, base), y), copysign(1.0, x * y) * top / bottom


@inlined
def angle_of(base: float, tangent: float) -> float:
    return base + _atan_series(tangent, tangent * tangent)


@inlined
def split_conic_angle(sine: float, cosine: float, hyperbolic: bool) -> tuple[float, float]:
    """As `split_angle`, for the circular or hyperbolic angle with this sine ≥ 0 and cosine, at the price of one."""
    base, top, bottom = _reduce_angle(sine, abs(cosine))
    base, top = where(cosine < 0, pi - base, base), copysign(1.0, cosine) * top
    # asinh = ln(sinh + cosh) = k ln 2 + 2 atanh((m − 1)/(m + 1)); for k = 0 the ratio is tanh of the half.
    k, m = _split_power_of_two(sine + cosine)
    top = where(hyperbolic, where(k == 0, sine, m - 1), top)
    bottom = where(hyperbolic, 1 + where(k == 0, cosine, m), bottom)
    return where(hyperbolic, k * LN_2, base), top / bottom


@inlined
def conic_angle_of(base: float, tangent: float, hyperbolic: bool) -> float:
    square = tangent * tangent  # a hyperbolic angle is twice the atanh
    return base + _atan_series(tangent + where(hyperbolic, tangent, 0.0), where(hyperbolic, -square, square))


@inlined
def rough_log2(value: float) -> float:
    """Good to 2e-3, which is enough for a starting guess."""
    k, m = _split_power_of_two(value)
    f = m - 1
    return k + f * (1.4417606 + f * (-0.7249042 + f * (0.5175094 - 0.3296297 * f)))


@inlined
def rough_exp2(power: float) -> float:
    """Good to 1e-4, which is enough for a starting guess."""
    power = min(max(power, -1000.0), 1000.0)
    whole = np.floor(power + 0.5)
    f = power - whole
    scale = np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)
    return float(scale * (1 + f * (0.6931472 + f * (0.2402265 + f * (0.0558 + 0.0096 * f)))))
