"""Lawden's primer vector p on a coasting arc (Lion and Handelsman, 1968). A burn along p pays where |p| > 1.

At the start, p is the slope of the cost against the velocity there; at the end, minus that slope. Between them it obeys
p̈ = G p, with the gravity gradient G, just as a small displacement does. So move both ends of the arc by ε p, and solve
Lambert's problem again: the two arcs are then ε p apart all the way.
"""

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.tours.legs import DSM_SHARES, coast, lambert
from trajcat.models.vectors import length

_EPSILON_KM = 1.0
_SAMPLES_A_TURN = 12


def primer_peak(
    ends_km: Floats, primers: Floats, days: Floats, turns: int = 0, branch: int = 0
) -> tuple[Floats, Floats]:
    """The greatest |p| on each arc, and the share of its time at which that comes. Both ends are given as (2, 3, n)."""
    arcs = [
        np.vstack([start, lambert(start, end, days, turns, branch)[0]])
        for start, end in (ends_km, ends_km + _EPSILON_KM * primers)
    ]
    shares = np.linspace(0, 1, _SAMPLES_A_TURN * (turns + 1) + 1)
    times = np.outer(shares, days).ravel()
    own, moved = (coast(np.tile(arc, len(shares)), times)[:3] for arc in arcs)
    sizes = length(moved - own).reshape(len(shares), -1) / _EPSILON_KM

    # A parabola through the greatest sample and its neighbours.
    middle = np.clip(sizes.argmax(axis=0), 1, len(shares) - 2)
    before, at, after = (sizes[middle + k, np.arange(len(days))] for k in (-1, 0, 1))
    slope, curvature = (after - before) / 2, after - 2 * at + before
    offset = np.clip(-slope / np.minimum(curvature, -1e-12), -1, 1)
    peak = at + offset * (slope + offset * curvature / 2)
    return peak, np.clip((middle + offset) * shares[1], *DSM_SHARES)
