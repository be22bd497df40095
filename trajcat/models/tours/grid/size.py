"""How large a search is, from its plan alone, and the chunks that it is cut into."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.grid.leveraging import STARTS_A_DATE, families
from trajcat.models.tours.plan import SearchPlan, Slot

# They take up to 1.5 GB. With no polish the limits have no slack, and three times as many fit.
CHUNK_CELLS = 3_500_000
_AGAIN = 0.5
_LEVERAGING_SHARE = 0.05  # of such arcs, about this share is kept


class Size(NamedTuple):
    """A cell is a pair of bodies on a pair of dates. Time and memory grow about as their number."""

    cells: int  # in all chunks, or about that
    window_cells: int  # for one launch window, which is the least that a chunk can hold
    sequences: int


def size_of(plan: SearchPlan) -> Size:
    """It takes a few milliseconds, whatever the size."""
    window = _window_launches(plan)
    chunk = window * _windows_a_chunk(plan)
    whole, rest = divmod(plan.launch_count, chunk)
    choices = len({stop.name for stop in plan.mission.via})
    return Size(
        cells=whole * cells_of(plan, chunk) + (rest and cells_of(plan, rest)),
        window_cells=cells_of(plan, window),
        sequences=1 if plan.mission.is_sequence else sum(choices**k for k in range(plan.flyby_count + 1)),
    )


def chunks(plan: SearchPlan) -> list[range]:
    """Whole launch windows, as steps from the first launch. They depend on the plan alone."""
    numbers = plan.windows_of(np.arange(plan.launch_count)) // _windows_a_chunk(plan)
    starts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
    return [range(*ends) for ends in pairwise([*starts, plan.launch_count])]


def _window_launches(plan: SearchPlan) -> int:
    return min(plan.whole_steps(plan.limits.window_days) + 1, plan.launch_count)


def _windows_a_chunk(plan: SearchPlan) -> int:
    """Chunks solve many of the same legs again, so they are as large as the memory allows."""
    window = _window_launches(plan)
    first = cells_of(plan, window)
    further = max(cells_of(plan, 2 * window) - first, 1)
    return 1 + max(CHUNK_CELLS * (1 if plan.slack_km_s else 3) - first, 0) // further


def cells_of(plan: SearchPlan, launches: int) -> int:
    """Of a chunk of so many launch dates. A leg counts once, and again in part for each flyby that it may follow."""
    lattice = Lattice(plan, range(launches))
    own, again = (
        sum(_legs(plan, slot, launches) for slot in slots) for slots in (lattice.tables, lattice.slots)
    )
    return round(own + _AGAIN * again)


def _legs(plan: SearchPlan, slot: Slot, launches: int) -> float:
    """About how many there are."""
    near = sum(_in_time(part) for _, part in families(plan, slot, range(launches)))
    cells = _in_time(slot) * (1 + plan.revolutions) / 3 + near * STARTS_A_DATE * _LEVERAGING_SHARE
    return cells / (plan.strides[slot.hop.origin] * plan.strides[slot.hop.target])


def _in_time(slot: Slot) -> int:
    """The pairs of start and length that end in time: a rectangle, less the triangle that ends too late."""

    def too_late(start: int, steps: int) -> int:
        side = max(start + steps - slot.last_end, 0)
        return side * (side + 1) // 2

    (first, last), (low, high) = ((each.start - 1, each.stop - 1) for each in (slot.starts, slot.steps))
    late = too_late(last, high) - too_late(first, high) - too_late(last, low) + too_late(first, low)
    return (last - first) * (high - low) - late
