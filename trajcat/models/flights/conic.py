"""The nodes of a conic trajectory: the guess from which the search starts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.flights.arrivals import Aim, Arrival
from trajcat.models.flights.departures import Departure, FromOrbit, Liftoff
from trajcat.models.flights.liftoffs import FromSite
from trajcat.models.flights.nodes import Flyby, Node, Point
from trajcat.models.flights.reasons import NotFromEarth, Unflyable
from trajcat.models.kernel.labels import RIDGE_HALF_WIDTH_DEG
from trajcat.models.nbody.masses import EARTH, Mass
from trajcat.models.nbody.system import SolarSystem
from trajcat.models.time import add_days, days_between
from trajcat.models.trajectory import Event, Trajectory
from trajcat.models.vectors import angle_deg, cross, dot, length, unit

_IN_LINE_DEG = 2.0
_SLOW_RETURN_KM_S = 4.5
_TRIM_SHARE = 0.4  # of its leg: no common resonance is then in line with the Sun and the planet


@dataclass(frozen=True, eq=False)
class Conic:
    """One of a trajectory's paths. An event at a planet's place is at that planet. Any other body has no gravity."""

    trajectory: Trajectory
    which: int
    system: SolarSystem

    def nodes(self, departure: Departure, aim: Aim | None, ecliptic_pole: Floats) -> Iterator[Node]:
        """One for each event, and a burn of nothing on each resonant leg. A stay is a coast between two burns."""
        events = self.trajectory.events
        # On a slow return to the Earth, many launches do about as well. Left free, the search drifts to dearer ones.
        comes_back = self._planet(next(event for event in events[1:] if event.kind != "burn")) == EARTH
        is_slow = length(events[0].outgoing_km_s[:, self.which]) < _SLOW_RETURN_KM_S
        yield replace(self._launch(departure), is_dear=bool(comes_back and is_slow))
        for earlier, event in pairwise(events):
            if self._is_resonant(earlier, event):
                yield self._trim(earlier, event)
            date, planet = self._date(event), self._planet(event)
            incoming_km_s = event.incoming_km_s[:, self.which]
            if planet is None:
                yield self._point(event)
            elif event.kind == "flyby":
                yield Flyby.of(date, planet, incoming_km_s, event.outgoing_km_s[:, self.which])
            elif aim is None:
                raise ValueError(f"An arrival at {planet.name} needs an aim.")
            else:
                yield Arrival(date, planet, incoming_km_s, aim, ecliptic_pole)

    def level(self) -> "Conic | None":
        """A transfer near the 180° ridge, turned about the Sun line into the plane of the Earth's orbit.

        There, a small pull tilts the plane a long way. So the conic's own plane can be a poor guess.
        """
        launch, arrival = self.trajectory.launch, self.trajectory.arrival
        apart_deg = angle_deg(launch.position_km, arrival.position_km)[self.which]
        if len(self.trajectory.events) > 2 or apart_deg < 180 - RIDGE_HALF_WIDTH_DEG:
            return None
        pole = unit(cross(launch.position_km, launch.body_km_s))

        def levelled(event: Event, excess_km_s: Floats) -> Floats:
            outward, velocity_km_s = unit(event.position_km), event.body_km_s + excess_km_s
            ahead_km_s = length(cross(outward, velocity_km_s)) * unit(cross(pole, outward))
            return dot(outward, velocity_km_s) * outward + ahead_km_s - event.body_km_s

        events = (
            replace(launch, outgoing_km_s=levelled(launch, launch.outgoing_km_s)),
            replace(arrival, incoming_km_s=levelled(arrival, arrival.incoming_km_s)),
        )
        return replace(self, trajectory=Trajectory(events))

    def _date(self, event: Event) -> np.datetime64:
        date: np.datetime64 = event.dates[self.which]
        if not 0 <= self.system.seconds(date) < self.system.span_s:
            raise Unflyable
        return date

    def _planet(self, event: Event) -> Mass | None:
        return self.system.mass_at(self._date(event), event.position_km[:, self.which])

    def _launch(self, departure: Departure) -> Node:
        launch = self.trajectory.launch
        if self._planet(launch) != EARTH:
            raise NotFromEarth
        date, vinf_km_s = self._date(launch), launch.outgoing_km_s[:, self.which]
        if isinstance(departure, Liftoff):
            return FromSite.of(date, vinf_km_s, departure)
        return FromOrbit(date, EARTH, vinf_km_s, departure)

    def _point(self, event: Event) -> Point:
        before = np.vstack([event.position_km, event.body_km_s + event.incoming_km_s])[:, self.which]
        burn_km_s = (
            None
            if event is self.trajectory.arrival
            else (event.outgoing_km_s - event.incoming_km_s)[:, self.which]
        )
        body_km_s = None if event.kind == "burn" else event.body_km_s[:, self.which]
        return Point.of(self._date(event), before, burn_km_s, body_km_s)

    def _is_resonant(self, earlier: Event, event: Event) -> bool:
        """A return to a planet, in line with the Sun. No change at its start can steer it across the plane."""
        apart_deg = angle_deg(earlier.position_km, event.position_km)[self.which]
        if _IN_LINE_DEG < apart_deg < 180 - _IN_LINE_DEG:
            return False
        return (planet := self._planet(event)) is not None and planet == self._planet(earlier)

    def _trim(self, earlier: Event, event: Event) -> Point:
        days = np.rint(_TRIM_SHARE * days_between(earlier.dates, event.dates))
        dates = add_days(earlier.dates, days)
        before = Trajectory((earlier, event)).states_on(dates)[:, self.which]
        return Point.of(dates[self.which], before, np.zeros(3), None)
