"""From cells to rows of the transfers table."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from trajcat.db.arrow import arrow_schema, arrow_table
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.store import Chunk
from trajcat.models.arrays import Bools, Floats
from trajcat.models.kernel.cells import Cells
from trajcat.models.kernel.labels import label
from trajcat.models.kernel.lanes import PARAMETERS
from trajcat.models.kernel.solve import arcs, solve
from trajcat.pipeline.engine.threads import parallel_map, slices

Columns = dict[str, Any]  # NumPy arrays of one length, by name

_FIELDS = ("flight_time_days", "c3_km2_s2", "c3_slope", "arrival_vinf_km_s", "transfer_type", *PARAMETERS)
# One of DuckDB's row groups. It writes a batch that spills over one twice: once split, and once merged again.
SLICE_CELLS = 122_880


def solve_columns(cells: Cells, turns: int = 0, branch: int = 0) -> Columns:
    """Every column of `transfers` for each cell. A cell with no solution has type 0."""
    columns: Columns = solve(cells, _FIELDS, turns, branch, allocate=_pooled)
    return columns | label(cells, columns, _pooled) | {"branch": np.full(len(cells), branch, np.int16)}


def solve_on_arcs(cells: Cells, parts: Iterable[tuple[int, int, Bools]]) -> Columns:
    """As `solve_columns`, for single cells on different arcs. A part is its turns, its branch and its cells."""
    columns = solve_columns(cells)
    for turns, branch, part in parts:
        if turns:
            for name, values in solve_columns(cells[part], turns, branch).items():
                columns[name][part] = values
    return columns


def solve_rows(cells: Cells, revolutions: int = 0, max_c3: float | None = None) -> Chunk:
    """The rows of all arcs of the cells, solved on all cores."""

    def solve_part(task: tuple[slice, tuple[int, int]]) -> tuple[pa.Table, int]:
        columns = solve_columns(cells[task[0]], *task[1])
        solved = columns["transfer_type"] > 0
        kept = solved if max_c3 is None else columns["c3_km2_s2"] <= max_c3
        if not kept.all():
            columns = {name: columns[name][kept] for name in TRANSFERS.names}
        unsolved = len(solved) - int(np.count_nonzero(solved))
        return arrow_table(TRANSFERS, columns, may_be_nan=["aphelion_au"]), unsolved

    runs = slices(len(cells.first), SLICE_CELLS // cells.count)
    parts = parallel_map(solve_part, [(part, arc) for part in runs for arc in arcs(revolutions)])
    rows = pa.concat_tables([table for table, _ in parts]) if parts else arrow_schema(TRANSFERS).empty_table()
    return Chunk({TRANSFERS.name: rows}, len(cells) * len(arcs(revolutions)), sum(lost for _, lost in parts))


def _pooled(shape: tuple[int, int]) -> Floats:
    """Memory from Arrow's pool, which reuses pages; fresh ones cost a third as much as solving the rows."""
    return np.frombuffer(pa.allocate_buffer(8 * shape[0] * shape[1])).reshape(shape)
