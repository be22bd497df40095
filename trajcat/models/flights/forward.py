"""The check of an answer: each leg is flown forward once, and what it meets is what is reported."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S
from trajcat.models.flights import hyperbolas
from trajcat.models.flights.arrivals import Arrival, pole_of
from trajcat.models.flights.flight import Encounter, EntryPoint, Leg
from trajcat.models.flights.nodes import Node, Point
from trajcat.models.flights.paths import Coast, State, coast
from trajcat.models.flights.reasons import Impact, Unconverged, Unflyable
from trajcat.models.flights.shooting import Solution
from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM
from trajcat.models.launch.approach import b_plane_axes, path_angle_deg
from trajcat.models.nbody.forces import Forces
from trajcat.models.nbody.masses import SUN, Mass
from trajcat.models.nbody.system import SolarSystem
from trajcat.models.time import add_seconds
from trajcat.models.vectors import length

MOST_MISS_KM = 1.0
_AT_REST_KM_S = 1e-3
_PAST_ARRIVAL_S = DAY_S
_LATE_SHARE = 0.25  # of a leg: how long an uncorrected path is followed past its date


def start_of(system: SolarSystem, node: Node) -> State:
    """Just after a node, on a whole microsecond, so that its date is exact."""
    sides = node.own_sides
    [date] = add_seconds(node.date, sides.delay_s)
    return State(float(system.seconds(date)), node.centre, sides.after)


def flown_legs(
    forces: Forces, solution: Solution, conic: Sequence[Node], ecliptic_pole: Floats
) -> Iterator[Leg]:
    system = forces.system
    for (first, last), planned in zip(pairwise(solution.nodes), conic[1:], strict=True):
        start, end, sides = start_of(system, first), start_of(system, last), last.own_sides
        is_arrival = isinstance(last, Arrival)
        try:
            path = coast(forces, start, end.seconds + _PAST_ARRIVAL_S * is_arrival)
        except Unflyable:
            raise Unconverged(solution.steps, np.inf) from None
        reached = path.state(end.seconds, last.centre)
        if not (miss_km := float(length(reached.vector[:3] - sides.before[:3]))) < MOST_MISS_KM:
            raise Unconverged(solution.steps, miss_km)
        refuse_impact(path, end.seconds, last.centre if is_arrival else None)
        closest = path.periapsis(last.centre, end.seconds) if is_arrival else reached
        yield Leg(
            path=path,
            date=system.date(end.seconds),
            position_km=path.state(end.seconds, SUN).vector[:3],
            miss_km=miss_km,
            encounter=closest and _encounter(system, closest, last, ecliptic_pole),
            burn_km_s=sides.burn_km_s,
            conic_date=planned.date,
            conic_dv_km_s=float(length(planned.own_sides.burn_km_s)),
        )


def uncorrected(forces: Forces, conic: Sequence[Node], ecliptic_pole: Floats) -> Encounter | None:
    """Fly the conic's own injection and deep-space burns, as far as its first body."""
    system = forces.system
    state = start_of(system, conic[0])
    with suppress(Unflyable):
        for node in conic[1:]:
            due_s = float(system.seconds(node.date))
            if not isinstance(node, Point):
                path = coast(forces, state, min(due_s + _LATE_SHARE * (due_s - state.seconds), system.span_s))
                periapsis = path.periapsis(node.centre, due_s)
                return periapsis and _encounter(system, periapsis, node, ecliptic_pole)
            state = coast(forces, state, due_s).state(due_s, SUN)
            if node.body_km_s is not None:
                return _encounter(system, state, node, ecliptic_pole)
            state.vector[3:] += node.burn_km_s
    return None


def _encounter(system: SolarSystem, state: State, node: Node, ecliptic_pole: Floats) -> Encounter | None:
    """From the state at a planet's periapsis, or the state on the date of a small body."""
    seconds, planet = state.seconds, node.centre
    if isinstance(node, Point):
        if node.body_km_s is None:
            return None
        away_km, vinf_km_s = state.vector[:3] - node.position_km, state.vector[3:] - node.body_km_s
        is_at_rest = length(vinf_km_s) < _AT_REST_KM_S  # as at the end of a stay
        wait_s = 0.0 if is_at_rest else float(-(away_km @ vinf_km_s) / (vinf_km_s @ vinf_km_s))
        seconds, b_km = seconds + wait_s, away_km + wait_s * vinf_km_s
        name, periapsis_km, altitude_km, inclination_deg = None, float(length(b_km)), None, None
    else:
        vinf_km_s, b_km = hyperbolas.incoming_asymptote(planet.gm, state.vector)
        if np.isnan(b_km).any():
            return None
        name, periapsis_km = planet.name, float(length(state.vector[:3]))
        altitude_km = periapsis_km - planet.radius_km
        inclination_deg = hyperbolas.inclination_deg(state.vector, pole_of(planet, node.date))
    _, t, r = b_plane_axes(vinf_km_s, ecliptic_pole)
    return Encounter(
        planet=name,
        date=system.date(seconds),
        late_s=float(seconds - system.seconds(node.date)),
        periapsis_km=periapsis_km,
        altitude_km=altitude_km,
        b_dot_t_km=float(b_km @ t),
        b_dot_r_km=float(b_km @ r),
        incoming_km_s=vinf_km_s,
        inclination_deg=inclination_deg,
    )


def entry_point(path: Coast, target: Node, arrival: Encounter) -> EntryPoint | None:
    """Where the flown path comes down to the height of entry."""
    if arrival.altitude_km is None or arrival.altitude_km >= ENTRY_ALTITUDE_KM:
        return None
    planet, system = target.centre, path.forces.system

    def height_km(seconds: float) -> float:
        return float(length(path.state(seconds, planet).vector[:3])) - planet.radius_km - ENTRY_ALTITUDE_KM

    lowest_s = float(system.seconds(arrival.date))
    seconds = brentq(height_km, lowest_s - DAY_S, lowest_s, xtol=1e-6)
    position_km, velocity_km_s = np.split(path.state(seconds, planet).vector, 2)
    return EntryPoint(
        system.date(seconds),
        float(length(velocity_km_s)),
        float(path_angle_deg(position_km, velocity_km_s)),
        hyperbolas.declination_deg(position_km, pole_of(planet, target.date)),
    )


def refuse_impact(path: Coast, end_s: float, target: Mass | None) -> None:
    """A periapsis that is aimed below the surface is a lander's, and no fault."""
    for mass in path.nearby:
        closest = path.closest(mass, within_km=1.02 * mass.radius_km)  # a step is that near the least
        altitude_km = float(length(closest.vector[:3])) - mass.radius_km
        is_aimed = mass == target and closest.seconds > end_s - 1
        if altitude_km < 0 and not is_aimed:
            raise Impact(mass.name, path.forces.system.date(closest.seconds), altitude_km)
