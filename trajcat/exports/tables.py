"""Writing rows as CSV, JSON or Parquet, a batch at a time."""

import json
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from math import isfinite
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

_FORMULA_START = r"^([=+\-@\t\r])"


def write_parquet(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    from pyarrow.parquet import ParquetWriter

    repeating = [field.name for field in columns if not pa.types.is_floating(field.type)]
    with ParquetWriter(file, columns, use_dictionary=repeating) as writer:
        for batch in batches:
            writer.write_batch(batch)


def write_csv(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    names = _csv_text(pa.array(columns.names, pa.string())).to_pylist()

    def plain(batch: pa.RecordBatch) -> pa.RecordBatch:
        return pa.record_batch([_csv_column(column) for column in batch.columns], names=names)

    with pyarrow.csv.CSVWriter(file, plain(pa.RecordBatch.from_pylist([], columns)).schema) as writer:
        for batch in batches:
            writer.write_batch(plain(batch))


def write_json(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    separator = ""
    file.write(b"[")
    for batch in batches:
        for start in range(0, len(batch), 1000):
            for row in batch.slice(start, 1000).to_pylist():
                file.write(f"{separator}\n{json.dumps(_json_value(row))}".encode())
                separator = ","
    file.write(b"\n]\n")


def _csv_column(column: pa.Array) -> pa.Array:
    kind = column.type
    if pa.types.is_timestamp(kind):
        text = pc.replace_substring(column.cast(pa.string()), " ", "T", max_replacements=1)
        return pc.replace_substring(text, ".000000", "") if kind.unit == "us" else text
    if (
        pa.types.is_integer(kind)
        or pa.types.is_floating(kind)
        or pa.types.is_decimal(kind)
        or kind == pa.bool_()
    ):
        return column
    if not (pa.types.is_string(kind) or pa.types.is_large_string(kind)):
        column = pa.array(
            [None if value is None else str(value) for value in column.to_pylist()], pa.string()
        )
    return _csv_text(column)


def _csv_text(column: pa.Array) -> pa.Array:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return pc.replace_substring_regex(column, _FORMULA_START, r"'\1")


def _json_value(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_json_value(item) for item in value]
    if isinstance(value, float):
        return value if isfinite(value) else None
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)
