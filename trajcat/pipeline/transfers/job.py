"""The main job: a catalog of transfers."""

from datetime import datetime
from math import ceil
from typing import Self

import numpy as np
import pyarrow as pa
from pydantic import model_validator

from trajcat.db.arrow import arrow_table
from trajcat.db.registry.transfers import BODY_STATES, TRANSFERS
from trajcat.db.registry.windows import CONSTANT_ENERGY
from trajcat.db.store import Chunk, Tables
from trajcat.errors import InputError
from trajcat.models.arrays import Dates
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import add_days, as_dates, days_between, days_since_j2000
from trajcat.pipeline.ephemeris.conic import element_tables
from trajcat.pipeline.grid import Grid
from trajcat.pipeline.inputs.options import DateRange, DayRange, Days, Positive, Positives, Revolutions, Year
from trajcat.pipeline.jobs import Job, Request, make_recipe
from trajcat.pipeline.route import Route, RouteOptions
from trajcat.pipeline.rows import SLICE_CELLS, solve_rows
from trajcat.pipeline.threads import slices
from trajcat.pipeline.windows.energy import EnergyMap
from trajcat.pipeline.windows.opportunities import Opportunity, next_opportunities, usual_flights
from trajcat.pipeline.windows.products import default_levels, design_tables

SLICES_IN_CHUNK = 2  # whole slices, 50 MB in all: DuckDB rewrites row groups to merge a remainder
MAX_LEVELS = 50
_STATE_SPACING_DAYS, _MAX_STATES = 2.0, 20_000
_DESIGN_ROWS_A_DATE = 16  # the least C3 of each type, and where the curves meet the levels


class CatalogRequest(RouteOptions, Request):
    year: Year | None = None
    launch: DateRange | None = None
    flight: DayRange | None = None
    step: Days = 1.0
    flight_step: Days = 1.0
    max_c3: Positive | None = None
    c3_levels: Positives | None = None
    revolutions: Revolutions = 0
    always_recorded = ("step", "flight_step", "revolutions")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.year is None) == (self.launch is None):
            raise InputError("Give either a year, as in 'mars 2026', or --launch A..B.")
        if len(self.c3_levels or ()) > MAX_LEVELS:
            raise InputError(f"--c3-levels has more than {MAX_LEVELS} values. Give fewer.")
        return self

    def during(self, opportunity: Opportunity) -> Self:
        """This request with an opportunity's name and ranges, where it has none of its own."""
        # A whole turn about the Sun takes about as long as two direct flights.
        flight = opportunity.flight
        flight = type(flight)(flight.low, flight.high * (1 + self.revolutions))
        settled = {"launch": opportunity.launch, "flight": self.flight or flight}
        return self.model_copy(update=settled | {"year": None, "name": self.name or opportunity.name})

    def prepare(self) -> "CatalogJob":
        route = self.route()
        if self.year is not None:
            return self.during(*next_opportunities(route, datetime(self.year, 1, 1)))._job(route)
        return self._job(route)

    def _job(self, route: Route) -> "CatalogJob":
        assert self.launch is not None
        usual = usual_flights(route, days_since_j2000(as_dates(self.launch.low))[0])
        name = f"{route.origin.short_name}-{route.target.short_name}-{self.launch.low.date()}"
        request = self.during(Opportunity(name, self.launch.low, self.launch, usual, {}))
        levels = tuple(sorted(set(self.c3_levels))) if self.c3_levels else None
        canonical = {"origin": route.origin.name, "target": route.target.name, "c3_levels": levels}
        return CatalogJob(request.model_copy(update=canonical), route)


class CatalogJob(Job):
    request: CatalogRequest

    def __init__(self, request: CatalogRequest, route: Route) -> None:
        assert request.launch is not None
        assert request.flight is not None
        self.request = request
        self.grid = Grid(route, request.launch, request.flight, request.step, request.flight_step)
        arc_count = len(arcs(request.revolutions))
        self.grid.check(arc_count)
        launches, flights = self.grid.shape
        self._chunks = slices(launches, max(SLICES_IN_CHUNK // arc_count, 1) * max(SLICE_CELLS // flights, 1))
        self.recipe = make_recipe(request, TRANSFERS.name, route.sources, len(self._chunks))
        self.cell_count = self.most_rows = launches * flights * arc_count

    def kept_share(self) -> float:
        return self.grid.kept_share(self.request.revolutions, self.request.max_c3)

    def other_rows(self) -> dict[str, int]:
        dates = self.grid.launch_dates, self.grid.arrival_span
        states = sum(_state_count(each) for each in dates)
        return {CONSTANT_ENERGY.name: _DESIGN_ROWS_A_DATE * self.grid.shape[0], BODY_STATES.name: states}

    def solve(self, chunk: int) -> Chunk:
        return solve_rows(self.grid.cells(self._chunks[chunk]), self.request.revolutions, self.request.max_c3)

    def last_tables(self) -> Tables:
        grid, request = self.grid, self.request
        energy = EnergyMap(grid.route, grid.launch_dates, grid.flight, request.revolutions)
        levels = request.c3_levels or default_levels(energy, request.max_c3)
        return {
            **design_tables(energy, grid.step, levels),
            **element_tables([grid.route.origin, grid.route.target]),
            BODY_STATES.name: _body_states(grid),
        }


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
