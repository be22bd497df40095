"""Broken-plane transfers: one burn in deep space, which bridges the ridge of cost at a transfer angle of 180°.

If the primer vector stays within 1, the ballistic arc is best. Otherwise `newton` places a burn. Every cell is solved
by itself, so none depends on its neighbours.
"""

from dataclasses import dataclass
from itertools import product
from math import inf

import numpy as np

from trajcat.models.arrays import Batch, Floats, Ints, Spread, blocks, in_turn
from trajcat.models.tours.broken_plane.cost import CellStates, costs_km_s
from trajcat.models.tours.broken_plane.newton import descend
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.routes.primer import primer_peak
from trajcat.models.tours.routes.two_body import POLE, coast, lambert
from trajcat.models.vectors import bearing_deg, cross, dot, length, unit

_BLOCK_CELLS = 10_000
_START_SHARES = (0.3, 0.5, 0.7)
_HOHMANN_SHARES = (0.7, 1.0, 1.3, 1.7)
_LONG_SWEEP_DEG = 210.0
_LEAST_SAVING_KM_S = 1e-5

Starts = list[tuple[Floats, Floats]]  # places, and days after launch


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


def broken_plane(cells: CellStates, ends: Ends, spread: Spread = in_turn) -> BrokenPlane:
    """Transfers of less than one turn. The total counts the departure, the burn, and the capture if there is one."""
    parts = blocks(len(cells.flight_days), _BLOCK_CELLS)
    return BrokenPlane.joined(spread(lambda at: _solve(cells[np.arange(at.start, at.stop)], ends), parts))


@np.errstate(invalid="ignore", divide="ignore")  # a cell with no arc is NaN, and loses every comparison
def _solve(cells: CellStates, ends: Ends) -> BrokenPlane:
    places = np.array([cells.origin[:3], cells.target[:3]])
    leaving, arriving = lambert(cells.origin[:3], cells.target[:3], cells.flight_days)
    outgoing, incoming = leaving - cells.origin[3:], arriving - cells.target[3:]
    # The slope of √(V∞² + escape²) against V∞ is V∞ over that root.
    first = outgoing / np.sqrt(dot(outgoing, outgoing) + ends.parking.escape_km2_s2)
    capture_km2_s2 = ends.capture.escape_km2_s2 if ends.capture else inf
    last = -incoming / np.sqrt(dot(incoming, incoming) + capture_km2_s2)
    peak, share = primer_peak(places, np.array([first, last]), cells.flight_days)
    ballistic = _end_burns(ends, outgoing, incoming)
    best = BrokenPlane(
        total_dv_km_s=ballistic.copy(),
        dsm_km_s=0 * ballistic,
        dsm_days=np.nan * share,
        dsm_position_km=np.nan * outgoing,
        outgoing_km_s=outgoing,
        incoming_km_s=incoming,
        ballistic_dv_km_s=ballistic,
        primer_peak=peak,
    )

    asking = np.flatnonzero(~(peak <= 1 + 1e-6))
    some, no_burn_km_s = cells[asking], np.nan_to_num(ballistic[asking], nan=inf)
    place, days = _best_burn(some, ends, outgoing[:, asking], share[asking], no_burn_km_s)
    leaving, before = lambert(some.origin[:3], place, days)
    after, arriving = lambert(place, some.target[:3], some.flight_days - days)
    outgoing, incoming = leaving - some.origin[3:], arriving - some.target[3:]
    dsm_km_s = length(after - before)
    total = _end_burns(ends, outgoing, incoming) + dsm_km_s
    pays = total < no_burn_km_s - _LEAST_SAVING_KM_S
    found = {"total_dv_km_s": total, "dsm_km_s": dsm_km_s, "dsm_days": days, "dsm_position_km": place}
    for name, values in (found | {"outgoing_km_s": outgoing, "incoming_km_s": incoming}).items():
        getattr(best, name)[..., asking[pays]] = values[..., pays]
    return best


def _end_burns(ends: Ends, outgoing: Floats, incoming: Floats) -> Floats:
    return ends.departure_dv_km_s(dot(outgoing, outgoing)) + ends.capture_dv_km_s(dot(incoming, incoming))


def _best_burn(
    cells: CellStates, ends: Ends, outgoing: Floats, peak_share: Floats, no_burn_km_s: Floats
) -> tuple[Floats, Floats]:
    """Given the ballistic arc's excess velocity, the time of its primer's peak, and its cost."""
    starts = [_on_arc(cells, outgoing, peak_share), *_plane_changes(cells)]
    least, place, days = _from_cheapest(cells, ends, starts)

    def start_again(which: Ints, starts: Starts) -> None:
        other, other_place, other_days = _from_cheapest(cells[which], ends, starts)
        is_lower = other < least[which]
        at = which[is_lower]
        least[at], place[:, at], days[at] = other[is_lower], other_place[:, is_lower], other_days[is_lower]

    # Flights of most of a turn have other valleys too.
    start, end = unit(cells.origin[:3]), unit(cells.target[:3])
    sweep_deg = bearing_deg(dot(np.array(POLE)[:, None], cross(start, end)), dot(start, end))
    long = np.flatnonzero((sweep_deg > _LONG_SWEEP_DEG) | (least == inf))
    start_again(long, _tangents(cells[long]))
    # The primer says that a burn pays, but the search may stall at a peak close to the Sun.
    for share in _START_SHARES:
        stalled = np.flatnonzero(least > no_burn_km_s)
        start_again(stalled, [_on_arc(cells[stalled], outgoing[:, stalled], share)])
    return place, days


def _on_arc(cells: CellStates, outgoing: Floats, share: Floats | float) -> tuple[Floats, Floats]:
    """A burn of no size."""
    days = share * cells.flight_days
    return coast(cells.origin, days, outgoing)[:3], days


def _from_cheapest(cells: CellStates, ends: Ends, starts: Starts) -> tuple[Floats, Floats, Floats]:
    places, days = (np.stack(each, axis=-2) for each in zip(*starts, strict=True))
    costs = costs_km_s(cells, ends, places, days)
    best = costs.argmin(axis=0), np.arange(days.shape[1])
    return descend(cells, ends, costs[best], places[:, *best], days[best])


def _plane_changes(cells: CellStates) -> Starts:
    """Burns on a flight in the plane of either body's orbit, to the other body's projection on that plane."""
    start, end, flight_days = cells.origin[:3], cells.target[:3], cells.flight_days
    start_pole, end_pole = unit(cross(start, cells.origin[3:])), unit(cross(end, cells.target[3:]))
    leaving = np.vstack([start, lambert(start, end - dot(end, start_pole) * start_pole, flight_days)[0]])
    arriving = np.vstack([end, lambert(start - dot(start, end_pole) * end_pole, end, flight_days)[1]])
    return [
        (coast(state, (share - own_share) * flight_days)[:3], share * flight_days)
        for share, (own_share, state) in product(_START_SHARES, enumerate((leaving, arriving)))
    ]


def _tangents(cells: CellStates) -> Starts:
    """Burns on flights that leave or reach a body along its own path, with about the V∞ of Hohmann's transfer."""
    bodies, starts = (cells.origin, cells.target), []
    radii = [length(body[:3]) for body in bodies]
    for own_share, body in enumerate(bodies):
        hohmann_km_s = (np.sqrt(2 * radii[1 - own_share] / (radii[0] + radii[1])) - 1) * body[3:]
        for share, size in product(_START_SHARES, _HOHMANN_SHARES):
            flown = coast(body, (share - own_share) * cells.flight_days, size * hohmann_km_s)
            starts.append((flown[:3], share * cells.flight_days))
    return starts
