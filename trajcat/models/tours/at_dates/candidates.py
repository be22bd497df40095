"""The legs that could join bodies at given dates, and the cheapest chain of them, by dynamic programming.

A flyby that cannot be flown costs a large penalty. So some chain always comes out: a start for the optimiser, or the
one whose fault a refusal names.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from math import pi

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records, first_of_each
from trajcat.models.kernel import solve
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.tours.polish.cost_and_constraints import Tracks
from trajcat.models.tours.reasons import NoArc
from trajcat.models.tours.routes.flybys import flybys_of
from trajcat.models.tours.routes.legs import RESONANT, WITH_DSM, joined, new_legs
from trajcat.models.tours.routes.resonance import on_cone
from trajcat.models.tours.routes.two_body import coast, lambert
from trajcat.models.vectors import dot, length

_PENALTY_KM_S = 1000.0  # for each radian of turn too much, or km/s of V∞ too little
_START_PENALTY_KM_S = 10.0  # where the optimiser can still mend it
_RESONANCE_TURNS = 0.005  # how far from whole turns the planet may be at a resonant return: 1.8°
_CRANKS_RAD = np.radians(np.arange(0, 360, 2.0))
_LAUNCH_SPEEDS_KM_S, _LAUNCH_DIRECTIONS = np.arange(1, 12, 0.25), 300
_FLYBY_DIRECTIONS, _SHOT_PARENTS, _KEPT = 1500, 16, 1000
_SPEED_BIN_KM_S = 0.25


class Seed(Enum):
    """How a leg with a burn starts."""

    ARC = auto()  # as a leg without one
    SHOT = auto()  # the best of many coasts, each closed by a Lambert arc


@dataclass(frozen=True)
class Course:
    mission: Mission
    bodies: list[int]
    days: Floats
    states: Floats
    revolutions: int

    @property
    def states_on(self) -> Tracks:
        """Of the stops on their own days, with no more reading of the ephemeris. One track serves every body."""
        return Tracks(self.days, np.array([self.states] * len(self.mission.stops)))

    def legs(self, k: int, outgoing: Floats, incoming: Floats, **fields: object) -> Records:
        fields |= {"origin": self.bodies[k], "start_day": self.days[k], "is_last": k + 2 == len(self.bodies)}
        fields |= {"target": self.bodies[k + 1], "end_day": self.days[k + 1]}
        return new_legs(outgoing.shape[1], outgoing=outgoing, incoming=incoming, **fields)


def cheapest_route(course: Course, dsm_days: Mapping[int, float], seed: Seed) -> Records:
    """The legs named in `dsm_days` have a burn on that day."""
    ends, penalty = course.mission.ends, _START_PENALTY_KM_S if dsm_days else _PENALTY_KM_S
    steps: list[tuple[Records, Ints]] = []
    before, costs = new_legs(1), np.zeros(1)
    for k in range(len(course.bodies) - 1):
        if k in dsm_days and seed == Seed.SHOT:
            # Which speed suits the legs to come is not yet known, so the cheapest of each speed goes on.
            speeds = length(before["incoming"].T) // _SPEED_BIN_KM_S
            some = first_of_each(speeds)[:_SHOT_PARENTS]
            legs, parents = _shots(course, k, dsm_days[k], before[some])
            parents, choice = some[parents], np.arange(len(legs))
        else:
            legs, parents, choice = _arcs_and_returns(course, k, before)
            if k in dsm_days:
                legs["kind"], legs["dsm_day"] = WITH_DSM, dsm_days[k]
        if not len(legs):
            raise NoArc(k)

        outgoing, incoming = legs["outgoing"].T, legs["incoming"].T
        capture_km_s = legs["is_last"] * ends.capture_dv_km_s(dot(incoming, incoming))
        costs = costs[parents] + legs["dsm_km_s"] + capture_km_s
        if k:
            flybys = flybys_of(course.mission, before[parents], legs)
            slowest = np.minimum(length(outgoing), length(before["incoming"][parents].T))
            faults = np.maximum(flybys.excess_rad, 0) + np.maximum(LEAST_VINF_KM_S - slowest, 0)
            costs += flybys.burn_km_s + penalty * (faults + (faults > 0) * (not dsm_days))
        else:
            costs += ends.departure_dv_km_s(dot(outgoing, outgoing))
        order = np.argsort(costs, kind="stable")
        kept = order[first_of_each(choice[order])]  # each choice with its best parent
        before, costs = legs[kept], costs[kept]
        steps.append((before, parents[kept]))

    route, best = [], 0
    for legs, parents in reversed(steps):
        route.append(legs[best : best + 1])
        best = parents[best]
    return joined(reversed(route))


def _arcs_and_returns(course: Course, k: int, before: Records) -> tuple[Records, Ints, Ints]:
    """Each possible leg after each leg before it; the number of that one; and a number that equal legs share."""
    start, end, days = course.states[:, [k]], course.states[:, [k + 1]], np.diff(course.days)[[k]]
    arcs = []
    for turns, branch in solve.arcs(course.revolutions):
        leaving, arriving = lambert(start[:3], end[:3], days, turns, branch)
        if np.isfinite(leaving).all():
            arcs.append(course.legs(k, leaving - start[3:], arriving - end[3:], turns=turns, branch=branch))
    choice, parent = (each.ravel() for each in np.indices((len(arcs), len(before))))
    legs, parents, choices = [joined(arcs)[choice]], [parent], [choice]

    planet_turns = days.item() / course.mission.stops[course.bodies[k]].period_days
    is_between_flybys = 0 < k < len(course.bodies) - 2 and course.bodies[k] == course.bodies[k + 1]
    is_resonant = planet_turns > 0.5 and abs(planet_turns - round(planet_turns)) < _RESONANCE_TURNS
    if is_between_flybys and is_resonant:
        crank, parent = (each.ravel() for each in np.indices((len(_CRANKS_RAD), min(len(before), _KEPT))))
        vinf_km_s = length(before["incoming"][parent].T)
        speed = np.unique(vinf_km_s.round(9), return_inverse=True)[1]
        for turns in range(1, course.revolutions + 2):
            excess = on_cone(start, days / turns, vinf_km_s, _CRANKS_RAD[crank])
            exists = np.isfinite(excess[0])
            legs.append(course.legs(k, excess[:, exists], excess[:, exists], kind=RESONANT, turns=turns))
            parents.append(parent[exists])
            choices.append((len(arcs) + (turns * _KEPT + speed) * len(_CRANKS_RAD) + crank)[exists])
    return joined(legs), np.concatenate(parents), np.concatenate(choices)


def _shots(course: Course, k: int, dsm_day: float, before: Records) -> tuple[Records, Ints]:
    """Coast in every direction, at the speed of each leg before, or at each of many speeds from the launch."""
    speeds = length(before["incoming"].T) if k else _LAUNCH_SPEEDS_KM_S
    directions = _even_directions(_FLYBY_DIRECTIONS if k else _LAUNCH_DIRECTIONS)
    outgoing = (directions[:, None] * speeds[:, None]).reshape(3, -1)
    parent = np.repeat(np.arange(len(speeds)) * (k > 0), directions.shape[1])
    each = np.ones(len(parent))
    start, end = course.states[:, [k]], course.states[:, [k + 1]]
    there = coast(start * each, (dsm_day - course.days[k]) * each, outgoing)
    legs, parents = [], []
    for turns, branch in solve.arcs(course.revolutions):
        leaving, arriving = lambert(there[:3], end[:3], (course.days[k + 1] - dsm_day) * each, turns, branch)
        burn = length(leaving - there[3:])
        kept = np.argsort(burn)[: min(np.count_nonzero(np.isfinite(burn)), 4 * _KEPT)]
        fields = {"kind": WITH_DSM, "dsm_day": dsm_day, "dsm_km_s": burn[kept]}
        legs.append(course.legs(k, outgoing[:, kept], arriving[:, kept] - end[3:], **fields))
        parents.append(parent[kept])
    return joined(legs), np.concatenate(parents)


def _even_directions(count: int) -> Floats:
    """A Fibonacci spiral on the sphere."""
    z, longitude = (2 * np.arange(count) + 1) / count - 1, np.arange(count) * pi * (3 - 5**0.5)
    return np.array([np.sqrt(1 - z**2) * np.cos(longitude), np.sqrt(1 - z**2) * np.sin(longitude), z])
