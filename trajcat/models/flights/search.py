"""From a conic's nodes to the legs of a flight: what to try, where shooting alone is not enough."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import sqrt

from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S
from trajcat.models.flights.departures import FromSite
from trajcat.models.flights.flight import Leg
from trajcat.models.flights.forces import Forces
from trajcat.models.flights.forward import flown_legs, start_of
from trajcat.models.flights.masses import MOON
from trajcat.models.flights.nodes import Flyby, Node
from trajcat.models.flights.paths import coast
from trajcat.models.flights.reasons import Impact, Unconverged, Unflyable
from trajcat.models.flights.shooting import Solution, shoot
from trajcat.models.moons import EARTHS_MOON
from trajcat.models.vectors import length

_MOON_SHARES = (0.0, 0.01, 0.1, 1.0)


def search(
    forces: Forces,
    conic: Sequence[Node],
    ecliptic_pole: Floats,
    most_dropped_km_s: float,
    floors_km: Mapping[str, float],
) -> tuple[Solution, tuple[Leg, ...]]:
    """Try it first without the flybys' small burns, which mostly make up for the conics' own errors."""

    def flown(nodes: Sequence[Node]) -> tuple[Solution, tuple[Leg, ...]]:
        solution = _within_bounds(forces, _past_the_moon(forces, nodes), floors_km)
        for node in solution.nodes:
            node.check()
        return solution, tuple(flown_legs(forces, solution, conic, ecliptic_pole))

    coasting = [
        node.unpowered() if isinstance(node, Flyby) and abs(node.own.burn_km_s) <= most_dropped_km_s else node
        for node in conic
    ]
    if coasting != list(conic):
        with suppress(Unconverged, Impact):
            return flown(coasting)
    return flown(conic)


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
    b/D in the aim makes up for that. So the two answers lie either side of b = √(2 GM D)/v; twice that is safe.
    """
    start = start_of(forces.system, nodes[0])
    end_s = min(start.seconds + 10 * DAY_S, float(forces.system.seconds(nodes[1].date)))
    try:
        closest = coast(forces, start, end_s).closest(MOON, within_km=0)
    except Unflyable:
        return True
    b_km, speed_km_s = length(closest.vector[:3]), length(closest.vector[3:])
    return bool(b_km * speed_km_s < 2 * sqrt(2 * MOON.gm * EARTHS_MOON.distance_km))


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
