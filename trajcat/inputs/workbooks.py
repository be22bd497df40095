"""An Excel workbook's table, as the text of a CSV file."""

import csv
import re
import warnings
from collections.abc import Iterable
from datetime import date
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from trajcat.errors import InputError

_MAX_UNPACKED_BYTES = 1_500_000_000
_NUMBER = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(e[-+]?\d+)?", re.IGNORECASE)


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def workbook_text(data: bytes, path: Path) -> str:
    """Of the one sheet that has rows of numbers. A formula gives the value that was saved with it."""
    from openpyxl import load_workbook

    try:
        if sum(each.file_size for each in ZipFile(BytesIO(data)).infolist()) > _MAX_UNPACKED_BYTES:
            raise BadZipFile(f"it unpacks to more than {_MAX_UNPACKED_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            book = load_workbook(BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _csv(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except MemoryError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise InputError(f"Cannot read {path.name} as a workbook: {error}. Save it again.") from None
    tables = {title: text for title, (text, has_numbers) in sheets.items() if has_numbers}
    if len(tables) > 1:
        raise InputError(
            f"{path.name} has numbers on the sheets {' and '.join(tables)}. Save the one that you mean by itself."
        )
    return next(iter(tables.values() or (text for text, _ in sheets.values())), "")


def _csv(sheet: Any) -> tuple[str, bool]:
    """Its text, and whether any row has two numbers."""
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = [_texts(row) for row in sheet.iter_rows(values_only=True)]
    width, text = max(map(len, rows), default=0), StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue(), any(sum(bool(_NUMBER.fullmatch(cell)) for cell in row) > 1 for row in rows)


def _texts(cells: Iterable[object]) -> list[str]:
    return [
        "" if cell is None else cell.isoformat() if isinstance(cell, date) else " ".join(str(cell).split())
        for cell in cells
    ]
