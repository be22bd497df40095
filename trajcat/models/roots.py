"""Many bracketed roots at once, by Chandrupatla's method (1997).

SciPy has the same method, but importing it would add a sixth to the time of a typical catalog.
"""

from collections.abc import Callable

import numpy as np

from trajcat.models.arrays import Floats, Ints


def bracketed_roots(
    function: Callable[[Ints, Floats], Floats], a: Floats, b: Floats, fa: Floats, fb: Floats, tolerance: float
) -> Floats:
    """A root in each bracket a..b, given values of unlike sign at its ends.

    `function(which, x)` evaluates the numbered problems. No problem's steps depend on another's.
    """
    roots = np.empty(len(a))
    which = np.arange(len(a))
    fraction = np.full(len(a), 0.5)
    while len(which):
        x = a + fraction * (b - a)
        fx = function(which, x)
        kept = np.sign(fx) == np.sign(fa)
        c, fc = np.where(kept, a, b), np.where(kept, fa, fb)
        b, fb = np.where(kept, b, a), np.where(kept, fb, fa)
        a, fa = x, fx
        roots[which] = np.where(np.abs(fa) < np.abs(fb), a, b)

        with np.errstate(all="ignore"):  # a degenerate parabola fails the test below, and bisects
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            parabola = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            least = 0.5 * tolerance / np.abs(b - a)
            fraction = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), parabola, 0.5)
        fraction = np.clip(fraction, least, 1 - least)
        going = (least < 0.5) & (fa != 0)
        which, a, b, fa, fb, fraction = (values[going] for values in (which, a, b, fa, fb, fraction))
    return roots
