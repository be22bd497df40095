"""From a guess to an answer, where shooting alone is not enough: near the Moon, and at a limit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import sqrt

from trajcat.models.constants import DAY_S
from trajcat.models.flights.forward import start_of
from trajcat.models.flights.liftoffs import FromSite
from trajcat.models.flights.nodes import Flyby, Node
from trajcat.models.flights.paths import coast
from trajcat.models.flights.reasons import FlightFailure, Unconverged, Unflyable
from trajcat.models.flights.shooting import Solution, shoot
from trajcat.models.moons import EARTHS_MOON
from trajcat.models.nbody.forces import Forces
from trajcat.models.nbody.masses import MOON
from trajcat.models.vectors import length

_MOON_SHARES = (0.0, 0.01, 0.1, 1.0)
_BURN_SHARES, _MOST_SAVINGS, _LEAST_SAVING_KM_S = (0.0, 0.7), 12, 1e-3


def without_small_burns(nodes: Sequence[Node], most_km_s: float) -> list[Node]:
    """A flyby's small burn mostly makes up for the conics' own errors."""
    return [
        node.unpowered() if isinstance(node, Flyby) and abs(node.own.burn_km_s) <= most_km_s else node
        for node in nodes
    ]


def search(forces: Forces, guess: Sequence[Node], floors_km: Mapping[str, float]) -> Solution:
    """With each flyby above the least periapsis that is given for its planet."""
    return _checked(_within_bounds(forces, _past_the_moon(forces, guess), floors_km))


def burns_km_s(nodes: Sequence[Node]) -> float:
    return sum(float(length(node.own_sides.burn_km_s)) for node in nodes)


def thriftier(
    forces: Forces, solution: Solution, floors_km: Mapping[str, float], enough_km_s: float
) -> Solution:
    """Shrink the burns and close the gaps again, while that saves something. The other unknowns take up the change."""
    shares = iter(_BURN_SHARES)
    share: float | None = next(shares)
    for _ in range(_MOST_SAVINGS):
        if share is None or (total_km_s := burns_km_s(solution.nodes)) <= enough_km_s:
            break
        with suppress(FlightFailure):
            shrunk = _again(forces, solution, [node.with_burn_scaled(share) for node in solution.nodes])
            trial = _checked(_within_bounds(forces, shrunk, floors_km))
            launch, other = solution.nodes[0], trial.nodes[0]
            dearer_km_s = (length(other.unknowns) - length(launch.unknowns)) * launch.is_dear
            if burns_km_s(trial.nodes) + dearer_km_s < total_km_s - _LEAST_SAVING_KM_S:
                solution = trial
                continue
        share = next(shares, None)
    return solution


def _checked(solution: Solution) -> Solution:
    for node in solution.nodes:
        node.check()
    return solution


def _past_the_moon(forces: Forces, nodes: Sequence[Node]) -> Solution:
    """Near the Moon there is an answer on each side of it. Letting its mass grow from nothing finds the farther."""
    direct = None
    with suppress(Unconverged):
        direct = shoot(forces, nodes)
        if not _may_be_inner(forces, direct.nodes):
            return direct
    grown = Solution(nodes, direct.steps if direct else 0)
    try:
        for share in _MOON_SHARES:
            grown = _again(replace(forces, moon_share=share), grown, grown.nodes)
    except Unconverged:
        if direct is None:
            raise
        return direct
    return grown


def _may_be_inner(forces: Forces, nodes: Sequence[Node]) -> bool:
    """A pass at a distance b and a speed v bends the path by 2 GM/(b v²). At the Moon's distance D, a change of
    b/D in the aim makes up for that. So the two answers lie either side of b = √(2 GM D)/v; a third more is safe.
    """
    start = start_of(forces.system, nodes[0])
    end_s = min(start.seconds + 10 * DAY_S, float(forces.system.seconds(nodes[1].date)))
    try:
        closest = coast(forces, start, end_s).closest(MOON, within_km=0)
    except Unflyable:
        return True
    b_km, speed_km_s = length(closest.vector[:3]), length(closest.vector[3:])
    return bool(b_km * speed_km_s < 4 / 3 * sqrt(2 * MOON.gm * EARTHS_MOON.distance_km))


def _within_bounds(forces: Forces, solution: Solution, floors_km: Mapping[str, float]) -> Solution:
    """Solve again while a flyby is too low, or the coast in the parking orbit has shrunk below nothing."""

    def bounded(node: Node) -> Node:
        if isinstance(node, Flyby) and node.own.periapsis_km < floors_km.get(node.centre.name, 0):
            return node.held_at(floors_km[node.centre.name])
        if isinstance(node, FromSite) and node.countdown.coast_s < 0:
            return node.an_orbit_later()
        return node

    while (nodes := [bounded(node) for node in solution.nodes]) != list(solution.nodes):
        solution = _again(forces, solution, nodes)
    return solution


def _again(forces: Forces, earlier: Solution, nodes: Sequence[Node]) -> Solution:
    found = shoot(forces, nodes)
    return found._replace(steps=earlier.steps + found.steps)
