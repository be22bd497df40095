"""Lambert's problem as T(x) = t, by Householder's method (Izzo 2015). Here a bracket holds each step."""

from math import inf

from trajcat.compiled.intrinsics import where
from trajcat.models.kernel.flight_time import find_time
from trajcat.models.kernel.lanes import LANES, SEARCHING, SOLVED, Block

MAX_STEPS = 80  # one is usual; the rest are for bisection
# Householder's method is of fourth order: a relative step h leaves about h⁴/20, which here is one rounding.
_LAST_STEP = 2.5e-4


def iterate(b: Block) -> None:
    """Householder steps until every lane is solved. A solved lane no longer moves."""
    falling = b.branch != 2
    toward_end = where(falling, 1.0, -1.0)
    for i in range(LANES):
        b.dt_dx[i] = 0.0
    for _ in range(MAX_STEPS):
        find_time(b)
        searching = 0
        for i in range(LANES):
            x, d1, d2, d3, miss = b.x[i], b.d1[i], b.d2[i], b.d3[i], b.time[i] - b.t[i]
            bottom = d1 * (d1 * d1 - miss * d2) + d3 * miss * miss * (1 / 6)
            b.step[i] = step = miss * (d1 * d1 - 0.5 * miss * d2) / bottom
            # Small is measured against the nearest of T's singularities and turning points.
            room = 1 + toward_end * x
            scale = where(room < b.y[i], room, b.y[i])
            newton = abs(miss) * (1 / _LAST_STEP)
            small = (newton <= scale * abs(d1)) & (newton * abs(d2) <= d1 * d1)
            active = b.state[i] == SEARCHING
            # A store that may leave a value as it is becomes a masked one, which is slow. So these add zero.
            b.x[i] -= where(active & small, step, 0.0)
            b.dt_dx[i] += where(active & small, d1 - step * (d2 - 0.5 * step * d3), 0.0)
            b.state[i] += where(active & small, SOLVED - SEARCHING, 0.0)
            searching += active & (not small)
        if searching == 0:
            break

        for i in range(LANES):
            x, stepped = b.x[i], b.x[i] - b.step[i]
            low, high = where((b.time[i] > b.t[i]) == falling, (x, b.x_high[i]), (b.x_low[i], x))
            fallback = where(high < inf, 0.5 * (low + high), 2 * abs(x) + 1)
            inside = (low < stepped) & (stepped < high)
            b.x[i] = where(b.state[i] == SEARCHING, where(inside, stepped, fallback), x)
            b.x_low[i], b.x_high[i] = low, high
