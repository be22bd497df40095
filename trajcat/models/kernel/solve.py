"""The way into the kernel: many departures, each against a run of arrivals."""

from collections.abc import Callable, Sequence
from math import nan
from typing import Any

import numpy as np
from numpy import uint64

from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import DAY_US, GM_SUN
from trajcat.models.jit import compiled, inlined, prefetch
from trajcat.models.kernel.cells import Cells, plain
from trajcat.models.kernel.geometry import find_geometry
from trajcat.models.kernel.lambert import guess_after_whole_turns, guess_within_one_turn, iterate
from trajcat.models.kernel.lanes import (
    ARRIVAL_ROWS,
    DEPARTURE_ROWS,
    LANES,
    PARAMETERS,
    SOLVED,
    new_block,
    rows_of,
)
from trajcat.models.kernel.parameters import find_parameters
from trajcat.models.kernel.velocities import find_velocities

Allocate = Callable[[tuple[int, int]], Floats]


def arcs(revolutions: int) -> list[tuple[int, int]]:
    """Each (turns, branch) that a cell may have, with up to this many whole turns."""
    return [(0, 0), *((turns, branch) for turns in range(1, revolutions + 1) for branch in (1, 2))]


def solve(
    cells: Cells,
    fields: Sequence[str],
    turns: int = 0,
    branch: int = 0,
    gm: float = GM_SUN,
    allocate: Allocate = np.empty,
) -> dict[str, Floats]:
    """The named fields of `lanes` for each cell, run by run; NaN where there is no solution.

    After whole `turns`, `branch` is 1 for the shorter period and 2 for the longer. Asking for none
    of the PARAMETERS skips their pass. One call uses one thread.
    """
    departures, arrivals = cells.departures, cells.arrivals
    last = cells.first + (cells.count - 1) * cells.stride
    if len(cells) and not (
        departures.values.shape == (DEPARTURE_ROWS, len(departures.dates))
        and len(cells.launches) == len(cells.first)
        and 0 <= cells.launches.min() <= cells.launches.max() < len(departures.dates)
        and arrivals.values.shape == (ARRIVAL_ROWS, len(arrivals.dates))
        and 0 <= cells.first.min() <= last.max() < len(arrivals.dates)
    ):
        raise IndexError("The cells reach outside their endpoints.")  # compiled code checks no bounds

    spans = [rows_of(field) for field in fields]
    rows = np.array([row for span in spans for row in span], dtype=np.int64)
    results = allocate((len(rows), -(-len(cells) // 8) * 8))  # each row starts on a cache line
    launches, first, count, stride = cells.runs
    records, block = new_block()
    _solve(
        records,
        block,
        departures.dates_us,
        plain(departures.values, np.float64),
        arrivals.dates_us,
        plain(arrivals.values, np.float64),
        launches,
        first,
        count,
        stride,
        int(turns),
        int(branch),
        float(gm),
        any(field in PARAMETERS for field in fields),
        rows,
        results,
    )
    parts = np.split(results[:, : len(cells)], np.cumsum([len(span) for span in spans[:-1]], dtype=int))
    return {field: part[0] if len(part) == 1 else part for field, part in zip(fields, parts, strict=True)}


@inlined
def _fill(block: Floats, start: int, length: int, value: float) -> None:
    # Unsigned indices spare each access Numba's test for a negative one, which blocks vectorising.
    for k in range(length):
        block[uint64(start + k)] = value


@inlined
def _gather(block: Floats, start: int, length: int, values: Floats, row: int, at: int, stride: int) -> None:
    if stride == 1:
        for k in range(length):
            block[uint64(start + k)] = values[row, uint64(at + k)]
    else:
        for k in range(length):
            block[uint64(start + k)] = values[row, uint64(at + k * stride)]


@inlined
def _prefetch_share(results: Floats, column: int, share: int) -> None:
    for row in range(share, len(results), 5):
        for line in range(0, LANES, 8):
            prefetch(results, row * results.shape[1] + column + line)


@compiled
def _solve(
    records: Any,
    block: Floats,
    launch_us: Ints,
    departures: Floats,
    arrival_us: Ints,
    arrivals: Floats,
    launches: Ints,
    first: Ints,
    count: int,
    stride: int,
    turns: int,
    branch: int,
    gm: float,
    with_parameters: bool,
    rows: Ints,
    results: Floats,
) -> None:
    b = records[0]
    total = len(first) * count
    held = -1  # the departure that fills every lane, if one does
    for done in range(0, total, LANES):
        used = min(LANES, total - done)
        lane = 0
        if count == 1:  # scattered cells
            for row in range(DEPARTURE_ROWS):
                for k in range(used):
                    block[uint64(row * LANES + k)] = departures[row, uint64(launches[uint64(done + k)])]
            for row in range(ARRIVAL_ROWS):
                start = (DEPARTURE_ROWS + row) * LANES
                for k in range(used):
                    block[uint64(start + k)] = arrivals[row, uint64(first[uint64(done + k)])]
            for k in range(used):
                b.flight_time_days[k] = (arrival_us[first[done + k]] - launch_us[launches[done + k]]) / DAY_US
            lane = used
        while lane < used:
            run, flight = divmod(done + lane, count)
            length = min(count - flight, used - lane)
            launch, at = launches[run], first[run] + flight * stride
            if launch != held:
                for row in range(DEPARTURE_ROWS):
                    _fill(block, row * LANES + lane, length, departures[row, launch])
                held = launch if length == LANES else -1
            for row in range(ARRIVAL_ROWS):
                _gather(block, (DEPARTURE_ROWS + row) * LANES + lane, length, arrivals, row, at, stride)
            for k in range(length):
                flight_us = arrival_us[uint64(at + k * stride)] - launch_us[launch]
                b.flight_time_days[uint64(lane + k)] = flight_us / DAY_US
            lane += length

        # Results go to a score of far-apart places. Asking for them between passes hides the wait for memory.
        _prefetch_share(results, done, 0)
        find_geometry(b, gm)
        _prefetch_share(results, done, 1)
        if turns == 0:
            guess_within_one_turn(b)
        else:
            guess_after_whole_turns(b, turns, branch)
        _prefetch_share(results, done, 2)
        iterate(b, turns, branch)
        _prefetch_share(results, done, 3)
        find_velocities(b, gm, turns)
        _prefetch_share(results, done, 4)
        if with_parameters:
            find_parameters(b, gm, turns)

        for n in range(len(rows)):
            start = rows[n] * LANES
            for k in range(used):
                results[n, uint64(done + k)] = block[uint64(start + k)]
        for k in range(used):
            if b.state[k] != SOLVED:
                for n in range(len(rows)):
                    results[n, done + k] = nan
