"""One lattice of dates for all bodies. A node is a body on a date."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.tours.grid.slack import Slack
from trajcat.models.tours.mission import LEAST_VINF_KM_S
from trajcat.models.tours.plan import Hop, SearchPlan, Slot, hull
from trajcat.models.tours.routes.legs import RESONANT, new_legs, sun_distances_km
from trajcat.models.tours.routes.resonance import local_axes, quarters_of
from trajcat.models.vectors import length, to_icrf

_BLOCK_CELLS, _BLOCK_DATES = 30_000, 500


class Speeds(NamedTuple):
    """Limits on the square of V∞ at the two ends of a leg, in km²/s²."""

    most_leaving: float
    least_arriving: float
    most_arriving: float


@dataclass(frozen=True)
class Lattice:
    """The part of a plan that some of its launches need. Node b × `count` + k is body b, k steps after the first."""

    plan: SearchPlan
    launches: range

    @cached_property
    def slack(self) -> Slack:
        return Slack(self.plan)

    @cached_property
    def slots(self) -> list[Slot]:
        return self.plan.slots(self.launches)

    @cached_property
    def tables(self) -> list[Slot]:
        """One slot for each pair of bodies, which holds all of theirs. So all sequences share a leg."""
        merged: dict[Hop, Slot] = {}
        for slot in self.slots:
            other = merged.get(slot.hop, slot)
            starts, steps = hull(slot.starts, other.starts), hull(slot.steps, other.steps)
            merged[slot.hop] = Slot(other.flybys, slot.hop, starts, steps, max(slot.last_end, other.last_end))
        return list(merged.values())

    @cached_property
    def count(self) -> int:
        return max(slot.last_end for slot in self.slots) - self.launches.start + 1

    @cached_property
    def days(self) -> Floats:
        """Of each node."""
        return np.tile(
            self.plan.days_at(self.launches.start + np.arange(self.count)), len(self.plan.mission.stops)
        )

    @cached_property
    def states(self) -> Floats:
        return np.hstack([stop.states(self.days[: self.count]) for stop in self.plan.mission.stops])

    @cached_property
    def radii_km(self) -> Floats:
        return length(self.states[:3])

    @cached_property
    def speeds_km_s(self) -> Floats:
        return length(self.states[3:])

    @cached_property
    def axes(self) -> Floats:
        return local_axes(self.states)

    def nodes(self, body: int, steps: Ints) -> Ints:
        return body * self.count + steps - self.launches.start

    def dates_of(self, body: int, steps: range) -> Ints:
        """Those of some steps on which the body has a node."""
        stride = self.plan.strides[body]
        return np.arange(steps.start + -steps.start % stride, steps.stop, stride)

    def steps(self, nodes: Ints) -> Ints:
        return nodes % self.count + self.launches.start

    def legs(self, hop: Hop, starts: Ints, ends: Ints, **fields: object) -> Records:
        """Between these nodes."""
        days = {"start_day": self.days[starts], "end_day": self.days[ends]}
        return new_legs(len(starts), start_node=starts, end_node=ends, **days, **hop._asdict(), **fields)

    def resonant_legs(self, hop: Hop, starts: Ints, steps: int, local_km_s: Floats, turns: int) -> Records:
        """From V∞ on the planet's own axes.

        The planet comes back up to half a step from where it was. Turning V∞ with it keeps the probe's period.
        """
        ends = starts + steps
        outgoing, incoming = (to_icrf(self.axes.take(at, axis=2), local_km_s) for at in (starts, ends))
        fields = {"kind": RESONANT, "turns": turns, "quarter": quarters_of(local_km_s)}
        return self.legs(hop, starts, ends, outgoing=outgoing, incoming=incoming, **fields)

    def speeds_allowed(self, slot: Slot) -> Speeds:
        """A launch may be slower or faster than a flyby."""
        most = self.slack.flyby_vinf_km_s**2
        leaving = max(most, self.slack.launch_vinf_km_s**2) if slot.flybys == 0 else most
        if slot.hop.is_last:
            return Speeds(leaving, 0.0, self.slack.arrival_vinf_km_s**2)
        return Speeds(leaving, LEAST_VINF_KM_S**2, most)

    def sun_fines_km_s(self, legs: Records) -> Floats:
        if not self.plan.limits.min_sun_distance_km:
            return np.zeros(len(legs))
        start, end = (self.states.take(legs[name], axis=1) for name in ("start_node", "end_node"))
        return self.slack.sun_fines_km_s(sun_distances_km(legs, start, end))


def parts_of(slot: Slot, cells_a_date: float) -> Iterator[Slot]:
    """The slot cut by dates of departure, into blocks that stay in the processor's cache."""
    size = min(max(int(_BLOCK_CELLS / cells_a_date), 1), _BLOCK_DATES)
    return (slot._replace(starts=slot.starts[k : k + size]) for k in range(0, len(slot.starts), size))
