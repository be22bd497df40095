"""A transfer of two Lambert arcs, and Newton's method for the place and time of the burn between them.

A step in time carries the burn along the first arc, and a step in place is in cylindrical coordinates. In Cartesian
ones the valley of the cost is curved, and the search takes twice as many steps.
"""

from dataclasses import dataclass
from itertools import combinations
from math import inf, sqrt
from typing import Any, Self

import numpy as np

from trajcat.models import hyperbola
from trajcat.models.arrays import Batch, Bools, Floats, Ints
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.hyperbola import Periapsis, burn_km_s
from trajcat.models.intrinsics import call_at
from trajcat.models.jit import compiled, inlined, share
from trajcat.models.kernel.lanes import LANES
from trajcat.models.kernel.passes import lambert_passes, workspace
from trajcat.models.kernel.vectors import Vector, combined, cross, dot, load, minus, store
from trajcat.models.tours.legs import DSM_SHARES, POLE, coast, lambert
from trajcat.models.tours.mission import Ends
from trajcat.models.vectors import length

share(hyperbola)

_MAX_STEPS = 40
_TOLERANCE_KM_S = 1e-5
_SMOOTHING_KM_S = 1e-3  # |Δv| has a corner at zero, which √(Δv² + ε²) has not
# The unknowns: outward, round the pole and along it, in units of the distance from the pole; and the share of the time.
_DIFFERENCES = np.array([4e-7, 4e-7, 4e-7, 2e-4])
_LONGEST_STEP = np.array([0.3, 0.5, 0.1, 0.25])[:, None]
_PAIRS = np.array(list(combinations(range(4), 2))).T
_ALONE = np.diag(_DIFFERENCES)
_STENCIL = np.hstack([np.zeros((4, 1)), _ALONE, -_ALONE, _ALONE[:, _PAIRS].sum(axis=1)])[..., None]
_STRIDES = ((1.0, 0.4), (0.15, 0.04, 0.01))  # along Newton's step; the second lot only where the first fails


@dataclass(frozen=True)
class Cells(Batch):
    origin: Floats  # states at launch, (6, n)
    target: Floats  # and at arrival
    flight_days: Floats

    def __getitem__(self, which: Ints | Bools) -> Self:
        """Each row stays contiguous, for the loops."""
        numbers = np.arange(len(self.flight_days))[which]
        return type(self)(*(field.take(numbers, axis=-1) for field in vars(self).values()))


def costs_km_s(cells: Cells, ends: Ends, places: Floats, days: Floats, steps: Floats | None = None) -> Floats:
    """For k burns in each cell, at these places (3, k, n) and days after launch (k, n). The places take the steps."""
    costs = np.empty(days.shape)
    steps = np.broadcast_to(0.0 if steps is None else steps, places.shape).copy()
    states = np.ascontiguousarray(cells.origin), np.ascontiguousarray(cells.target)
    _add_up(
        workspace(),
        lambert_passes(False),
        *states,
        cells.flight_days,
        *ends.compiled,
        places,
        days,
        steps,
        costs,
    )
    return costs


@np.errstate(invalid="ignore", divide="ignore")  # a trial with no arc costs infinity
def descend(cells: Cells, ends: Ends, place: Floats, days: Floats) -> tuple[Floats, Floats, Floats]:
    """The least cost near each start, its place and its day."""
    place, days, going, least = place.copy(), days.copy(), np.arange(len(days)), np.full(len(days), inf)
    for _ in range(_MAX_STEPS):
        if not len(going):
            break
        some, here, now = cells[going], place.take(going, axis=1), days[going]
        velocity, gravity = lambert(some.origin[:3], here, now)[1], -GM_SUN * here / length(here) ** 3
        seconds = _STENCIL[3] * some.flight_days * DAY_S
        carried = here[:, None] + seconds * (velocity[:, None] + seconds / 2 * gravity[:, None])
        costs = costs_km_s(some, ends, carried, now + seconds / DAY_S, _STENCIL[:3])
        least[going], newton = costs[0], _newton_step(costs, now / some.flight_days)

        left = np.arange(len(going))
        for strides in _STRIDES:
            step, flight_days = newton[:, None, left] * np.array(strides)[:, None], some.flight_days[left]
            times = np.clip(now[left] / flight_days + step[3], *DSM_SHARES) * flight_days
            states = np.tile(np.vstack([here[:, left], velocity[:, left]]), len(strides))
            trials = coast(states, (times - now[left]).ravel())[:3].reshape(3, *times.shape)
            tried = costs_km_s(some[left], ends, trials, times, step[:3])
            is_lower = tried.min(axis=0) < costs[0, left]
            best, moved = (tried.argmin(axis=0)[is_lower], np.flatnonzero(is_lower)), going[left[is_lower]]
            least[moved], days[moved], place[:, moved] = tried[best], times[best], trials[:, *best]
            left = left[~is_lower]
        going = going[costs[0] - least[going] > _TOLERANCE_KM_S]
    return least, place, days


