"""The one way a command prints a table."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from trajcat.cli.options import Format

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# What a table of transfers shows on screen.
BRIEF_TRANSFER = (
    *("transfer_type", "launch_date", "arrival_date", "flight_time_days"),
    *("c3_km2_s2", "dla_deg", "arrival_vinf_km_s"),
)


def run(function: Callable[..., pd.DataFrame], arguments: dict[str, Any], brief: Sequence[str] = ()) -> None:
    """Call a command's function with the command's own arguments, and print its result.

    `brief` picks the columns for the screen; those that the result lacks are skipped.
    """
    import pyarrow as pa

    frame = function(**{name: value for name, value in arguments.items() if name != "format"})
    if arguments["format"] is Format.TABLE and brief:
        frame = frame[[name for name in brief if name in frame]]
    show(pa.Table.from_pandas(frame, preserve_index=False).to_reader(), arguments["format"])


def show(batches: pa.RecordBatchReader, format: Format, max_rows: int | None = None) -> None:
    if format is Format.TABLE:
        from trajcat.cli.screen import print_table

        print_table(batches, max_rows)
    else:
        from trajcat.pipeline.export import write_csv, write_json

        (write_csv if format is Format.CSV else write_json)(batches.schema, batches, sys.stdout.buffer)
    sys.stdout.flush()
