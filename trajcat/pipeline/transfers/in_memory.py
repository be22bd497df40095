"""Transfers with no database."""

from math import prod
from typing import Any

import pandas as pd
import pyarrow as pa

from trajcat.errors import OutOfMemory
from trajcat.inputs.checked import Date, DateRange, DayRange, Days, Positive, Revolutions
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.grid import Grid
from trajcat.pipeline.engine.room import FEWER_ROWS, require_memory
from trajcat.pipeline.engine.route import IN_LINE, Route, RouteOptions
from trajcat.pipeline.engine.rows import Columns, solve_whole_columns
from trajcat.remarks import remark

MAX_CELLS_IN_MEMORY = 20_000_000
_FEW_CELLS = 1_000_000
_ROW_BYTES = 450  # as they are solved, and once more if some are left out
_TEXT_CHUNK_ROWS = 16_384


class TransferOptions(RouteOptions):
    launch_date: Date
    arrival_date: Date
    revolutions: Revolutions

    def table(self) -> pd.DataFrame:
        route = self.route()
        cells = route.cells(as_dates(self.launch_date), as_dates(self.arrival_date))
        if (rows := _frame(route, solve_whole_columns(cells, self.revolutions))).empty:
            remark(IN_LINE)
        return rows


class GridOptions(RouteOptions):
    launch: DateRange
    flight: DayRange
    step: Days
    flight_step: Days
    max_c3: Positive | None = None
    revolutions: Revolutions

    def table(self) -> pd.DataFrame:
        grid = Grid(self.route(), self.launch, self.flight, self.step, self.flight_step)
        grid.check(len(arcs(self.revolutions)), MAX_CELLS_IN_MEMORY)
        way_out = f"{FEWER_ROWS}; or store them with generate, which needs under 1 GB."
        cell_count = prod(grid.shape) * len(arcs(self.revolutions))
        if cell_count > _FEW_CELLS:
            row_count = cell_count * grid.kept_share(self.revolutions, self.max_c3)
            require_memory(f"{row_count:,.0f} transfers", _ROW_BYTES * row_count, way_out)
        try:
            return _frame(grid.route, solve_whole_columns(grid.cells(), self.revolutions, self.max_c3))
        except MemoryError:
            raise OutOfMemory(
                f"The transfers of {cell_count:,} cells do not fit in memory.\n{way_out}"
            ) from None


def _frame(route: Route, columns: Columns) -> pd.DataFrame:
    """No column is copied."""
    names = {"origin": route.origin.name, "target": route.target.name, "frame": route.frame}
    count = len(columns["launch_date"])
    return pd.DataFrame({key: _repeated(text, count) for key, text in names.items()} | columns, copy=False)


def _repeated(text: str, count: int) -> Any:
    """A column of one text. Its chunks share their memory, so it costs the same however long it is."""
    chunk = pa.repeat(pa.scalar(text, pa.large_string()), min(count, _TEXT_CHUNK_ROWS))
    return pa.chunked_array([chunk] * (count // _TEXT_CHUNK_ROWS + 1))[:count].to_pandas().array
