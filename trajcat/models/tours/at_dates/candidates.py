"""The legs that could join bodies at given dates, and the cheapest chain of them, by dynamic programming.

A flyby that cannot be flown costs a penalty. So some chain always comes out: a start for the optimiser, or the one
whose fault a refusal names.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from math import pi
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records, first_of_each
from trajcat.models.kernel import solve
from trajcat.models.tours.mission import LEAST_VINF_KM_S, Mission
from trajcat.models.tours.polish.model import Tracks
from trajcat.models.tours.reasons import NoArc
from trajcat.models.tours.routes.flybys import flybys_of
from trajcat.models.tours.routes.legs import RESONANT, STAY, WITH_DSM, joined, new_legs
from trajcat.models.tours.routes.resonance import on_cone
from trajcat.models.tours.routes.two_body import coast, lambert, period_days
from trajcat.models.vectors import dot, length

_MOST_TURNS = 20
_RESONANCE_TURNS = 0.005  # how far from whole turns the planet may be at a resonant return: 1.8°
_CRANKS_RAD = np.radians(np.arange(0, 360, 2.0))
_FREE_SPEEDS_KM_S, _FREE_CRANKS_RAD = np.arange(1, 30, 0.25), _CRANKS_RAD[::5]
_FREE_KM_S = 0.005  # what a burn before a return must save
_LAUNCH_SPEEDS_KM_S, _LAUNCH_DIRECTIONS = np.arange(1, 12, 0.25), 300
_FLYBY_DIRECTIONS, _SHOT_PARENTS, _RETURN_PARENTS, _KEPT = 1500, 16, 40, 1000
_SPEED_BIN_KM_S = 0.25


class Seed(Enum):
    """How a leg with a burn starts."""

    ARC = auto()  # as a leg without one
    SHOT = auto()  # the best of many coasts, each closed by a Lambert arc


class Penalty(NamedTuple):
    """For a flyby that cannot be flown."""

    each_km_s: float
    weight: float  # of the burn that would mend it


STRICT, LENIENT, TO_OPTIMISE = Penalty(1000.0, 100.0), Penalty(0.2, 2.0), Penalty(0.0, 1.5)


@dataclass(frozen=True)
class Course:
    mission: Mission
    bodies: list[int]
    days: Floats
    states: Floats
    revolutions: int | None  # None for as many as fit
    stays: Collection[int] = ()  # the legs on which the probe stays with its body

    @property
    def states_on(self) -> Tracks:
        """Of the stops on their own days, with no more reading of the ephemeris. One track serves every body."""
        return Tracks(self.days, np.array([self.states] * len(self.mission.stops)))

    def legs(self, k: int, outgoing: Floats, incoming: Floats, **fields: object) -> Records:
        fields |= {"origin": self.bodies[k], "start_day": self.days[k], "is_last": k + 2 == len(self.bodies)}
        fields |= {"target": self.bodies[k + 1], "end_day": self.days[k + 1]}
        return new_legs(outgoing.shape[1], outgoing=outgoing, incoming=incoming, **fields)

    def most_turns(self, k: int) -> int:
        """No ellipse through both ends of a leg is smaller than half the distance of the farther from the Sun."""
        if self.revolutions is not None:
            return self.revolutions
        least_days = period_days(length(self.states[:3, k : k + 2]).max(keepdims=True) / 2).item()
        return min(int((self.days[k + 1] - self.days[k]) / least_days), _MOST_TURNS)


def cheapest_route(
    course: Course, penalty: Penalty, dsm_days: Mapping[int, float], seed: Seed = Seed.ARC
) -> Records:
    """The legs named in `dsm_days` have a burn on that day."""
    ends, steps = course.mission.ends, list[tuple[Records, Ints]]()
    before, costs = new_legs(1), np.zeros(1)
    for k in range(len(course.bodies) - 1):
        if k in dsm_days and seed == Seed.SHOT:
            some = _cheapest_of_each_speed(before, _SHOT_PARENTS)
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
            costs += flyby_costs_km_s(course.mission, before.take(parents), legs, penalty)
        else:
            costs += ends.departure_dv_km_s(dot(outgoing, outgoing))
        order = np.argsort(costs, kind="stable")
        kept = order[first_of_each(choice[order])]  # each choice with its best parent
        before, costs = legs.take(kept), costs[kept]
        steps.append((before, parents[kept]))

    route, best = [], 0
    for legs, parents in reversed(steps):
        route.append(legs[best : best + 1])
        best = parents[best]
    return joined(reversed(route))


def flyby_costs_km_s(mission: Mission, arriving: Records, leaving: Records, penalty: Penalty) -> Floats:
    burns_km_s, lacking_km_s = burns_and_shortfalls_km_s(mission, arriving, leaving)
    return np.asarray(burns_km_s + penalty.weight * lacking_km_s + penalty.each_km_s * (lacking_km_s > 0))


def burns_and_shortfalls_km_s(mission: Mission, arriving: Records, leaving: Records) -> tuple[Floats, Floats]:
    """Each flyby's own burn; and about the burn that would mend it, if it is too low or too slow."""
    flybys = flybys_of(mission, arriving, leaving)
    slowest_km_s = np.minimum(length(arriving["incoming"].T), length(leaving["outgoing"].T))
    too_slow_km_s = np.maximum(LEAST_VINF_KM_S - slowest_km_s, 0) * (mission.gm[leaving["origin"]] > 0)
    return flybys.burn_km_s, np.asarray(np.maximum(flybys.excess_rad, 0) * slowest_km_s + too_slow_km_s)


