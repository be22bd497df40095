"""A grid of launch dates by flight times."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import gcd

import numpy as np

from trajcat import options as o
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.inputs.dates import parse_date
from trajcat.inputs.ranges import Range, count_steps, microseconds, parse_range, step_dates, step_days_of
from trajcat.models.arrays import Dates
from trajcat.models.kernel.cells import Cells
from trajcat.models.time import add_days, as_dates
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.engine.rows import solve_rows

MAX_CELLS = 500_000_000
MAX_AXIS = 200_000
_MAX_SHARED_ARRIVALS = 1_000_000
_SAMPLE_CELLS = 10_000


def launch_dates_of(catalog: Catalog) -> Dates:
    return step_dates(parse_range(catalog.launch_range, parse_date), catalog.options["step"])


@dataclass(frozen=True)
class Grid:
    route: Route
    launch: Range[datetime]
    flight: Range[float]
    step: float = 1.0
    flight_step: float = 1.0

    @property
    def shape(self) -> tuple[int, int]:
        return count_steps(self.launch, self.step), count_steps(self.flight, self.flight_step)

    @cached_property
    def launch_dates(self) -> Dates:
        return step_dates(self.launch, self.step)

    @property
    def arrival_span(self) -> Dates:
        """The earliest and the latest arrival."""
        return add_days(self.launch_dates[[0, -1]], [self.flight.low, self.flight.high])

    def check(self, arcs: int = 1, max_cells: int = MAX_CELLS) -> None:
        """Refuse a grid that is too large, or that the ephemeris does not cover."""
        launches, flights = self.shape
        if launches * flights * arcs > max_cells or max(self.shape) > MAX_AXIS:
            raise InputError(
                f"{launches:,} launch dates by {flights:,} flight times make {launches * flights * arcs:,} cells. "
                f"The limit is {max_cells:,} cells, and {MAX_AXIS:,} along either side.\n"
                f"Raise {o.STEP} or {o.FLIGHT_STEP}, or narrow {o.LAUNCH} or {o.FLIGHT}."
            )
        self.route.require(self.launch_dates, self.arrival_span)

    def kept_share(self, revolutions: int, max_c3: float | None) -> float:
        """About what share of the cells' arcs have a row, from a sample."""
        if max_c3 is None and not revolutions:
            return 1.0
        random = np.random.default_rng(0)  # a coarser grid could beat against the planets' periods
        launches = random.choice(self.launch_dates, _SAMPLE_CELLS)
        flights = random.choice(step_days_of(self.flight, self.flight_step), _SAMPLE_CELLS)
        sample = solve_rows(self.route.cells(launches, add_days(launches, flights)), revolutions, max_c3)
        return sum(map(len, sample.tables.values())) / sample.cell_count

    def cells(self, launches: slice = slice(None)) -> Cells:
        """The cells of some launch dates, in order of launch and then of flight time."""
        if self._shared is not None:
            return self._shared[launches]
        dates, flights = self.launch_dates[launches], step_days_of(self.flight, self.flight_step)
        arrivals = self.route.arrivals(add_days(dates[:, None], flights).ravel())
        each = np.arange(len(dates))
        return Cells(self.route.departures(dates), arrivals, each, each * len(flights), len(flights))

    @cached_property
    def _shared(self) -> Cells | None:
        """The whole grid with each date's states read once, if the two steps make arrival dates recur."""
        launches, flights = self.shape
        step_us, flight_step_us = microseconds(self.step), microseconds(self.flight_step)
        unit_us = gcd(step_us, flight_step_us)
        shift, stride = step_us // unit_us, flight_step_us // unit_us
        count = (launches - 1) * shift + (flights - 1) * stride + 1
        if count > min(launches * flights, _MAX_SHARED_ARRIVALS):
            return None
        offsets_us = microseconds(self.flight.low) + unit_us * np.arange(count)
        arrivals = self.route.arrivals(as_dates(self.launch.low) + offsets_us.astype("timedelta64[us]"))
        each = np.arange(launches)
        return Cells(self.route.departures(self.launch_dates), arrivals, each, each * shift, flights, stride)
