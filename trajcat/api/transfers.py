"""Transfers in memory, with no database."""

import logging
from math import prod

import pandas as pd

from trajcat.api.arguments import DateArg, DatesArg, PathArg, PathsArg, RangeArg
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.store import Chunk
from trajcat.errors import OutOfMemory
from trajcat.models.kernel.solve import arcs
from trajcat.pipeline.grid import Grid
from trajcat.pipeline.inputs.options import DateRange, DayRange, Days, Positive, Revolutions
from trajcat.pipeline.room import FEWER_ROWS, require_memory
from trajcat.pipeline.route import Route, RouteOptions, TransferOptions
from trajcat.pipeline.rows import solve_rows

MAX_CELLS_IN_MEMORY = 20_000_000
_FEW_CELLS = 1_000_000
_ROW_BYTES = 450  # once in Arrow, and once in pandas
log = logging.getLogger(__name__)


class _Transfer(TransferOptions):
    revolutions: Revolutions


class _Transfers(RouteOptions):
    launch: DateRange
    flight: DayRange
    step: Days
    flight_step: Days
    max_c3: Positive | None = None
    revolutions: Revolutions


def transfer(
    target: str,
    launch_date: DateArg,
    arrival_date: DateArg,
    *,
    revolutions: int = 0,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
) -> pd.DataFrame:
    """The transfer between two dates: one row, and two more for each whole turn that fits."""
    options = _Transfer.parse(**locals())
    route = options.route()
    rows = _frame(route, solve_rows(options.cells(route), options.revolutions))
    if rows.empty:
        log.warning(
            "There is no transfer: the two positions are in line with the Sun. Shift a date a little."
        )
    return rows


def transfers(
    target: str,
    *,
    launch: DatesArg,
    flight: RangeArg,
    step: float = 1.0,
    flight_step: float = 1.0,
    max_c3: float | None = None,
    revolutions: int = 0,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
) -> pd.DataFrame:
    """The rows that `generate` would store for a grid of launch dates and flight times."""
    options = _Transfers.parse(**locals())
    grid = Grid(options.route(), options.launch, options.flight, options.step, options.flight_step)
    grid.check(len(arcs(options.revolutions)), MAX_CELLS_IN_MEMORY)
    way_out = f"{FEWER_ROWS}; or store them with generate, which needs under 1 GB."
    cell_count = prod(grid.shape) * len(arcs(options.revolutions))
    if cell_count > _FEW_CELLS:
        row_count = cell_count * grid.kept_share(options.revolutions, options.max_c3)
        require_memory(f"{row_count:,.0f} transfers", _ROW_BYTES * row_count, way_out)
    try:
        return _frame(grid.route, solve_rows(grid.cells(), options.revolutions, options.max_c3))
    except MemoryError:
        raise OutOfMemory(f"The transfers of {cell_count:,} cells do not fit in memory.\n{way_out}") from None


def _frame(route: Route, chunk: Chunk) -> pd.DataFrame:
    rows: pd.DataFrame = chunk.tables[TRANSFERS.name].to_pandas()
    for name, value in (("frame", route.frame), ("target", route.target.name), ("origin", route.origin.name)):
        rows.insert(0, name, value)
    return rows
