"""Transfers with no database."""

from math import prod
from typing import TYPE_CHECKING

import pyarrow as pa

from trajcat.db.arrow import repeated
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.errors import OutOfMemory
from trajcat.inputs.checked import Date, DateRange, DayRange, Days, Positive, Revolutions
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.grid import grid_of
from trajcat.pipeline.engine.room import FEWER_ROWS, require_memory
from trajcat.pipeline.engine.route import IN_LINE, Route, RouteOptions
from trajcat.pipeline.engine.rows import solve_rows, solve_whole_columns
from trajcat.pipeline.transfers.own_orbit import note_own_orbit
from trajcat.remarks import remark

if TYPE_CHECKING:
    import pandas as pd

MAX_CELLS_IN_MEMORY = 20_000_000
_FEW_CELLS = 1_000_000
_ROW_BYTES = 450  # as they are solved, and once more if some are left out


class TransferOptions(RouteOptions):
    launch_date: Date
    arrival_date: Date
    revolutions: Revolutions

    def table(self) -> pa.Table:
        route = self.route()
        cells = route.cells(as_dates(self.launch_date), as_dates(self.arrival_date))
        rows = solve_rows(cells, self.revolutions).tables[TRANSFERS.name]
        if not len(rows):
            remark(IN_LINE)
        note_own_orbit(route.origin.name, route.target.name, rows["c3_km2_s2"].to_pylist())
        names = _names(route, len(rows))
        return pa.Table.from_arrays([*names.values(), *rows.columns], [*names, *rows.column_names])


class GridOptions(RouteOptions):
    launch: DateRange
    flight: DayRange | None = None
    arrival: DateRange | None = None
    step: Days
    flight_step: Days
    max_c3: Positive | None = None
    revolutions: Revolutions

    def table(self) -> "pd.DataFrame":
        """No column is copied."""
        import pandas as pd  # which one transfer, on the command line, does without

        grid = grid_of(self.route(), self.launch, self.flight, self.arrival, self.step, self.flight_step)
        grid.check(len(arcs(self.revolutions)), MAX_CELLS_IN_MEMORY)
        way_out = f"{FEWER_ROWS}; or store them with generate, which needs under 1 GB."
        cell_count = prod(grid.shape) * len(arcs(self.revolutions))
        if cell_count > _FEW_CELLS:
            row_count = cell_count * grid.kept_share(self.revolutions, self.max_c3)
            require_memory(f"{row_count:,.0f} transfers", _ROW_BYTES * row_count, way_out)
        try:
            columns = solve_whole_columns(grid.cells(), self.revolutions, self.max_c3)
        except MemoryError:
            raise OutOfMemory(
                f"The transfers of {cell_count:,} cells do not fit in memory.\n{way_out}"
            ) from None
        note_own_orbit(grid.route.origin.name, grid.route.target.name, columns["c3_km2_s2"])
        names = _names(grid.route, len(columns["launch_date"]))
        return pd.DataFrame(
            {key: texts.to_pandas().array for key, texts in names.items()} | columns, copy=False
        )


def _names(route: Route, count: int) -> dict[str, pa.ChunkedArray]:
    names = {"origin": route.origin.name, "target": route.target.name, "frame": route.frame}
    return {key: repeated(text, count) for key, text in names.items()}
