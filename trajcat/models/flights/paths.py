"""A coast under the forces, from one state to a later or an earlier time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from trajcat.models.arrays import Floats, Records
from trajcat.models.flights import integrator
from trajcat.models.flights.forces import STATE, STATE_AND_VARIATIONS, Forces
from trajcat.models.flights.masses import MASSES, Mass
from trajcat.models.flights.reasons import Unflyable
from trajcat.models.vectors import dot, length

TOLERANCE = 1e-13  # of each step, as a share of the distance and the speed
_MOST_STEPS = 20_000  # Mars takes about a hundred
_UNVARIED = np.eye(STATE).ravel()


class State(NamedTuple):
    seconds: float  # of the solar system
    centre: Mass
    vector: Floats  # the position in km and the velocity in km/s, both about the centre


@dataclass(frozen=True, eq=False)
class Path:
    forces: Forces
    steps: Records
    transition: Floats  # ∂(end)/∂(start), 6 by 6; NaN unless it was asked for

    @property
    def seconds(self) -> Floats:
        """The times of the steps, in the order flown."""
        return self.steps["seconds"]

    def states(self, seconds: Floats, centre: Mass) -> Floats:
        """Of shape (6, n), at times on the path or within a step of its ends."""
        way = 1 if self.seconds[-1] >= self.seconds[0] else -1
        before = np.maximum(np.searchsorted(way * self.seconds, way * seconds, "right") - 1, 0)
        states = np.empty((len(seconds), STATE))
        series, times = self.forces.system.series, np.array(seconds, float)
        integrator.sample(
            series, self.forces.probe(), self.steps[before], times, MASSES.index(centre), states
        )
        return states.T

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


def coast(
    forces: Forces, start: State, end_s: float, is_varied: bool = False, tolerance: float = TOLERANCE
) -> Path:
    """Integrate, with the variational equations if `is_varied`."""
    system = forces.system
    if not (0 <= start.seconds <= system.span_s and 0 <= end_s <= system.span_s):
        raise Unflyable
    probe, steps = forces.probe(), np.empty(_MOST_STEPS, integrator.STEP)
    probe["centre"], probe["size"] = MASSES.index(start.centre), STATE_AND_VARIATIONS if is_varied else STATE
    numbers = probe["state"][0]
    numbers[:STATE], numbers[STATE:] = start.vector, _UNVARIED if is_varied else np.nan
    count = integrator.integrate(system.series, probe, float(start.seconds), float(end_s), tolerance, steps)
    if not count:
        raise Unflyable
    return Path(forces, steps[:count].copy(), numbers[STATE:].reshape(STATE, STATE).T)
