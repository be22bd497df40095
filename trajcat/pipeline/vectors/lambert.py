"""Lambert's problem for arrays that broadcast.

An optimiser may call this a million times, so the arguments are checked by hand and not by pydantic.
"""

from math import inf, prod
from numbers import Integral, Real
from typing import Any

import numpy as np

from trajcat import options as o
from trajcat.errors import InputError, OutOfMemory, blaming
from trajcat.inputs.libraries import is_a
from trajcat.inputs.units import in_unit
from trajcat.inputs.vectors import parse_array, parse_vectors
from trajcat.models.arrays import Floats
from trajcat.models.kernel.problems import solve_problems
from trajcat.pipeline.engine.threads import parallel_map, shares

MAX_TURNS = 1_000_000
_WORTH_A_THREAD = 16_384  # problems; a millisecond's work
_REAL, _WHOLE = float | Real, int | Integral  # the plain types first, which are quicker to tell
_USUAL_POLE = np.array(o.POLE.default, float)


def velocities(
    r1_km: object, r2_km: object, flight_s: object, gm: Any, revolutions: int, branch: int, pole: object
) -> tuple[Floats, Floats]:
    if not isinstance(gm, _REAL):
        with blaming(o.GM):
            gm = in_unit(gm, o.GM.unit)
    _check_numbers(gm, revolutions, branch)
    r1, r2 = parse_vectors(r1_km, o.R1_KM), parse_vectors(r2_km, o.R2_KM)
    times, poles = parse_array(flight_s, o.FLIGHT_S), _USUAL_POLE if pole is o.POLE.default else _poles(pole)
    arc = float(gm), int(revolutions), int(branch)
    if r1.ndim == r2.ndim == poles.ndim == 1 and times.ndim == 0:
        out = np.empty((2, 1, 3))
        solve_problems(r1[None], r2[None], times[None], poles[None], *arc, out)
        return out[0, 0], out[1, 0]

    shape = _common_shape(r1, r2, times, poles)
    try:
        out = np.empty((2, prod(shape), 3))
        rows = _rows(r1, shape, 3), _rows(r2, shape, 3), _rows(times, shape), _rows(poles, shape, 3)
    except (MemoryError, ValueError):
        raise OutOfMemory(
            f"The arrays broadcast to {prod(shape):,} problems, which do not fit in memory. Solve them in parts."
        ) from None

    def solve_part(part: slice) -> None:
        r1, r2, times, poles = (each[part] if len(each) > 1 else each for each in rows)
        solve_problems(r1, r2, times, poles, *arc, out[:, part])

    parallel_map(solve_part, shares(prod(shape), _WORTH_A_THREAD))
    return out[0].reshape(*shape, 3), out[1].reshape(*shape, 3)


def _check_numbers(gm: object, revolutions: object, branch: object) -> None:
    if not (isinstance(gm, _REAL) and 0 < float(gm) < inf):
        raise InputError(f"{gm!r} is not a GM. Give one number above zero, in {o.GM.unit}.", option=o.GM)
    if not (isinstance(revolutions, _WHOLE) and 0 <= int(revolutions) <= MAX_TURNS):
        raise InputError(
            f"Give one whole number from 0 to {MAX_TURNS:,}, not {revolutions!r}.", option=o.REVOLUTIONS
        )
    if not (isinstance(branch, _WHOLE) and branch in ((1, 2) if revolutions else (0,))):
        raise InputError(
            f"Whole turns have two solutions. Give 1 for the shorter period or 2 for the longer, not {branch!r}."
            if revolutions
            else f"With no whole turn there is one solution, which is 0 and not {branch!r}. Or set {o.REVOLUTIONS}.",
            option=o.BRANCH,
        )


def _poles(pole: Any) -> Floats:
    """Only its direction counts, so it may have any unit."""
    poles = parse_vectors(pole.value if is_a(pole, "astropy.units.Quantity") else pole, o.POLE)
    if not poles.any(axis=-1).all():
        raise InputError("A vector of zeros points nowhere. Give one such as (0, 0, 1).", option=o.POLE)
    return poles


def _common_shape(r1: Floats, r2: Floats, times: Floats, poles: Floats) -> tuple[int, ...]:
    shapes = {r1.shape[:-1], r2.shape[:-1], times.shape, poles.shape[:-1]} - {()}
    if len(shapes) == 1:
        return shapes.pop()
    given = f"r1_km {r1.shape}, r2_km {r2.shape}, flight_s {times.shape} and pole {poles.shape}"
    way_out = "For n problems, give vectors of shape (n, 3) or (3,), and times of shape (n,) or one number."
    # NumPy would read a column of n times against n vectors as n² problems, which nobody who gives it means.
    if times.shape[1:] == (1,) and shapes == {times.shape, times.shape[:1]} and len(times) > 1:
        raise InputError(f"The times are a column: the shapes are {given}.\n{way_out}")
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(f"The shapes do not broadcast: {given}.\n{way_out}") from None


def _rows(values: Floats, shape: tuple[int, ...], *row_shape: int) -> Floats:
    """A row for each problem, or one row for all."""
    if values.size != prod(row_shape) and values.shape != (*shape, *row_shape):
        values = np.broadcast_to(values, (*shape, *row_shape))
    return values.reshape(-1, *row_shape)
