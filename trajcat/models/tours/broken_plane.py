"""Broken-plane transfers: one burn in deep space, which bridges the ridge of cost at a transfer angle of 180°.

If the primer vector stays within 1, the ballistic arc is best. Otherwise Newton's method moves the place and the time
of a burn between two Lambert arcs. Every cell is solved by itself, so none depends on its neighbours.
"""

from dataclasses import dataclass
from itertools import combinations
from math import inf

import numpy as np

from trajcat.models.arrays import Batch, Floats
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.tours.legs import DSM_SHARES, Spread, blocks, coast, in_turn, lambert
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.primer import primer_peak
from trajcat.models.vectors import cross, dot, length, unit

_BLOCK_CELLS = 2048
_START_SHARES = (0.2, 0.35, 0.5, 0.65, 0.8)
_MAX_STEPS = 40
_TOLERANCE_KM_S = 1e-6
_SMOOTHING_KM_S = 1e-3  # as in `problem`
_LEAST_SAVING_KM_S = 1e-5
# The unknowns are three of place, in units of 1 km/s times the flight time, and the share of that time.
_STEPS = np.array([2e-6, 2e-6, 2e-6, 2e-4])
_PAIRS = np.array(list(combinations(range(4), 2))).T
_AHEAD = np.hstack([np.diag(_STEPS), np.diag(_STEPS)[:, _PAIRS].sum(axis=1)])
_STENCIL = np.hstack([np.zeros((4, 1)), _AHEAD, -_AHEAD])
_LONGEST_STEP = np.array([1.0, 1.0, 1.0, 0.15])[:, None]
_STRIDES = np.array([1, 0.4, 0.15, 0.04, 0.01])[:, None]


@dataclass(frozen=True)
class Cells(Batch):
    origin: Floats  # states at launch, (6, n)
    target: Floats  # and at arrival
    flight_days: Floats


@dataclass(frozen=True)
class BrokenPlane(Batch):
    """The best transfer of each cell. Where that is the ballistic one, the burn is 0 and its place and time are NaN."""

    total_dv_km_s: Floats
    dsm_km_s: Floats
    dsm_days: Floats  # after launch
    dsm_position_km: Floats
    outgoing_km_s: Floats  # the excess velocities
    incoming_km_s: Floats
    ballistic_dv_km_s: Floats  # the total with no burn; NaN at exactly 180°
    primer_peak: Floats  # of the ballistic arc


def broken_plane(cells: Cells, ends: Ends, spread: Spread = in_turn) -> BrokenPlane:
    """Transfers of less than one turn. The total counts the departure, the burn, and the capture if there is one."""
    parts = blocks(len(cells.flight_days), _BLOCK_CELLS)
    return BrokenPlane.joined(spread(lambda at: _solve(cells[np.arange(at.start, at.stop)], ends), parts))


@np.errstate(
    invalid="ignore", divide="ignore"
)  # a cell or a trial with no arc is NaN, and loses every comparison
def _solve(cells: Cells, ends: Ends) -> BrokenPlane:
    leaving, arriving = lambert(cells.origin[:3], cells.target[:3], cells.flight_days)
    outgoing, incoming = leaving - cells.origin[3:], arriving - cells.target[3:]
    ballistic = _end_burns(ends, outgoing, incoming)
    # d/dV∞ of √(V∞² + escape²) is V∞ over that root.
    first = outgoing / np.sqrt(dot(outgoing, outgoing) + ends.parking.escape_km2_s2)
    last = -incoming / np.sqrt(
        dot(incoming, incoming) + (ends.capture.escape_km2_s2 if ends.capture else inf)
    )
    places = np.array([cells.origin[:3], cells.target[:3]])
    peak, share = primer_peak(places, np.array([first, last]), cells.flight_days)
    best = BrokenPlane(
        ballistic.copy(),
        0 * ballistic,
        np.nan * share,
        np.nan * outgoing,
        outgoing,
        incoming,
        ballistic,
        peak,
    )

    asking = np.flatnonzero(~(peak <= 1 + 1e-6))
    some = cells[asking]
    place, days = _descend(some, ends, *_start(some, ends, leaving[:, asking], share[asking]))
    outgoing, burn, incoming = _arcs(some, place[:, None], days[None])[:, :, 0]
    total = _end_burns(ends, outgoing, incoming) + length(burn)
    pays = total < np.nan_to_num(ballistic[asking], nan=inf) - _LEAST_SAVING_KM_S
    found = {"total_dv_km_s": total, "dsm_km_s": length(burn), "dsm_days": days, "dsm_position_km": place}
    for name, values in (found | {"outgoing_km_s": outgoing, "incoming_km_s": incoming}).items():
        getattr(best, name)[..., asking[pays]] = values[..., pays]
    return best


def _end_burns(ends: Ends, outgoing: Floats, incoming: Floats) -> Floats:
    return ends.departure_dv_km_s(dot(outgoing, outgoing)) + ends.capture_dv_km_s(dot(incoming, incoming))