def _newton_step(costs: Floats, time_share: Floats) -> Floats:
    """From differences, by Gauss's elimination. A negative pivot counts by its size, so the step leads down."""
    ahead, behind, both = np.split(np.nan_to_num(costs[1:] - costs[0], posinf=0, neginf=0), [4, 8])
    step, hessian, (rows, columns) = (behind - ahead) / 2, np.empty((4, 4, len(time_share))), _PAIRS
    hessian[range(4), range(4)] = ahead + behind
    hessian[rows, columns] = hessian[columns, rows] = both - ahead[rows] - ahead[columns]
    for k in range(4):
        hessian[k, k] = np.maximum(np.abs(hessian[k, k]), 1e-15)
        factors = hessian[k + 1 :, k] / hessian[k, k]
        hessian[k + 1 :] -= factors[:, None] * hessian[k]
        step[k + 1 :] -= factors * step[k]
    step[3] *= np.where(step[3] < 0, time_share - DSM_SHARES[0], DSM_SHARES[1] - time_share) > 1e-9
    for k in reversed(range(4)):
        step[k] = (step[k] - (hessian[k, k + 1 :] * step[k + 1 :]).sum(axis=0)) / hessian[k, k]
    step *= _DIFFERENCES[:, None]
    return np.asarray(step / np.maximum(np.abs(step / _LONGEST_STEP).max(axis=0), 1))


@inlined
def _stepped(place: Vector, step: Vector) -> Vector:
    """The turn is by 2 atan(step/2), which needs no sine."""
    (outward, around, upward), height = step, dot(place, POLE)
    flat, tangent = combined(1.0, place, -height, POLE), around / 2
    scale = (1 + outward) / (1 + tangent**2)
    turned = combined(scale * (1 - tangent**2), flat, scale * around, cross(POLE, flat))
    return combined(1.0, turned, (1 + outward) * (height + upward * sqrt(dot(flat, flat))), POLE)


@compiled
def _add_up(
    block: Any,
    passes: Ints,
    origin: Floats,
    target: Floats,
    flight_days: Floats,
    parking: Periapsis,
    capture: Periapsis,
    places: Floats,
    days: Floats,
    steps: Floats,
    costs: Floats,
) -> None:
    """Half the lanes of a block take the first arcs, and half the second."""
    b, half = block[0], LANES // 2
    b.gm, b.turns, b.branch = GM_SUN, 0, 0
    for k in range(len(days)):
        for done in range(0, len(flight_days), half):
            used = min(half, len(flight_days) - done)
            b.flight_s[:] = 0.0  # a lane with no time has no work
            for i in range(used):
                n = done + i
                place = _stepped(load(places[:, k], n), load(steps[:, k], n))
                store(places[:, k], n, place)
                for lane, start, end in ((i, load(origin, n), place), (half + i, place, load(target, n))):
                    store(b.r1, lane, start)
                    store(b.r2, lane, end)
                    store(b.pole, lane, POLE)
                b.flight_s[i], b.flight_s[half + i] = (
                    days[k, n] * DAY_S,
                    (flight_days[n] - days[k, n]) * DAY_S,
                )
            for each in range(len(passes)):
                call_at(passes[each], b)

            for i in range(used):
                n = done + i
                outgoing, incoming = (
                    minus(load(b.v1, i), load(origin[3:], n)),
                    minus(load(b.v2, half + i), load(target[3:], n)),
                )
                dsm = minus(load(b.v1, half + i), load(b.v2, i))
                cost = burn_km_s(parking, dot(outgoing, outgoing)) + sqrt(dot(dsm, dsm) + _SMOOTHING_KM_S**2)
                cost += burn_km_s(capture, dot(incoming, incoming)) if capture.escape_km2_s2 >= 0 else 0.0
                # The arcs make less than one turn if two of the three angles round the pole are under 180°.
                closing = dot(cross(load(target, n), load(origin, n)), POLE)
                is_in_turn = (b.lam[i] > 0) + (b.lam[half + i] > 0) + (closing > 0) >= 2
                costs[k, n] = cost if is_in_turn and cost < inf else inf
