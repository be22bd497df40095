"""The way into the kernel for bare vectors: each row is one of Lambert's problems."""

from functools import cache
from typing import Any

from numpy import uint64

from trajcat.compiled.intrinsics import call_at, prefetch
from trajcat.compiled.jit import array_type, compiled, inlined
from trajcat.models.arrays import Floats, Ints
from trajcat.models.kernel.lanes import LANES
from trajcat.models.kernel.passes import compile_kernel, lambert_passes, workspace


def solve_problems(
    r1_km: Floats,
    r2_km: Floats,
    flight_s: Floats,
    pole: Floats,
    gm: float,
    turns: int,
    branch: int,
    out: Floats,
) -> None:
    """Fill `out`, of shape (2, n, 3), with the velocities at both ends. One call uses one thread.

    The vectors are of shape (n, 3) and the times of (n,). Any of them may have one row, which serves for all.
    """
    if not {len(r1_km), len(r2_km), len(flight_s), len(pole)} <= {1, out.shape[1]}:
        raise IndexError("The problems differ in number.")  # compiled code checks no bounds
    _for_any_layout()(
        workspace(), lambert_passes(turns > 0), r1_km, r2_km, flight_s, pole, gm, turns, branch, out
    )


@cache
def _for_any_layout() -> Any:
    """One compilation reads users' arrays in place, however they lie in memory."""
    vectors, times, out = array_type(2), array_type(1), array_type(3, is_written=True)
    return compile_kernel(_solve, (vectors, vectors, times, vectors, float, int, int, out))


@inlined
def _gather(lanes: Floats, vectors: Floats, done: int, used: int) -> None:
    step = len(vectors) > 1
    for k in range(used):
        row = uint64((done + k) * step)
        lanes[0, k], lanes[1, k], lanes[2, k] = vectors[row, 0], vectors[row, 1], vectors[row, 2]


@compiled
def _solve(
    block: Any,
    passes: Ints,
    r1: Floats,
    r2: Floats,
    flight_s: Floats,
    pole: Floats,
    gm: float,
    turns: int,
    branch: int,
    out: Floats,
) -> None:
    b, count = block[0], out.shape[1]
    b.gm, b.turns, b.branch = gm, turns, branch
    for done in range(0, count, LANES):
        used = min(LANES, count - done)
        _gather(b.r1, r1, done, used)
        _gather(b.r2, r2, done, used)
        if done == 0 or len(pole) > 1:
            _gather(b.pole, pole, done, used)
        for k in range(used):
            b.flight_s[k] = flight_s[uint64((done + k) * (len(flight_s) > 1))]
        for k in range(used, LANES):
            b.flight_s[k] = 0.0  # a lane with no time has no work

        share = -(-LANES // len(passes))
        for n in range(len(passes)):
            # Asking for some rows before each pass hides the wait for memory.
            for soon in range(done + n * share, done + (n + 1) * share, 2):
                prefetch(r1, (soon + LANES, 0))
                prefetch(r2, (soon + LANES, 0))
                prefetch(out, (0, soon, 0))
                prefetch(out, (1, soon, 0))
            call_at(passes[n], b)

        for k in range(used):
            row = uint64(done + k)
            out[0, row, 0], out[0, row, 1], out[0, row, 2] = b.v1[0, k], b.v1[1, k], b.v1[2, k]
            out[1, row, 0], out[1, row, 1], out[1, row, 2] = b.v2[0, k], b.v2[1, k], b.v2[2, k]
