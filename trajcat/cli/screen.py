"""Tables for people: labels and units from the registry, and rounded numbers that are never cut."""

import logging
import shutil
import sys
import textwrap
from datetime import datetime, timedelta
from math import floor, isfinite, log10
from typing import Any

import pyarrow as pa
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trajcat.db.registry import COLUMNS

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
    names = shown.column_names
    columns = [_cells(column.to_pylist()) for column in shown.columns]
    headings = (
        names if max_rows else [_heading(name, cells) for name, cells in zip(names, columns, strict=True)]
    )
    numeric = [pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in shown.schema.types]
    width = sum(
        2 + max(map(cell_len, [*heading.split("\n"), *cells]))
        for heading, cells in zip(headings, columns, strict=True)
    )
    if width > max(shutil.get_terminal_size().columns, 130) and len(shown) <= _MAX_UPRIGHT_ROWS:
        _print(None, [names, *map(list, zip(*columns, strict=True))], [False] + [len(shown) > 1] * len(shown))
    else:
        _print(headings, columns, numeric)
    if len(shown) < len(rows):
        log.warning(
            "Only the first %d rows are shown. Raise --max-rows, or give --format csv for all.", max_rows
        )


def _print(headings: list[str] | None, columns: list[list[str]], right: list[bool]) -> None:
    table = Table(
        box=box.SIMPLE_HEAD,
        show_header=bool(headings),
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for heading, is_right in zip(headings or [""] * len(columns), right, strict=True):
        table.add_column(Text(heading), justify="right" if is_right else "left", no_wrap=True)
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    console = Console(
        width=1_000_000, highlight=False
    )  # a wide table wraps in the terminal and loses no digit
    with console.capture() as captured:
        console.print(table)
    text = "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "replace").decode(encoding))


def _heading(name: str, cells: list[str]) -> str:
    if (column := COLUMNS.get(name)) is None:
        return name
    return "\n".join(
        [*textwrap.wrap(column.label, max(*map(len, cells), 7), break_long_words=False), column.unit]
    )


def _cells(values: list[Any]) -> list[str]:
    """A column's values with one number of decimals, or one form of date."""
    sizes = sorted(abs(value) for value in values if isinstance(value, float) and isfinite(value) and value)
    decimals = min(max(4 - floor(log10(sizes[-1])), 0), 9) if sizes else 0
    if all(size.is_integer() for size in sizes):
        decimals = 0
    clocks = [value.time() for value in values if isinstance(value, datetime)]
    date_length = 10 if all(clock == datetime.min.time() for clock in clocks) else 19

    def cell(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:z.{decimals}f}" if 1e-7 < abs(value) < 1e15 or not value else f"{value:.3g}"
        if isinstance(value, datetime):
            return (value + timedelta(seconds=0.5 if value.year < 9999 else 0)).isoformat(" ")[:date_length]
        return (
            "" if value is None else "".join(c if c.isprintable() or c == "\n" else "?" for c in str(value))
        )

    return [cell(value) for value in values]
