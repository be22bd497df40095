"""The one way a command prints a table."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trajcat.api.saving import saver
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
            origins = table["origin"].to_pylist() if "origin" in table.column_names else [given.get("origin")]
            names = dict.fromkeys(_with_own_equator(brief, origins))
            table = table.select([name for name in names if name in table.column_names])
            empty = (name for name in table.column_names if 0 < len(table) == table[name].null_count)
            table = table.drop_columns([name for name in empty if command.hides_empty or name == "mass_note"])
        _show(table.to_reader(), format)

    try:
        print_rows(getattr(command.function, "as_arrow", command.function)(**given))
    except TrajcatError as error:
        if (results := getattr(error, "results", None)) is not None:  # of a plan that is partly done
            print_rows(results)
        raise


def _with_own_equator(names: Iterable[str], origins: list[str | None]) -> Iterator[str]:
    """A declination on the Earth's equator says little of a departure from elsewhere."""
    for name in names:
        if name == "dla_deg" and any(str(each).lower() not in ("earth", "emb") for each in origins):
            yield "departure_declination_deg"
        yield name


def print_query(query: str, output: str | None, db: str | None, max_rows: int, format: Format) -> None:
    from trajcat.db.connect import open_for_query

    saver(output)  # refuses a name of no known format
    with open_for_query(db, query) as database:
        if output is not None:
            from trajcat.exports.formats import write_batches

            with database.stream(query) as batches:
                write_batches(batches, Path(output).expanduser())
        with database.stream(query) as batches:
            _show(batches, format, max_rows)


def _show(batches: pa.RecordBatchReader, format: Format, max_rows: int | None = None) -> None:
    if format is Format.TABLE:
        from trajcat.cli.screen import print_table

        print_table(batches, max_rows)
    else:
        from trajcat.exports.tables import write_csv, write_json

        (write_csv if format is Format.CSV else write_json)(batches.schema, batches, sys.stdout.buffer)
    sys.stdout.flush()
