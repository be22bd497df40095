"""The job that stores a catalog of transfers."""

from datetime import datetime
from math import ceil

import numpy as np
import pyarrow as pa

from trajcat.bodies.conic import element_tables
from trajcat.db.arrow import Chunk, Tables, arrow_table
from trajcat.db.registry.transfers import BODY_STATES, TRANSFERS
from trajcat.db.registry.windows import CONSTANT_ENERGY
from trajcat.models.arrays import Dates
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import add_days, as_dates, days_between, days_since_j2000
from trajcat.pipeline.engine.grid import Grid, grid_of
from trajcat.pipeline.engine.jobs import Job, make_recipe
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.engine.rows import SLICE_CELLS, solve_rows
from trajcat.pipeline.engine.threads import slices
from trajcat.pipeline.transfers.design_tables import default_levels, design_tables
from trajcat.pipeline.transfers.energy import EnergyMap
from trajcat.pipeline.transfers.opportunities import flights_for, next_opportunities, usual_flights
from trajcat.pipeline.transfers.request import CatalogRequest

SLICES_IN_CHUNK = 2  # whole slices, 50 MB in all: DuckDB rewrites row groups to merge a remainder
_STATE_SPACING_DAYS, _MAX_STATES = 2.0, 20_000
_DESIGN_ROWS_A_DATE = 16  # the least C3 of each type, and where the curves meet the levels


class CatalogJob(Job):
    request: CatalogRequest

    def __init__(self, request: CatalogRequest) -> None:
        route = request.route()
        self.request = request = _settled(request, route)
        assert request.launch is not None
        self.grid = grid_of(
            route, request.launch, request.flight, request.arrival, request.step, request.flight_step
        )
        arc_count = len(arcs(request.revolutions))
        self.grid.check(arc_count)
        launches, flights = self.grid.shape
        self.chunks = slices(launches, self.launches_in_chunk())
        self.recipe = make_recipe(
            request, TRANSFERS.name, route, len(self.chunks), flight_range=str(self.grid.flight)
        )
        self.cell_count = self.most_rows = launches * flights * arc_count

    def launches_in_chunk(self) -> int:
        slice_count = max(SLICES_IN_CHUNK // len(arcs(self.request.revolutions)), 1)
        return slice_count * max(SLICE_CELLS // self.grid.shape[1], 1)

    def kept_share(self) -> float:
        return self.grid.kept_share(self.request.revolutions, self.request.max_c3)

    def other_rows(self) -> dict[str, int]:
        dates = self.grid.launch_dates, self.grid.arrival_span
        states = sum(_state_count(each) for each in dates)
        return {CONSTANT_ENERGY.name: _DESIGN_ROWS_A_DATE * self.grid.shape[0], BODY_STATES.name: states}

    def solve(self, chunk: int) -> Chunk:
        return solve_rows(self.grid.cells(self.chunks[chunk]), self.request.revolutions, self.request.max_c3)

    def last_tables(self) -> Tables:
        grid, request = self.grid, self.request
        energy = EnergyMap(grid, request.revolutions)
        levels = request.c3_levels or default_levels(energy, request.max_c3)
        return {
            **design_tables(energy, grid.step, levels),
            **element_tables([grid.route.origin, grid.route.target]),
            BODY_STATES.name: _body_states(grid),
        }


def _settled(request: CatalogRequest, route: Route) -> CatalogRequest:
    if request.launch is None:
        assert request.year is not None
        [found] = next_opportunities(route, datetime(request.year, 1, 1))
        request = request.of_opportunity(found.name, found)
    else:
        name = f"{route.origin.short_name}-{route.target.short_name}-{request.launch.low.date()}"
        first_day, last_day = days_since_j2000(as_dates([request.launch.low, request.launch.high]))
        is_given = request.flight or request.arrival
        flight = usual_flights(route, first_day) if is_given else flights_for(route, first_day, last_day)
        request = request.during(name, request.launch, flight)
    levels = tuple(sorted(set(request.c3_levels))) if request.c3_levels else None
    return request.model_copy(
        update={"origin": route.origin.name, "target": route.target.name, "c3_levels": levels}
    )


def _state_count(dates: Dates) -> int:
    return min(ceil(float(days_between(dates[0], dates[-1:])[0]) / _STATE_SPACING_DAYS) + 1, _MAX_STATES)


def _body_states(grid: Grid) -> pa.Table:
    """Each body over the dates on which it is an end of a transfer."""
    tables = []
    ends = {
        "origin": (grid.route.origin, grid.launch_dates),
        "target": (grid.route.target, grid.arrival_span),
    }
    for role, (body, dates) in ends.items():
        span_days, count = days_between(dates[0], dates[-1:])[0], _state_count(dates)
        samples = np.minimum(add_days(dates[0], np.linspace(0, span_days, count)), dates[-1])
        states = body.states_on(samples)
        values = [[role] * count, samples, *ICRF_TO_ECLIPTIC @ states[:3], *ICRF_TO_ECLIPTIC @ states[3:]]
        tables.append(arrow_table(BODY_STATES, dict(zip(BODY_STATES.names, values, strict=True))))
    return pa.concat_tables(tables)