def _cheapest_of_each_speed(legs: Records, count: int) -> Ints:
    """Which speed suits the legs to come is not yet known."""
    return first_of_each(length(legs["incoming"].T) // _SPEED_BIN_KM_S)[:count]


def _arcs_and_returns(course: Course, k: int, before: Records) -> tuple[Records, Ints, Ints]:
    """Each possible leg after each leg before it; the number of that one; and a number that equal legs share."""
    arcs = [course.legs(k, *np.zeros((2, 3, 1)), kind=STAY)] if k in course.stays else _arcs(course, k)
    choice, parent = (each.ravel() for each in np.indices((len(arcs), len(before))))
    parts = [(joined(arcs).take(choice), parent, choice)]

    planet_turns = (course.days[k + 1] - course.days[k]) / course.mission.stops[course.bodies[k]].period_days
    if (
        course.bodies[k] == course.bodies[k + 1]
        and planet_turns > 0.5
        and abs(planet_turns - round(planet_turns)) < _RESONANCE_TURNS
    ):
        if k:  # with no burn at the flyby before it
            crank, parent = (each.ravel() for each in np.indices((len(_CRANKS_RAD), min(len(before), _KEPT))))
            parts += _returns(
                course, k, length(before["incoming"][parent].T), _CRANKS_RAD[crank], parent, 0.0
            )
        # Or at a speed of its own: one that the next leg leaves with, or any.
        following = _arcs(course, k + 1) if k + 2 < len(course.bodies) else []
        speeds = np.append(length(joined(following)["outgoing"].T), _FREE_SPEEDS_KM_S)
        some = np.union1d(
            np.arange(min(len(before), _RETURN_PARENTS)), _cheapest_of_each_speed(before, _RETURN_PARENTS)
        )
        speed, crank, parent = (each.ravel() for each in np.meshgrid(speeds, _FREE_CRANKS_RAD, some))
        parts += _returns(course, k, speed, crank, parent, _FREE_KM_S)
    legs, parents, choices = zip(*parts, strict=True)
    firsts = np.cumsum([0, *(each.max(initial=0) + 1 for each in choices)])
    return joined(legs), np.concatenate(parents), np.concatenate([*map(np.add, choices, firsts)])


def _arcs(course: Course, k: int) -> list[Records]:
    start, end, days = course.states[:, [k]], course.states[:, [k + 1]], np.diff(course.days)[[k]]
    arcs = []
    for turns, branch in solve.arcs(course.most_turns(k)):
        leaving, arriving = lambert(start[:3], end[:3], days, turns, branch)
        if np.isfinite(leaving).all():
            arcs.append(course.legs(k, leaving - start[3:], arriving - end[3:], turns=turns, branch=branch))
    return arcs


def _returns(
    course: Course, k: int, vinf_km_s: Floats, cranks_rad: Floats, parents: Ints, price_km_s: float
) -> list[tuple[Records, Ints, Ints]]:
    """As `_arcs_and_returns`, for each number of turns."""
    choices = np.unique(vinf_km_s.round(9) + 1j * cranks_rad, return_inverse=True)[1]
    parts = []
    for turns in range(1, course.most_turns(k) + 2):
        excess = on_cone(
            course.states[:, [k]], (course.days[k + 1] - course.days[k]) / turns, vinf_km_s, cranks_rad
        )
        exists = np.isfinite(excess[0])
        legs = course.legs(
            k, excess[:, exists], excess[:, exists], kind=RESONANT, turns=turns, dsm_km_s=price_km_s
        )
        parts.append((legs, parents[exists], choices[exists]))
    return parts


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
    for turns, branch in solve.arcs(course.most_turns(k)):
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
