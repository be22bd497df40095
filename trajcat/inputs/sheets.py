"""A table as headings and cells of text, from a text file or from a Python caller's own table."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from trajcat.errors import InputError
from trajcat.inputs.libraries import is_a
from trajcat.inputs.scales import is_time, time_to_tdb
from trajcat.inputs.text import MAX_TITLE_LINES, lines, plain_heading, read_csv
from trajcat.models.constants import J2000_JD
from trajcat.models.time import days_since_j2000

Lines = Iterable[tuple[int, Sequence[str]]]  # each row's number, and its cells

_RULE = re.compile(r"[ #]*[-=]+( +[-=]+){4,} *\n")
_WIDE_SPACE = re.compile(r"\s{2,}")
_KEPT_UNITS = ("AU", "km", "AU / d", "km / s", "deg", "d")  # any other becomes the first of its kind
_SLICE_ROWS = 20_000


@dataclass(frozen=True)
class TextRows:
    titles: Sequence[str]
    rows: Lines
    units: Sequence[str] = ()  # of each column, where they are kept apart from its title
    notes: Sequence[str] = ()  # what stands above the table, such as "frame: ICRF"


def text_sheet(text: str, path: Path, is_header: Callable[[list[str]], bool]) -> TextRows | None:
    """A table whose columns are marked by delimiters, by a rule under its headings, or by spaces."""
    head = list(islice(lines(text[:1_000_000]), MAX_TITLE_LINES))
    table = read_csv(text, path, is_header)
    if not table and (laid_out := _ruled(text, head, is_header) or _aligned(text, head, is_header)):
        return laid_out
    if not (table := table or read_csv(text.replace("\t", " "), path, is_header, " ")):
        return None
    is_commented = table.delimiter == " " and table.titles[0] == "#"
    rows = (row for row in table.rows if any(cell.strip("-=:+") for cell in row[1]))  # but not a rule
    return TextRows(table.titles[is_commented:], rows, notes=head[: table.header_line - 1])


def _ruled(text: str, head: list[str], is_header: Callable[[list[str]], bool]) -> TextRows | None:
    """As JPL's tables and astropy's printed ones are. A line of units may stand between headings and rule."""
    for place, rule in enumerate(head):
        if not _RULE.fullmatch(rule):
            continue
        starts = [dashes.start() for dashes in re.finditer(r"[-=]+", rule)]
        cuts = [slice(*ends) for ends in pairwise([0, *starts[1:], None])]
        for top in range(max(place - 2, 0), place):
            titles, *units = ([line[cut].strip() for cut in cuts] for line in head[top:place])
            if is_header(list(map(plain_heading, titles))):
                rows = (
                    (number, [line[cut].strip() for cut in cuts])
                    for number, line in islice(enumerate(lines(text), 1), place + 1, None)
                    if line.strip("-= \t\n")[:1] not in ("", "#")
                )
                return TextRows(titles, rows, units[0] if units else (), head[:top])
    return None


def _aligned(text: str, head: list[str], is_header: Callable[[list[str]], bool]) -> TextRows | None:
    """Headings of several words, such as "a (AU)", with two spaces or more between them."""

    def cells_of(line: str, count: int) -> list[str]:
        wide = _WIDE_SPACE.split(line.strip())
        return [cell.strip("'\"") for cell in (wide if len(wide) == count else line.split())]

    for place, line in enumerate(head):
        titles = _WIDE_SPACE.split(line.lstrip("#%! \t").strip())
        if any(" " in title for title in titles) and is_header(list(map(plain_heading, titles))):
            below = islice(enumerate(lines(text), 1), place + 1, None)
            rows = (
                (n, cells_of(row, len(titles)))
                for n, row in below
                if row.strip("-= \t\n")[:1] not in ("", "#")
            )
            if (first := next(rows, None)) and len(first[1]) == len(titles):
                return TextRows(titles, chain([first], rows), notes=head[:place])
    return None


@dataclass(frozen=True, eq=False)
class HeldTable:
    """A copy of a table in memory. It is plain data, so it can travel to a worker."""

    name: str
    titles: tuple[str, ...]
    units: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    cells: pa.Table = field(repr=False)

    @classmethod
    def of(cls, table: Any, is_wanted: Callable[[str], bool]) -> "HeldTable":
        """Columns that are not wanted keep only their titles."""
        name, (columns, notes) = type(table).__name__, _columns(table)
        titles, units, cells = [], [], []
        for title, column in columns:
            texts, unit = _texts(title, column) if is_wanted(title) else (pa.repeat("", len(column)), "")
            titles.append(title)
            units.append(unit)
            cells.append(texts)
        said = tuple(_note_lines(notes))
        return cls(name, tuple(titles), tuple(units), said, pa.table(cells, names=titles))

    @cached_property
    def sha256(self) -> str:
        digest = hashlib.sha256(json.dumps([self.titles, self.units, self.notes]).encode())
        for column in self.cells.columns:
            digest.update(json.dumps(column.to_pylist()).encode())
        return digest.hexdigest()

    def sheet(self) -> TextRows:
        parts = self.cells.to_batches(_SLICE_ROWS)
        rows = (
            row for part in parts for row in zip(*(each.to_pylist() for each in part.columns), strict=True)
        )
        return TextRows(
            self.titles, (row for row in enumerate(rows, 1) if any(row[1])), self.units, self.notes
        )


def _columns(table: Any) -> tuple[list[tuple[str, Any]], Mapping[Any, Any]]:
    if is_a(table, "sbpy.data.DataClass"):
        table = table.table
    elif is_a(table, "astropy.table.Row"):
        table = table.table[[table.index]]
    elif is_a(table, "pandas.Series"):
        table = table.to_frame().T
    elif isinstance(table, pa.Table):
        table = table.to_pandas()
    if is_a(table, "astropy.table.Table"):
        return list(table.columns.items()), table.meta
    columns = [(str(title), column) for title, column in table.items()]
    for level, title in enumerate(table.index.names):
        values = table.index.get_level_values(level)
        title = title or {"O": "id", "M": "date"}.get(values.dtype.kind)
        if title and title not in table.columns:
            columns.append((str(title), values))
    return columns, table.attrs


def _note_lines(notes: Mapping[Any, Any]) -> Iterator[str]:
    for key, value in notes.items():
        if isinstance(value, Mapping):  # IPAC's keywords are each {"value": ...}
            yield from _note_lines({key: value["value"]} if "value" in value else value)
        elif str(key).lower() == "comments" and isinstance(value, list):
            yield from map(str, value)
        elif isinstance(value, str | int):
            yield f"{key}: {value}"


def _texts(title: str, column: Any) -> tuple[pa.Array, str]:
    """A column's cells with all their digits, a missing one blank; and their unit."""
    if getattr(column, "dtype", None) == np.dtype(object):
        column = _gathered(title, list(column)) if len(column) else []
    mask = getattr(column, "mask", False)
    is_missing, unit = np.asarray(False if callable(mask) else mask), ""  # to pandas, `mask` is a method
    if is_time(column):
        values, unit = np.full(len(column), np.nan), "jd tdb"
        known = np.broadcast_to(~is_missing, values.shape)
        values[known] = days_since_j2000(time_to_tdb(column[known])) + J2000_JD
    else:
        values = np.asarray(column)
        if getattr(column, "unit", None) is not None and values.dtype.kind in "fiu":
            values, unit = _in_kept_unit(values, column.unit)
    if values.ndim != 1:
        raise InputError(f"The column {title} has several values in each row. Give one.")
    if values.dtype.kind in "fiu":
        values = values.astype(values.dtype.newbyteorder("="))  # FITS is big-endian
        numbers = pa.array(values, mask=is_missing | (values != values))
        return numbers.cast(pa.string()).fill_null(""), unit
    cells = zip(values, np.broadcast_to(is_missing, values.shape), strict=True)
    return pa.array(["" if missing else _text(value) for value, missing in cells], pa.string()), unit


def _gathered(title: str, values: list[Any]) -> Any:
    """A column of objects may hold a Quantity or a Time in each cell."""
    if is_a(values[0], "astropy.units.Quantity") or is_a(values[0], "astropy.time.Time"):
        try:
            return type(values[0])(values)
        except (TypeError, ValueError):
            raise InputError(
                f"The cells of the column {title} are not of one kind. Give each a unit."
            ) from None
    return np.fromiter(values, object)


def _in_kept_unit(values: Any, unit: Any) -> tuple[Any, str]:
    name = unit.to_string()
    if name not in _KEPT_UNITS:
        for kept in _KEPT_UNITS[:-1]:
            if unit.is_equivalent(kept):
                return unit.to(kept, values), kept
    return values, name


def _text(value: object) -> str:
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return "" if text in ("None", "nan", "NaT", "<NA>") else text.strip().encode(errors="replace").decode()
