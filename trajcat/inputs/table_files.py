"""The table formats that astropy reads. Each is told by its content, so astropy is imported only for those."""

import re
import warnings
from io import BytesIO
from pathlib import Path
from typing import Any

from trajcat.errors import InputError
from trajcat.inputs.text import as_typed, decode

_HEAD_BYTES = 100_000
_BINARY = {b"SIMPLE  =": "fits", b"PAR1": "parquet"}
_TEXTS = {
    "ascii.ecsv": r"(?m)^# ?%ECSV",
    "votable": r"<(\w+:)?VOTABLE",
    "ascii.ipac": r"\A(\s*\\.*\n)*\s*\|.*\n\s*\|[-\s]*(char|double|float|real|int|long|date|[cdfril])[-\s]*\|",
    "ascii.cds": r"(?i)Byte-by-byte Description",
    "ascii.latex": r"\\begin\{tabular\}",
    "ascii.aastex": r"\\begin\{deluxetable\*?\}",
}


def read_table(data: bytes, path: Path) -> Any:
    """An astropy Table, or None if the file is in none of these formats."""
    if binary := next((name for mark, name in _BINARY.items() if data.startswith(mark)), None):
        return _read(BytesIO(data), binary, path, **({"astropy_native": True} if binary == "fits" else {}))
    head = re.sub(rb"\r\n?", b"\n", data[:_HEAD_BYTES].replace(b"\0", b"")).decode("ascii", "ignore")
    name = next((name for name, mark in _TEXTS.items() if re.search(mark, head)), None)
    if name is None:
        return None
    text = as_typed(decode(data, path)[0]).lstrip()
    if name != "votable":  # as a list of lines, since astropy would take one line for a file's name or a URL
        start = max(text.find("# %ECSV"), 0) if name == "ascii.ecsv" else 0
        return _read(text[start:].split("\n"), name, path, guess=False)
    if re.search(r"<(\w+:)?STREAM[^>]*\bhref", text):
        raise InputError(
            f"{path.name} only links to its rows, which trajcat does not fetch. Save them within it."
        )
    document = re.sub(r"\A<\?xml[^>]*>", "", text).lstrip().encode()  # it may declare another encoding
    file = BytesIO(b'<?xml version="1.0" encoding="utf-8"?>' + document)
    return _read(file, name, path, table_id=0, use_names_over_ids=True, verify="ignore")


def _read(content: object, format_name: str, path: Path, **options: object) -> Any:
    from astropy.table import Table

    try:
        with warnings.catch_warnings(action="ignore"):  # of units and keywords in columns that we may not use
            return Table.read(content, format=format_name, **options)
    except MemoryError:
        raise
    except Exception as error:  # each of astropy's readers has errors of its own
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        kind = format_name.removeprefix("ascii.").upper()
        raise InputError(
            f"astropy cannot read {path.name} as a table in {kind}: {cause}. Save it again."
        ) from None
