"""Tables for people: labels and units from the registry, and rounded numbers that are never cut."""

import logging
import os
import shutil
import sys
from datetime import datetime, timedelta
from math import floor, isfinite, log10
from typing import Any

import pyarrow as pa

from trajcat.cli.layout import TextColumn, print_columns, width_of
from trajcat.columns.registry import COLUMNS

_MUCH_TOO_WIDE = 150
_MOST_DECIMALS, _BURN_DECIMALS = 9, 5
_MAX_UPRIGHT_ROWS = 5  # so few rows are printed as columns if they are much too wide
log = logging.getLogger(__name__)


def print_table(batches: pa.RecordBatchReader, max_rows: int | None) -> None:
    """Print all rows under their labels; or, for a user's own query, `max_rows` under their SQL names."""
    kept: list[pa.RecordBatch] = []
    for batch in batches:
        kept.append(batch)
        if max_rows is not None and sum(map(len, kept)) > max_rows:
            break
    rows = pa.Table.from_batches(kept, batches.schema)
    if not len(rows):
        log.info("No rows.")
        return
    shown = rows.slice(0, max_rows)
    columns = [
        _column(field, values.to_pylist(), not max_rows)
        for field, values in zip(shown.schema, shown.columns, strict=True)
    ]
    room = _room()
    if len(shown) <= _MAX_UPRIGHT_ROWS and width_of(columns) > max(room or 0, _MUCH_TOO_WIDE):
        columns = _upright(columns)
    print_columns(columns, room)
    if len(shown) < len(rows):
        log.warning(
            "Only the first %d rows are shown. Raise --max-rows, or give --format csv for all.", max_rows
        )


def _room() -> int | None:
    """The terminal's width. A pipe or a file has none, and gets each row on one line."""
    if sys.stdout.isatty() or "COLUMNS" in os.environ:
        return shutil.get_terminal_size().columns
    return None


def _column(field: pa.Field, values: list[Any], is_labelled: bool) -> TextColumn:
    is_number = pa.types.is_integer(field.type) or pa.types.is_floating(field.type)
    known = COLUMNS.get(field.name) if is_labelled else None
    most = _MOST_DECIMALS
    if known and field.name.endswith("dv_km_s"):  # an optimiser leaves a burn of nothing at some µm/s
        values, most = [value and round(value, _BURN_DECIMALS) for value in values], _BURN_DECIMALS
    elif known and known.is_exact:
        values = [None if value is None else str(value) for value in values]
    return TextColumn(
        known.label if known else field.name, known.unit if known else None, _cells(values, most), is_number
    )


def _upright(columns: list[TextColumn]) -> list[TextColumn]:
    """A line for each column: its label, its values and its unit."""
    rows = [
        TextColumn(None, None, list(row), True) for row in zip(*(each.cells for each in columns), strict=True)
    ]
    labels = TextColumn(None, None, [each.label or "" for each in columns])
    return [labels, *rows, TextColumn(None, None, [each.unit or "" for each in columns])]


def _cells(values: list[Any], most_decimals: int) -> list[str]:
    """A column's values with one number of decimals, or one form of date."""
    sizes = sorted(abs(value) for value in values if isinstance(value, float) and isfinite(value) and value)
    decimals = min(max(4 - floor(log10(sizes[-1])), 0), most_decimals) if sizes else 0
    if all(size.is_integer() for size in sizes):
        decimals = 0
    values = [_to_the_second(value) if isinstance(value, datetime) else value for value in values]
    clocks = [value.time() for value in values if isinstance(value, datetime)]
    date_length = 10 if all(clock == datetime.min.time() for clock in clocks) else 19

    def cell(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:z.{decimals}f}" if 1e-7 < abs(value) < 1e15 or not value else f"{value:.3g}"
        if isinstance(value, datetime):
            return value.isoformat(" ")[:date_length]
        return (
            "" if value is None else "".join(c if c.isprintable() or c == "\n" else "?" for c in str(value))
        )

    return [cell(value) for value in values]


def _to_the_second(date: datetime) -> datetime:
    """A solver may stop a microsecond from midnight, which is no time of day to show."""
    return (date + timedelta(seconds=0.5 if date.year < 9999 else 0)).replace(microsecond=0)
