"""Transfers with no database."""

from math import prod
from typing import TYPE_CHECKING

import pyarrow as pa

from trajcat.columns.transfers import TRANSFERS
from trajcat.db.arrow import repeated
from trajcat.errors import OutOfMemory
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.bodies import IN_LINE, Bodies, find_bodies, note_own_orbit
from trajcat.pipeline.engine.grid import grid_of
from trajcat.pipeline.engine.room import FEWER_ROWS, require_memory
from trajcat.pipeline.engine.rows import solve_rows, solve_whole_columns
from trajcat.pipeline.transfers.request import GridOptions, TransferOptions
from trajcat.remarks import remark

if TYPE_CHECKING:
    import pandas as pd

MAX_CELLS_IN_MEMORY = 20_000_000
_FEW_CELLS = 1_000_000
ROW_BYTES = 450  # as they are solved, and once more if some are left out


def one_transfer(options: TransferOptions) -> pa.Table:
    bodies = find_bodies(options, options.target)
    cells = bodies.cells(as_dates(options.launch_date), as_dates(options.arrival_date))
    rows = solve_rows(cells, options.revolutions).tables[TRANSFERS.name]
    if not len(rows):
        remark(IN_LINE)
    note_own_orbit(bodies.origin.name, bodies.target.name, rows["c3_km2_s2"].to_pylist())
    names = _names(bodies, len(rows))
    return pa.Table.from_arrays([*names.values(), *rows.columns], [*names, *rows.column_names])


def transfer_grid(options: GridOptions) -> "pd.DataFrame":
    """No column is copied."""
    import pandas as pd  # which one transfer, on the command line, does without

    grid = grid_of(
        find_bodies(options, options.target),
        options.launch,
        options.flight,
        options.arrival,
        options.step,
        options.flight_step,
    )
    grid.check(len(arcs(options.revolutions)), MAX_CELLS_IN_MEMORY)
    way_out = f"{FEWER_ROWS}; or store them with generate, which needs under 1 GB."
    cell_count = prod(grid.shape) * len(arcs(options.revolutions))
    if cell_count > _FEW_CELLS:
        row_count = cell_count * grid.kept_share(options.revolutions, options.max_c3)
        require_memory(f"{row_count:,.0f} transfers", ROW_BYTES * row_count, way_out)
    try:
        columns = solve_whole_columns(grid.cells(), options.revolutions, options.max_c3)
    except MemoryError:
        raise OutOfMemory(f"The transfers of {cell_count:,} cells do not fit in memory.\n{way_out}") from None
    note_own_orbit(grid.bodies.origin.name, grid.bodies.target.name, columns["c3_km2_s2"])
    names = _names(grid.bodies, len(columns["launch_date"]))
    return pd.DataFrame({key: texts.to_pandas().array for key, texts in names.items()} | columns, copy=False)


def _names(bodies: Bodies, count: int) -> dict[str, pa.ChunkedArray]:
    names = {"origin": bodies.origin.name, "target": bodies.target.name, "frame": bodies.frame}
    return {key: repeated(text, count) for key, text in names.items()}
