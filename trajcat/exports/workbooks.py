"""Writing rows as an Excel workbook. Text stays text, and is never a formula."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from math import isfinite
from typing import IO, Any

import pyarrow as pa
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

_FIRST_DATE = "1900-03-01"  # Excel has no earlier year, and takes 1900 for a leap year
_DATE_LETTERS = 19


def write_xlsx(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet("trajcat")
    sheet.freeze_panes = "A2"
    for place, field in enumerate(columns, 1):  # Excel shows a date that does not fit as ####
        letters = max(len(field.name), _DATE_LETTERS if pa.types.is_temporal(field.type) else 0)
        sheet.column_dimensions[get_column_letter(place)].width = letters + 2

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return value if isfinite(value) else None
        if value is None or isinstance(value, int | Decimal):
            return value
        is_zoned = isinstance(value, datetime) and value.tzinfo is not None
        if isinstance(value, date) and value.isoformat() >= _FIRST_DATE and not is_zoned:
            return value
        text = value.isoformat() if isinstance(value, date) else str(value)
        as_text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", text))
        as_text.data_type = "s"
        return as_text

    try:
        sheet.append(list(map(cell, columns.names)))
        for batch in batches:
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                sheet.append(list(map(cell, row)))
    finally:
        book.save(file)  # which also removes its temporary file
