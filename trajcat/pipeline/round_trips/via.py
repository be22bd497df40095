"""The flybys that the legs of one side can make.

A leg with a flyby is two arcs that meet at the planet. Each arc is solved once, and shared by all its legs.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Ints, runs
from trajcat.models.constants import DAY_US
from trajcat.models.flyby import can_turn_each, leg_table, passages
from trajcat.models.planets import Planet
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.round_trips.side import Side
from trajcat.spelling import o

MAX_ARCS = 2_000_000
MAX_ROUTES = 50_000_000


@dataclass(frozen=True)
class Via:
    """The planet to pass. It may be passed on any tick: a whole number of steps after the first launch date."""

    body: Body
    planet: Planet
    least_periapsis_km: float
    first_launch: datetime
    step_us: int

    def dates(self, ticks: Ints) -> Dates:
        return as_dates(as_dates(self.first_launch) + (ticks * self.step_us).astype("timedelta64[us]"))

    def ticks_beside(self, side: Side, dates: Dates, sign: int) -> tuple[Ints, Ints]:
        """For each date, the first and the stop of the ticks within the longest flight after it, or before it."""
        own_us, *ends_us = (
            (each - as_dates(self.first_launch)).astype(np.int64)
            for each in (dates, side.home_dates, side.target_dates)
        )
        all_us = np.concatenate(ends_us)
        other_us = np.clip(own_us + sign * side.longest_us, all_us.min(), all_us.max())
        early_us, late_us = np.minimum(own_us, other_us), np.maximum(own_us, other_us)
        return early_us // self.step_us + 1, (late_us - 1) // self.step_us + 1

    def check(self, sides: list[Side]) -> None:
        """Refuse a search that has no date for a flyby or is too large, or that the ephemeris does not cover."""
        arcs = routes = 0
        for side in sides:
            if side.longest_us <= self.step_us:
                raise InputError(
                    f"The {side.name} flights take {side.longest_us / DAY_US:g} days at most, which leaves no date "
                    f"for a flyby. Lower {o.via_step}."
                )
            arcs += (len(side.home_dates) + len(side.target_dates)) * side.longest_us // self.step_us
            mean_us = (side.shortest_us + side.longest_us) // 2
            routes += len(side.home_dates) * side.flights * mean_us // self.step_us
        for what, count, limit in (("routes by", routes, MAX_ROUTES), ("arcs to and from", arcs, MAX_ARCS)):
            if count > limit:
                raise InputError(
                    f"These ranges make {count:,} {what} {self.body.name}, and the limit is {limit:,}. "
                    f"Raise {o.step} or {o.via_step}, or narrow them."
                )
        for side in sides:
            first, stop = self.ticks_beside(side, side.home_dates, side.sign)
            span = self.dates(np.array([first[0], stop[-1] - 1]))
            self.body.require(span, "A flyby", "Choose other dates or shorter trips")


class _Fan:
    """The arcs from each of some dates to all its ticks, numbered by date and then by tick."""

    def __init__(self, first: Ints, stop: Ints) -> None:
        self.first, self.stop = first, stop
        self.date, self.tick = runs(first, stop)
        self._offset: Ints = np.maximum(stop - first, 0).cumsum() - stop

    def arc(self, date: Ints, tick: Ints) -> Ints:
        return self._offset[date] + tick


class FlybyArcs:
    """`near` are the arcs between home and the planet, and `far` those between the planet and the target."""

    def __init__(self, via: Via, side: Side, bodies: Bodies) -> None:
        self._via = via
        self._near_fan = near = _Fan(*via.ticks_beside(side, side.home_dates, side.sign))
        self._far_fan = far = _Fan(*via.ticks_beside(side, side.target_dates, -side.sign))
        ticks, places = np.unique(np.concatenate([near.tick, far.tick]), return_inverse=True)
        dates, (near_places, far_places) = via.dates(ticks), np.split(places, [len(near.tick)])
        self.near = side.arcs(
            replace(bodies, target=via.body), side.home_dates, near.date, dates, near_places
        )
        self.far = side.arcs(replace(bodies, origin=via.body), dates, far_places, side.target_dates, far.date)
        self._near_hyperbolas, self._far_hyperbolas = (
            leg_table(via.planet.flyby_gm, via.least_periapsis_km, excess_km_s)
            for excess_km_s in (self.near.far_excess_km_s, self.far.near_excess_km_s)
        )

    def possible(self, date: Ints, target: Ints) -> tuple[Ints, Ints]:
        """Each flyby between these dates at home and at the target that stays high enough: its leg and far arc."""
        near, far = self._near_fan, self._far_fan
        leg, tick = runs(
            np.maximum(near.first[date], far.first[target]), np.minimum(near.stop[date], far.stop[target])
        )
        near_arc, far_arc = near.arc(date[leg], tick), far.arc(target[leg], tick)
        kept = can_turn_each(self._near_hyperbolas, near_arc, self._far_hyperbolas, far_arc)
        return leg[kept], far_arc[kept]

    def near_arc(self, date: Ints, far_arc: Ints) -> Ints:
        return self._near_fan.arc(date, self._far_fan.tick[far_arc])

    def columns(self, near_arc: Ints, far_arc: Ints) -> dict[str, Any]:
        """A flyby flown backward has the same periapsis and burn, so these hold on the way home too."""
        planet = self._via.planet
        _turn_rad, periapsis_km, burn_km_s = passages(
            planet.flyby_gm,
            self.near.far_excess_km_s.take(near_arc, axis=1),
            self.far.near_excess_km_s.take(far_arc, axis=1),
        )
        return {
            "date": self._via.dates(self._far_fan.tick[far_arc]),
            "altitude_km": periapsis_km - planet.radius_km,
            "dv_km_s": burn_km_s,
        }
