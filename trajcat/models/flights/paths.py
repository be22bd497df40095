"""A coast under the forces, from one state to a later or an earlier time."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.flights.reasons import Unflyable
from trajcat.models.nbody.forces import VECTORS, Forces
from trajcat.models.nbody.integrator import STEP, integrate
from trajcat.models.nbody.masses import EARTH, MASSES, MOON, SUN, Mass
from trajcat.models.vectors import dot, length

TOLERANCE = 1e-13  # of each step, as a share of the distance and the speed
_MOST_STEPS = 20_000  # Mars takes about 300
_UNVARIED = np.eye(6).reshape(-1, 3)


class State(NamedTuple):
    seconds: float  # of the solar system
    centre: Mass
    vector: Floats  # the position in km and the velocity in km/s, both about the centre


@dataclass(frozen=True, eq=False)
class Coast:
    forces: Forces
    steps: Records = field(repr=False)
    transition: Floats = field(repr=False)  # ∂(end)/∂(start), 6 by 6; NaN unless it was asked for

    @cached_property
    def seconds(self) -> Floats:
        """The times of the steps, in the order flown."""
        return self.steps["seconds"].copy()

    @property
    def nearby(self) -> list[Mass]:
        """The Sun, each planet whose sphere of influence it enters, and the Moon with the Earth."""
        centres = {SUN, *(MASSES[lane] for lane in np.unique(self.steps["centre"]))}
        return [mass for mass in MASSES if (EARTH if mass == MOON else mass) in centres]

    def states(self, seconds: Floats, centre: Mass) -> Floats:
        """Of shape (6, n), at times on the path or within a step of its ends."""
        way = 1 if self.seconds[-1] >= self.seconds[0] else -1
        before = np.maximum(np.searchsorted(way * self.seconds, way * seconds, "right") - 1, 0)
        # No step is longer than one that has passed already, so any error will do.
        return _integrate(self.forces, self.forces.probe(), np.inf, self.steps, before, seconds, centre)[0]

    def state(self, seconds: float, centre: Mass) -> State:
        return State(seconds, centre, self.states(np.array([seconds]), centre)[:, 0])

    def start_rate(self, centre: Mass) -> Floats:
        """The rate of change of the first state, by a central difference."""
        times = self.seconds[0] + np.array([-0.01, 0.01])
        return np.asarray(np.diff(self.states(times, centre))[:, 0] / np.diff(times))

    def periapsis(self, mass: Mass, near_s: float) -> State | None:
        """The least distance from a mass that is nearest to a time, where r·v turns positive. For a forward path."""
        states = self.states(self.seconds, mass)
        is_receding = dot(states[:3], states[3:]) > 0
        turns = np.flatnonzero(~is_receding[:-1] & is_receding[1:])
        if not len(turns):
            return None
        step = turns[np.abs(self.seconds[turns] - near_s).argmin()]

        def recession(seconds: float) -> float:
            vector = self.state(seconds, mass).vector
            return float(vector[:3] @ vector[3:])

        return self.state(brentq(recession, self.seconds[step], self.seconds[step + 1], xtol=1e-7), mass)

    def closest(self, mass: Mass, within_km: float = np.inf) -> State:
        """The least distance from a mass on a forward path. Beyond `within_km`, it is only that of the steps."""
        states = self.states(self.seconds, mass)
        step = length(states[:3]).argmin()
        found = [State(self.seconds[step], mass, states[:, step])]
        if length(states[:3, step]) < within_km and (turn := self.periapsis(mass, self.seconds[step])):
            found.append(turn)
        return min(found, key=lambda state: float(length(state.vector[:3])))


def coast(forces: Forces, start: State, end_s: float, is_varied: bool = False) -> Coast:
    """Integrate, with the variational equations if `is_varied`."""
    if not (0 <= start.seconds <= forces.system.span_s and 0 <= end_s <= forces.system.span_s):
        raise Unflyable
    lane, probe = MASSES.index(start.centre), forces.probe()
    velocity_km_s = start.vector[3:] + forces.system.states(start.seconds)[3:, lane]
    first = np.array([(start.seconds, lane, [start.vector[:3], velocity_km_s], 0.0)], STEP)
    variations = probe["state"][0, 2:]
    probe["size"], variations[:] = (VECTORS, _UNVARIED) if is_varied else (2, np.nan)
    _, steps = _integrate(
        forces, probe, TOLERANCE, first, np.zeros(1, np.int64), np.array([end_s]), start.centre
    )
    return Coast(forces, steps.copy(), variations.reshape(6, 6).T)


def _integrate(
    forces: Forces,
    probe: Records,
    tolerance: float,
    starts: Records,
    which: Ints,
    ends_s: Floats,
    centre: Mass,
) -> tuple[Floats, Records]:
    """The states at the ends, (6, n), and the steps to the last of them."""
    ends, steps, lane = np.empty((len(which), 2, 3)), np.empty(_MOST_STEPS, STEP), MASSES.index(centre)
    count = integrate(
        forces.system.series, probe, tolerance, starts, which, np.array(ends_s, float), lane, ends, steps
    )
    if count < 0:
        raise Unflyable
    return ends.reshape(-1, 6).T, steps[:count]
