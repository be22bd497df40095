"""Elementary functions without calls or branches; those of `math` stop a loop from vectorising."""

from math import pi, sqrt

import numpy as np

from trajcat.models.jit import inlined

TAN_PI_8 = sqrt(2) - 1
LN_2 = 0.6931471805599453
DEGREES = 180 / pi
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD  # the double √½, read as an integer


@inlined
def _atan_series(z: float, u: float) -> float:
    """atan(z) if u = z², and atanh(z) if u = −z². A Chebyshev fit, good to 2e-18 on −0.0296 ≤ u ≤ 0.1717."""
    u2 = u * u
    u4 = u2 * u2
    low = (-0.33333333333333337 + 0.20000000000000004 * u) + u2 * (
        -0.14285714285701154 + 0.11111111110900453 * u
    )
    middle = (-0.09090909117395986 + 0.07692308502705524 * u) + u2 * (
        -0.06666661497023298 + 0.05881779972421903 * u
    )
    high = (-0.05251965959106203 + 0.046506426452026475 * u) + u2 * (
        -0.03711630715293735 + 0.019085882996600037 * u
    )
    return z + z * u * (low + u4 * (middle + u4 * high))


@inlined
def _reduce_angle(y: float, x: float) -> tuple[float, float, float]:
    """For y, x ≥ 0: a multiple of π/4, and the ratio whose arctangent is the rest of the angle."""
    flat, steep = y <= TAN_PI_8 * x, x < TAN_PI_8 * y
    base = 0.0 if flat else (pi / 2 if steep else pi / 4)
    top = y if flat else (-x if steep else y - x)
    bottom = x + 1e-300 if flat else (y if steep else y + x)  # the origin gives 0, not NaN
    return base, top, bottom


@inlined
def _split_power_of_two(value: float) -> tuple[float, float]:
    """The k and m of value = 2^k · m, with m between √½ and √2."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    return float(np.int32(exponent)), float(np.int64(bits - (exponent << 52)).view(np.float64))


@inlined
def quadrant_atan2(y: float, x: float) -> float:
    """atan2 for y, x ≥ 0."""
    base, top, bottom = _reduce_angle(y, x)
    z = top / bottom
    return base + _atan_series(z, z * z)


@inlined
def upper_atan2(y: float, x: float) -> float:
    """atan2 for y ≥ 0."""
    angle = quadrant_atan2(y, abs(x))
    return pi - angle if x < 0 else angle


@inlined
def bearing_deg(y: float, x: float) -> float:
    """The angle of (x, y), from 0 up to but not including 360."""
    angle = upper_atan2(abs(y), x) * DEGREES
    angle = 360 - angle if y < 0 else angle
    return 0.0 if angle >= 360 else angle


@inlined
def conic_angle(sine: float, cosine: float, hyperbolic: bool) -> float:
    """The angle with this sine ≥ 0 and cosine, circular or hyperbolic, for the price of one."""
    base, top, bottom = _reduce_angle(sine, abs(cosine))
    # asinh = ln(sinh + cosh) = k ln 2 + 2 atanh((m − 1)/(m + 1)); for k = 0 the ratio is tanh of the half.
    k, m = _split_power_of_two(sine + cosine)
    base = k * LN_2 if hyperbolic else base
    top = (sine if k == 0 else m - 1) if hyperbolic else top
    bottom = (1 + cosine if k == 0 else m + 1) if hyperbolic else bottom
    z = top / bottom
    angle = base + (2.0 if hyperbolic else 1.0) * _atan_series(z, -z * z if hyperbolic else z * z)
    return pi - angle if cosine < 0 else angle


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
