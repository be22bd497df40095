"""Arrow rows in PostgreSQL's binary COPY format, a column at a time.

A row is its count of fields, then each field's length and bytes, all big-endian. NULL is a length of −1.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_TRAILER = b"\xff\xff"
_NULL = b"\xff\xff\xff\xff"
_EPOCH = np.datetime64("2000-01-01", "us")
_BLOCK_ROWS = 4096  # stays in the processor's cache


def copy_blocks(rows: pa.Table) -> Iterator[bytes | memoryview]:
    """All that a COPY ... FROM STDIN (FORMAT BINARY) reads, in pieces."""
    yield _HEADER
    for batch in rows.to_batches(_BLOCK_ROWS):
        if not len(batch):
            continue
        parts = [pa.scalar(batch.num_columns.to_bytes(2, "big"))]
        for fixed, run in groupby(batch.columns, lambda c: not c.null_count and c.type != pa.string()):
            columns = list(run)
            parts += [_fixed_fields(columns)] if fixed else map(_varying_field, columns)
        joined = pc.binary_join_element_wise(*parts, b"")
        yield memoryview(joined.buffers()[2]).cast("B")[: joined.total_values_length]
    yield _TRAILER


def _fixed_fields(columns: Sequence[pa.Array]) -> pa.Array:
    fields = []
    for column in columns:
        values = column.to_numpy(zero_copy_only=False)
        if values.dtype.kind == "M":
            values = (values - _EPOCH).view(np.int64)
        fields += [np.asarray(values.itemsize, np.int32), values]
    return _records(fields, len(columns[0]))


def _varying_field(column: pa.Array) -> pa.Array:
    if column.type == pa.string():
        lengths = _records([pc.binary_length(column).fill_null(0).to_numpy()], len(column))
        return pc.binary_join_element_wise(lengths, column.cast(pa.binary()), b"").fill_null(_NULL)
    filled = column.fill_null(False if column.type == pa.bool_() else pa.scalar(0, column.type))
    return pc.if_else(column.is_valid(), _fixed_fields([filled]), _NULL)


def _records(fields: Sequence[np.ndarray], count: int) -> pa.Array:
    """Each row's fields side by side, big-endian, as one binary value."""
    records = np.empty(count, [("", field.dtype.newbyteorder(">")) for field in fields])
    for name, field in zip(records.dtype.names or (), fields, strict=True):
        records[name] = field
    offsets = np.arange(count + 1, dtype=np.int32) * records.itemsize
    return pa.Array.from_buffers(
        pa.binary(), count, [None, pa.py_buffer(offsets), pa.py_buffer(records.view(np.uint8))]
    )
