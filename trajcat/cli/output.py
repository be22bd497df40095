"""The one way a command prints a table."""

from __future__ import annotations

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from trajcat.api.table import Command
from trajcat.errors import TrajcatError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def print_result(command: Command, format: Format, given: dict[str, Any]) -> None:
    """The screen shows the command's brief columns, as far as the result has them."""
    import pyarrow as pa

    def print_rows(rows: pa.Table | pd.DataFrame) -> None:
        table = rows if isinstance(rows, pa.Table) else pa.Table.from_pandas(rows, preserve_index=False)
        if format is Format.TABLE and (brief := command.brief(given)):
            table = table.select([name for name in dict.fromkeys(brief) if name in table.column_names])
        _show(table.to_reader(), format)

    try:
        print_rows(getattr(command.function, "as_arrow", command.function)(**given))
    except TrajcatError as error:
        if (results := getattr(error, "results", None)) is not None:  # of a plan that is partly done
            print_rows(results)
        raise


def print_query(query: str, db: str | None, max_rows: int, format: Format) -> None:
    from trajcat.db.connect import open_database

    with open_database(db) as database, database.stream(query) as batches:
        _show(batches, format, max_rows)


def _show(batches: pa.RecordBatchReader, format: Format, max_rows: int | None = None) -> None:
    if format is Format.TABLE:
        from trajcat.cli.screen import print_table

        print_table(batches, max_rows)
    else:
        from trajcat.exports.tables import write_csv, write_json

        (write_csv if format is Format.CSV else write_json)(batches.schema, batches, sys.stdout.buffer)
    sys.stdout.flush()
