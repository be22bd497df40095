"""Query results as Arrow batches, with the same types whichever database gave them."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from trajcat.errors import InputError

BATCH_ROWS = 20_000
TIMESTAMP = pa.timestamp("us")

_ARROW_TYPES: dict[type, pa.DataType] = {  # the narrower before the wider
    sa.Boolean: pa.bool_(),
    sa.SmallInteger: pa.int16(),
    sa.Integer: pa.int64(),
    sa.Float: pa.float64(),
    sa.Numeric: pa.float64(),
    sa.DateTime: TIMESTAMP,
    sa.String: pa.string(),
}
_UNFIT = (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError, OverflowError)


def from_rows(
    names: Sequence[str], types: Sequence[pa.DataType | None], fetch: Callable[[int], Sequence[Any]]
) -> pa.RecordBatchReader:
    """Batches from a cursor's rows. A column whose type is not known takes that of its first values."""

    def batches() -> Iterator[list[pa.Array]]:
        while rows := fetch(BATCH_ROWS):
            yield [_array(values) for values in zip(*rows, strict=True)]

    return _reader(names, types, batches())


def conformed(batches: pa.RecordBatchReader, query: sa.SelectBase | None) -> pa.RecordBatchReader:
    """A result in the types that its query declares, and else with plain numbers for SQL's many kinds."""
    schema = batches.schema
    declared = [None] * len(schema) if query is None else declared_types(query)
    types = [kind or _plain(field.type) for kind, field in zip(declared, schema, strict=True)]
    if types == schema.types:
        return batches
    return _reader(schema.names, types, (batch.columns for batch in batches))


def declared_types(query: sa.SelectBase) -> list[pa.DataType | None]:
    types = []
    for column in query.selected_columns:
        kind = next((arrow for sql, arrow in _ARROW_TYPES.items() if isinstance(column.type, sql)), None)
        is_stored = all(isinstance(base, sa.ColumnClause | sa.Label) for base in column.base_columns)
        is_stored &= isinstance(getattr(column, "element", column), sa.ColumnClause)
        # SQLAlchemy calls a sum of small integers small.
        types.append(pa.int64() if kind == pa.int16() and not is_stored else kind)
    return types


def _plain(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_decimal(kind):
        return pa.float64() if kind.scale else pa.int64()
    return pa.int64() if kind == pa.int32() else kind


def _array(values: Sequence[Any]) -> pa.Array:
    if isinstance(next((value for value in values if value is not None), None), Decimal):
        values = [v if v is None else int(v) if v.as_tuple().exponent == 0 else float(v) for v in values]
    try:
        return pa.array(values)
    except _UNFIT:
        return pa.array([None if value is None else str(value) for value in values], pa.string())


def _reader(
    names: Sequence[str], types: Sequence[pa.DataType | None], batches: Iterator[list[pa.Array]]
) -> pa.RecordBatchReader:
    first = next(batches, [pa.nulls(0)] * len(names))
    first = [_settled(values, kind) for values, kind in zip(first, types, strict=True)]
    schema = pa.schema([(name, values.type) for name, values in zip(names, first, strict=True)])

    def batch(columns: list[pa.Array]) -> pa.RecordBatch:
        return pa.record_batch([_cast(*pair) for pair in zip(columns, schema, strict=True)], schema=schema)

    return pa.RecordBatchReader.from_batches(schema, map(batch, chain([first], batches)))


def _settled(values: pa.Array, kind: pa.DataType | None) -> pa.Array:
    """The values in the wanted type, unless that would change them."""
    if kind is None:
        return values.cast(pa.float64()) if values.type == pa.null() else values
    try:
        return values.cast(kind)
    except _UNFIT:
        return values


def _cast(values: pa.Array, field: pa.Field) -> pa.Array:
    try:
        return values.cast(field.type)
    except _UNFIT:
        raise InputError(
            f"The column {field.name} changes from {field.type} to {values.type}. Give it one type with CAST."
        ) from None
