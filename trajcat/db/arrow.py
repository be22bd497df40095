"""Arrow tables in the registry's types. They carry rows between all steps."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from trajcat.db.registry.types import Kind, Table

_TYPES: dict[Kind, pa.DataType] = {
    "float": pa.float64(),
    "small": pa.int16(),
    "integer": pa.int64(),
    "text": pa.string(),
    "date": pa.timestamp("us"),
    "boolean": pa.bool_(),
}


def arrow_schema(table: Table) -> pa.Schema:
    return pa.schema([(column.name, _TYPES[column.kind]) for column in table.columns])


def arrow_table(table: Table, columns: Mapping[str, Any]) -> pa.Table:
    """The table's columns, from arrays or lists by name. NaN becomes NULL."""
    schema = arrow_schema(table)
    return pa.table([_array(columns[field.name], field.type) for field in schema], schema=schema)


def arrow_rows(table: Table, rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    return arrow_table(table, {name: [row[name] for row in rows] for name in table.names})


def _array(values: Any, kind: pa.DataType) -> pa.Array:
    # Arrow's own search for NaN takes longer than solving the row; a sum finds out faster that there is none.
    plain = isinstance(values, np.ndarray) and (values.dtype.kind != "f" or not np.isnan(values.sum()))
    return pa.array(values, kind, from_pandas=not plain)
