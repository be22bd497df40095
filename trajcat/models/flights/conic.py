"""The nodes of a conic trajectory: the guess from which the search starts."""

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.flights.arrivals import Aim, Arrival
from trajcat.models.flights.departures import Departure, FromOrbit, FromSite, Liftoff
from trajcat.models.flights.masses import EARTH
from trajcat.models.flights.nodes import Flyby, Node, Point
from trajcat.models.flights.reasons import HasStay, NotFromEarth, Unflyable
from trajcat.models.flights.system import SolarSystem
from trajcat.models.trajectory import Trajectory


def nodes_of(
    trajectory: Trajectory,
    which: int,
    system: SolarSystem,
    departure: Departure,
    aim: Aim | None,
    ecliptic_pole: Floats,
) -> list[Node]:
    """An event is at a planet if it is at that planet's place. Any other body has no gravity."""
    if any(event.kind not in ("flyby", "burn") for event in trajectory.events[1:-1]):
        raise HasStay
    nodes: list[Node] = []
    for event in trajectory.events:
        date, position_km, body_km_s = (
            event.dates[which],
            event.position_km[:, which],
            event.body_km_s[:, which],
        )
        incoming_km_s, outgoing_km_s = event.incoming_km_s[:, which], event.outgoing_km_s[:, which]
        if not 0 <= system.seconds(date) < system.span_s:
            raise Unflyable
        planet = None if event.kind == "burn" else system.mass_at(date, position_km)
        if event is trajectory.launch:
            if planet != EARTH:
                raise NotFromEarth
            nodes.append(_launch(date, outgoing_km_s, departure))
        elif planet is None:
            before = np.concatenate([position_km, body_km_s + incoming_km_s])
            burn_km_s = None if event is trajectory.arrival else outgoing_km_s - incoming_km_s
            nodes.append(Point.of(date, before, burn_km_s, None if event.kind == "burn" else body_km_s))
        elif event is not trajectory.arrival:
            nodes.append(Flyby.of(date, planet, incoming_km_s, outgoing_km_s))
        elif aim is None:
            raise ValueError(f"An arrival at {planet.name} needs an aim.")
        else:
            nodes.append(Arrival(date, planet, incoming_km_s, aim, ecliptic_pole))
    return nodes


def _launch(date: np.datetime64, vinf_km_s: Floats, departure: Departure) -> Node:
    if isinstance(departure, Liftoff):
        return FromSite.of(date, vinf_km_s, departure)
    return FromOrbit(date, EARTH, vinf_km_s, departure)
