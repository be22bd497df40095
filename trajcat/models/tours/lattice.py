"""One lattice of dates for all bodies, and the Lambert arcs between its nodes. A node is a body on a date."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trajcat.models.arrays import Bools, Floats, Ints, Records
from trajcat.models.kernel import solve
from trajcat.models.tours.legs import joined, lambert, new_legs, period_days
from trajcat.models.tours.limits import Limit, Removed
from trajcat.models.tours.mission import LEAST_VINF_KM_S
from trajcat.models.tours.plan import Hop, Plan, Slot, hull
from trajcat.models.tours.resonance import local_axes
from trajcat.models.vectors import dot, length

_BLOCK_CELLS, _BLOCK_DATES = 30_000, 500


@dataclass(frozen=True)
class Lattice:
    """The part of a plan that some of its launches need. Node b × `count` + k is body b, k steps after the first."""

    plan: Plan
    launches: range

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
    def speeds_km_s(self) -> Floats:
        return length(self.states[3:])

    @cached_property
    def axes(self) -> Floats:
        return local_axes(self.states)

    def nodes(self, body: int, steps: Ints) -> Ints:
        return body * self.count + steps - self.launches.start

    def steps(self, nodes: Ints) -> Ints:
        return nodes % self.count + self.launches.start

    def legs(self, hop: Hop, starts: Ints, ends: Ints, **fields: object) -> Records:
        """Between these nodes."""
        days = {"start_day": self.days[starts], "end_day": self.days[ends]}
        return new_legs(len(starts), start_node=starts, end_node=ends, **days, **hop._asdict(), **fields)

    def allows(self, slot: Slot, leaving2: Floats, arriving2: Floats, removed: Removed) -> Bools:
        """Which squares of V∞ at both ends are within the limits. A launch may be slower or faster than a flyby."""
        least, most = LEAST_VINF_KM_S**2, self.plan.max_flyby_vinf_km_s**2
        exists = np.isfinite(leaving2)
        kept = exists & (
            leaving2 <= (max(most, self.plan.limits.max_c3_km2_s2) if slot.flybys == 0 else most)
        )
        if not slot.hop.is_last:
            kept &= (least <= arriving2) & (arriving2 <= most)
        removed.note(0, Limit.FLYBY_VINF, np.count_nonzero(exists) - np.count_nonzero(kept))
        if slot.hop.is_last:
            too_fast = kept & (arriving2 > self.plan.limits.max_arrival_vinf_km_s**2)
            removed.note(0, Limit.MAX_ARRIVAL_VINF, np.count_nonzero(too_fast))
            kept &= ~too_fast
        return np.asarray(kept)


def parts_of(slot: Slot, cells_a_date: int) -> Iterator[Slot]:
    """The slot cut by dates of departure, into blocks that stay in the processor's cache."""
    size = min(max(_BLOCK_CELLS // cells_a_date, 1), _BLOCK_DATES)
    return (slot._replace(starts=slot.starts[k : k + size]) for k in range(0, len(slot.starts), size))


def ballistic_legs(lattice: Lattice, slot: Slot) -> tuple[Records, Removed]:
    """Every turn and branch of every leg of a slot."""
    # In order of arrival, so that the legs which the backward pass joins to one node lie together.
    dates = np.arange(
        slot.starts[0] + slot.steps[0], min(slot.starts[-1] + slot.steps[-1], slot.last_end) + 1
    )
    steps = dates[:, None] - slot.starts
    date, first = np.nonzero((slot.steps[0] <= steps) & (steps <= slot.steps[-1]))
    starts, ends = (
        lattice.nodes(slot.hop.origin, slot.starts[0] + first),
        lattice.nodes(slot.hop.target, dates[date]),
    )
    start, end = lattice.states.take(starts, axis=1), lattice.states.take(ends, axis=1)
    days = steps[date, first] * float(lattice.plan.limits.step_days)
    # No ellipse through both ends is smaller than that of least energy, with 4a = r₁ + r₂ + c.
    most_turns = days / period_days((length(start[:3]) + length(end[:3]) + length(end[:3] - start[:3])) / 4)

    parts, removed = [], Removed()
    removed.note(-1, Limit.MAX_FLIGHT, len(slot.starts) * len(slot.steps) - len(days))
    for turns, branch in solve.arcs(min(lattice.plan.limits.revolutions, int(most_turns.max(initial=0)))):
        if branch == 1:
            cells = np.flatnonzero(most_turns >= turns)
            starts, ends, days, most_turns = starts[cells], ends[cells], days[cells], most_turns[cells]
            start, end = start.take(cells, axis=1), end.take(cells, axis=1)
        outgoing, incoming = lambert(start[:3], end[:3], days, turns, branch)
        outgoing -= start[3:]
        incoming -= end[3:]
        kept = np.flatnonzero(lattice.allows(slot, dot(outgoing, outgoing), dot(incoming, incoming), removed))
        excess = {"outgoing": outgoing.take(kept, axis=1), "incoming": incoming.take(kept, axis=1)}
        parts.append(lattice.legs(slot.hop, starts[kept], ends[kept], turns=turns, branch=branch, **excess))
    return joined(parts), removed
