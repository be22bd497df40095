"""The least value of a function of one number, in compiled code."""

from collections.abc import Callable
from math import copysign, inf
from typing import TypeVar

from trajcat.compiled.jit import inlined

A = TypeVar("A")

_GOLDEN = 0.3819660112501051


def minimiser(
    function: Callable[[A, float], float], tolerance: float
) -> Callable[[A, float, float, int], tuple[float, float]]:
    """Make `least(arguments, low, high, samples)`, which gives the best x and `function(arguments, x)` there.

    It samples the range, and follows each dip to its bottom by Brent's method, so several valleys
    do not mislead it. The function may be infinite where x is not allowed.
    """

    @inlined
    def descend(
        arguments: A, a: float, b: float, x: float, fx: float, fa: float, fb: float
    ) -> tuple[float, float]:
        w, fw, v, fv = (a, fa, b, fb) if fa < fb else (b, fb, a, fa)
        step = earlier = b - a
        while max(x - a, b - x) > 2.5 * tolerance:
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            jump = ((x - w) * r - (x - v) * q) / (2 * (q - r))  # to the vertex of the parabola
            longer = a - x if x - a > b - x else b - x
            if abs(jump) < abs(earlier) / 2 and a < x + jump < b:
                crowded = abs(jump) < tolerance or min(x + jump - a, b - x - jump) < tolerance
                earlier, step = step, copysign(tolerance, longer) if crowded else jump
            elif x in (a, b):  # at an end of the range, one small step tells whether to go on
                earlier, step = longer, copysign(2 * tolerance, longer)
            else:
                earlier, step = longer, _GOLDEN * longer
            u = x + step
            fu = function(arguments, u)
            if fu < fx:
                a, b = (a, x) if u < x else (x, b)
                v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
            else:
                a, b = (u, b) if u < x else (a, u)
                if fu <= fw:
                    v, fv, w, fw = w, fw, u, fu
                elif fu <= fv:
                    v, fv = u, fu
        return x, fx

    @inlined
    def least(arguments: A, low: float, high: float, samples: int) -> tuple[float, float]:
        best_x, best = low, inf
        spacing = (high - low) / samples
        before = here = inf
        for n in range(samples + 2):
            after = function(arguments, low + n * spacing) if n <= samples else inf
            # A convex dip is no deeper than its steeper side is high.
            if here <= before and here < after and 2 * here - max(before, after) < best:
                a, b = low + max(n - 2, 0) * spacing, low + min(n, samples) * spacing
                x, value = descend(arguments, a, b, low + (n - 1) * spacing, here, before, after)
                if value < best:
                    best_x, best = x, value
            before, here = here, after
        return best_x, best

    return least
