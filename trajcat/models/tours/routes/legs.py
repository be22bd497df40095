"""A leg, from one body to the next.

A route is an array of legs. Several routes lie end to end in one array, and `is_last` tells where each ends.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from math import nan
from typing import Any

import numpy as np

from trajcat.models.arrays import Bools, Dates, Floats, Ints, Records, Spread, in_turn
from trajcat.models.constants import DAY_S
from trajcat.models.time import J2000
from trajcat.models.tours.mission import Mission
from trajcat.models.tours.routes.two_body import least_sun_distances_km

# The kinds of leg: one Lambert arc; a resonant return with the same V∞; two arcs with a burn between them; and a
# stay with a small body.
BALLISTIC, RESONANT, WITH_DSM, STAY = range(4)
DSM_SHARES = (0.02, 0.98)  # the part of a leg's time in which its burn may lie
LEG = np.dtype(
    [
        ("start_day", float),  # from J2000
        ("end_day", float),
        ("outgoing", float, 3),  # the excess velocity at the start, km/s
        ("incoming", float, 3),  # and at the end
        ("dsm_day", float),
        ("dsm_km_s", float),
        ("start_node", np.int32),  # on a lattice, the number of the body and date
        ("end_node", np.int32),
        ("origin", np.int8),  # a place in the mission's stops
        ("target", np.int8),
        ("kind", np.int8),
        ("turns", np.int8),
        ("branch", np.int8),
        ("is_last", bool),
        ("quarter", np.int8),  # on a lattice, the crank of a return, in right angles
        ("needs_launch", bool),  # on a lattice, whether it may follow no flyby
    ],
    align=True,
)
_DAY_MS = 1000 * DAY_S


def new_legs(count: int, **fields: Any) -> Records:
    """Vectors are given as (3, n)."""
    legs = np.zeros(count, LEG)
    for name, values in ({"dsm_day": nan} | fields).items():
        legs[name] = np.transpose(values)
    return legs


def joined(parts: Iterable[Records], dtype: np.dtype[np.void] = LEG, spread: Spread = in_turn) -> Records:
    """As bytes, since NumPy would copy records field by field."""
    raw = [part.view((np.void, dtype.itemsize)) for part in parts]
    firsts = [0, *accumulate(map(len, raw))]
    whole = np.empty(firsts[-1], (np.void, dtype.itemsize))
    spread(lambda k: np.copyto(whole[firsts[k] : firsts[k + 1]], raw[k]), range(len(raw)))
    return whole.view(dtype)


def route_numbers(routes: Records) -> Ints:
    """The route that each leg is part of, from 0."""
    return np.asarray(np.cumsum(routes["is_last"]) - routes["is_last"])


def arc_codes(legs: Records) -> Ints:
    """A number for each kind, count of turns, branch and quarter."""
    return np.asarray(
        ((legs["turns"].astype(int) * 4 + legs["kind"]) * 3 + legs["branch"]) * 4 + legs["quarter"]
    )


def each_arc(legs: Records) -> Iterator[tuple[int, int, Bools]]:
    """The turns and branch of each sort of Lambert arc among the legs, and which legs are of it."""
    is_arc = legs["kind"] == BALLISTIC
    for turns, branch in sorted(set(legs[["turns", "branch"]][is_arc].tolist())):
        yield turns, branch, is_arc & (legs["turns"] == turns) & (legs["branch"] == branch)


def dates_of(days: Floats) -> Dates:
    """To the millisecond, which a count of days holds exactly in any century."""
    return np.asarray(J2000 + np.rint(days * _DAY_MS).astype(np.int64).astype("timedelta64[ms]"))


def whole_milliseconds(days: Floats) -> Floats:
    return np.asarray(np.rint(days * _DAY_MS) / _DAY_MS)


def end_states(mission: Mission, legs: Records) -> tuple[Floats, Floats]:
    """The states of the bodies that the legs leave, and of those that they reach."""
    start, end = np.empty((2, 6, len(legs)))
    for states, bodies, days in (
        (start, legs["origin"], legs["start_day"]),
        (end, legs["target"], legs["end_day"]),
    ):
        for body in np.unique(bodies):
            states[:, bodies == body] = mission.stops[body].states(days[bodies == body])
    return start, end


def sun_distances_km(legs: Records, start: Floats, end: Floats) -> Floats:
    """The least on each leg, between these states of its bodies. The coast after a burn is flown back from its end."""
    has_dsm = legs["kind"] == WITH_DSM
    leaving, back = start.copy(), end[:, has_dsm]
    leaving[3:] += legs["outgoing"].T
    back[3:] = -(back[3:] + legs["incoming"][has_dsm].T)
    days = np.where(has_dsm, legs["dsm_day"], legs["end_day"]) - legs["start_day"]
    least_km = least_sun_distances_km(leaving, days)
    after_km = least_sun_distances_km(back, (legs["end_day"] - legs["dsm_day"])[has_dsm])
    least_km[has_dsm] = np.minimum(least_km[has_dsm], after_km)
    return least_km
