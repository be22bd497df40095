"""The formats in which a table can be written, by the ending of the file's name."""

from collections.abc import Callable, Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import IO, TYPE_CHECKING

import pyarrow as pa

from trajcat.exports.files import replacing

if TYPE_CHECKING:
    import pandas as pd

Writer = Callable[[pa.Schema, Iterator[pa.RecordBatch], IO[bytes]], None]
# Named and not imported, since astropy is slow to load.
ASTROPY_FORMATS = {
    ".ecsv": "astropy_tables:write_ecsv",
    ".fits": "astropy_tables:write_fits",
    ".vot": "astropy_tables:write_votable",
    ".xml": "astropy_tables:write_votable",
}
TABLE_FORMATS = {".csv": "tables:write_csv", ".parquet": "tables:write_parquet"} | ASTROPY_FORMATS


def writer_of(ending: str) -> Writer:
    writer: Writer = resolve_name(f"trajcat.exports.{TABLE_FORMATS[ending]}")
    return writer


def write_frame(rows: "pd.DataFrame", path: Path) -> None:
    table, write = pa.Table.from_pandas(rows, preserve_index=False), writer_of(path.suffix.lower())
    with replacing(path) as draft, draft.open("wb") as file:
        write(table.schema, iter(table.to_batches()), file)