def _arcs(cells: Cells, places: Floats, days: Floats) -> Floats:
    """V∞ at launch, the burn, and V∞ at arrival, for several places (3, k, n) and times (k, n) in each cell."""
    flat, count = places.reshape(3, -1), len(days)
    leaving, before = lambert(np.tile(cells.origin[:3], count), flat, days.ravel()).reshape(2, *places.shape)
    rest = (cells.flight_days - days).ravel()
    after, arriving = lambert(flat, np.tile(cells.target[:3], count), rest).reshape(2, *places.shape)
    return np.array([leaving - cells.origin[3:, None], after - before, arriving - cells.target[3:, None]])


def _cost(cells: Cells, ends: Ends, places: Floats, days: Floats) -> Floats:
    outgoing, burn, incoming = _arcs(cells, places, days)
    cost = _end_burns(ends, outgoing, incoming) + np.sqrt(dot(burn, burn) + _SMOOTHING_KM_S**2)
    return np.where(np.isnan(cost), inf, cost)


def _start(cells: Cells, ends: Ends, ballistic_km_s: Floats, peak_share: Floats) -> tuple[Floats, Floats]:
    """The cheapest of some burns: on a flight in the plane of either body's orbit, and at the primer's peak."""
    start, end, flight_days = cells.origin[:3], cells.target[:3], cells.flight_days
    start_pole, end_pole = unit(cross(start, cells.origin[3:])), unit(cross(end, cells.target[3:]))
    leaving = lambert(start, end - dot(end, start_pole) * start_pole, flight_days)[0]
    arriving = lambert(start - dot(start, end_pole) * end_pole, end, flight_days)[1]
    places = [coast(np.vstack([start, ballistic_km_s]), peak_share * flight_days)[:3]]
    for share in _START_SHARES:
        places.append(coast(np.vstack([start, leaving]), share * flight_days)[:3])
        places.append(coast(np.vstack([end, arriving]), (share - 1) * flight_days)[:3])
    days = np.vstack([peak_share * flight_days, np.outer(np.repeat(_START_SHARES, 2), flight_days)])
    place = np.stack(places, axis=1)
    best, each = _cost(cells, ends, place, days).argmin(axis=0), np.arange(len(flight_days))
    return place[:, best, each], days[best, each]


def _descend(cells: Cells, ends: Ends, place: Floats, days: Floats) -> tuple[Floats, Floats]:
    """A change of time carries the burn along the first arc. Otherwise the valley would be narrow and curved."""
    going = np.arange(len(days))
    for _ in range(_MAX_STEPS):
        if not len(going):
            break
        some, here, now = cells[going], place[:, going], days[going]
        flight_days, unit_km = some.flight_days, some.flight_days * DAY_S
        velocity, gravity = lambert(some.origin[:3], here, now)[1], -GM_SUN * here / length(here) ** 3
        seconds = _STENCIL[3, :, None] * unit_km
        carried = here[:, None] + seconds * (velocity[:, None] + seconds / 2 * gravity[:, None])
        costs = _cost(some, ends, carried + _STENCIL[:3, :, None] * unit_km, now + seconds / DAY_S)

        step = _newton_step(costs, now / flight_days)[:, None] * _STRIDES
        times = np.clip(now / flight_days + step[3], *DSM_SHARES) * flight_days
        carried = coast(np.tile(np.vstack([here, velocity]), len(_STRIDES)), (times - now).ravel())
        trials = carried[:3].reshape(3, *times.shape) + step[:3] * unit_km
        savings = costs[0] - _cost(some, ends, trials, times)
        best = savings.argmax(axis=0)
        moves = np.flatnonzero(savings.max(axis=0) > 0)
        place[:, going[moves]], days[going[moves]] = trials[:, best[moves], moves], times[best[moves], moves]
        going = going[savings.max(axis=0) > _TOLERANCE_KM_S]
    return place, days


def _newton_step(costs: Floats, share: Floats) -> Floats:
    """From central differences. A negative curvature counts by its size, so the step always leads down."""
    ahead, behind = np.split(np.nan_to_num(costs[1:] - costs[0], posinf=0, neginf=0), 2)
    slope, bend = (ahead - behind)[:4] / (2 * _STEPS[:, None]), ahead + behind
    hessian, (rows, columns) = np.empty((4, 4, len(share))), _PAIRS
    hessian[range(4), range(4)] = bend[:4]
    hessian[rows, columns] = hessian[columns, rows] = (bend[4:] - bend[rows] - bend[columns]) / 2
    hessian /= np.outer(_STEPS, _STEPS)[..., None]
    is_held = np.where(slope[3] > 0, share - DSM_SHARES[0], DSM_SHARES[1] - share) < 1e-9
    slope[3, is_held] = hessian[3, :3, is_held] = hessian[:3, 3, is_held] = 0
    curvatures, axes = np.linalg.eigh(hessian.T)
    along = (axes * slope.T[..., None]).sum(axis=1) / np.maximum(np.abs(curvatures), 1e-6)
    step = -(axes * along[:, None]).sum(axis=2).T
    return np.asarray(step / np.maximum(np.abs(step / _LONGEST_STEP).max(axis=0), 1))
