"""From a table, or from records, to orbits. A format need only give its cells under known headings."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from math import tau
from pathlib import Path

from trajcat.bodies.elements import headings
from trajcat.bodies.elements.batch import BLANKS, NUMBERS, Row, RowBatch, batches
from trajcat.bodies.elements.conventions import STATEMENTS, Convention, convention
from trajcat.bodies.elements.headings import Layout, layout
from trajcat.bodies.elements.names import NAMELESS, compose
from trajcat.errors import InputError
from trajcat.inputs.sheets import TextRows

Record = tuple[int, Mapping[str, str] | str]  # its number, and its cells by heading or else what is wrong

USUAL = {"centre": "Sun", "plane": "ecliptic"}  # for the records of a format that has no other
_NAME_PARTS = ("full_name", "number", "word", "code", "prefix", "id")
_NO_NAMES = {"None", "null", "nan", "NaN", "--"}
_SAMPLE_ROWS = 200


def table_batches(sheet: TextRows, path: Path) -> Iterator[RowBatch]:
    titles, units, lines = sheet.titles, sheet.units, iter(sheet.rows)
    sample = list(islice(lines, _SAMPLE_ROWS))
    if sample and sum(map(headings.is_unit, titles, sample[0][1])) >= 2:
        units = sample.pop(0)[1]
    columns = layout(titles, path, units)
    headings.require_complete(columns, titles, path)
    reader = _Reader(columns, titles, _said_above(sheet.notes), path)
    rows = (
        reader.row(line, cells, count)
        # A cell too few or too many has moved the others under the wrong headings.
        if len(cells) >= len(titles) and not any(cells[len(titles) :])
        else (line, f"it has {len(cells)} cells under {len(titles)} headings", None)
        for count, (line, cells) in enumerate(chain(sample, lines), 1)
    )
    first = list(islice(rows, _SAMPLE_ROWS))
    _refuse_bare_radians(columns, first, path)
    return batches(chain(first, rows))


def record_batches(records: Iterable[Record], path: Path) -> Iterator[RowBatch]:
    """Each record has headings of its own."""
    readers: dict[tuple[str, ...], _Reader] = {}
    # So that records which differ only in their headings stay in one batch.
    shared: dict[object, Convention] = {}

    def row(number: int, record: Mapping[str, str] | str, count: int) -> Row:
        if isinstance(record, str):
            return number, record, None
        if (titles := tuple(record)) not in readers:
            readers[titles] = _Reader(layout(titles, path), titles, {}, path, shared)
        return readers[titles].row(number, list(record.values()), count)

    rows = (row(*record, count) for count, record in enumerate(records, 1))
    first = list(islice(rows, _SAMPLE_ROWS))
    if len(readers) == 1 and any(found and "frame" in found.assumed for *_, found in first):
        _refuse_bare_radians(next(iter(readers.values())).columns, first, path)
    return batches(chain(first, rows))


def tidy(name: str) -> str:
    """A name on one line, without the brackets that JPL puts around a bare designation."""
    name = " ".join(name.split())
    return name[1:-1] if name[:1] == "(" and name.find(")") == len(name) - 1 else name


class _Reader:
    """Of the rows under one line of headings."""

    def __init__(
        self,
        columns: Layout,
        titles: Sequence[str],
        above: Mapping[str, str],
        path: Path,
        shared: dict[object, Convention] | None = None,
    ) -> None:
        self.columns, self._path, self._shared = columns, path, {} if shared is None else shared
        self._above = above
        self._stated = [name for name in STATEMENTS if name in columns.places]
        self._calendars = [name for name in ("tp", "epoch") if f"{name}_year" in columns.places]
        self._conventions: dict[tuple[str, ...], Convention] = {}
        unsure: tuple[str, ...] = () if columns.is_catalog else ("centre", "frame")
        if columns.is_vectors:
            unsure += ("time scale",)
        self._usual = Convention(columns.is_vectors, columns.is_series, assumed=unsure)

    def row(self, line: int, cells: Sequence[str], count: int) -> Row:
        row = {name: cells[place] for name, place in self.columns.places.items()}
        if self._has_decimal_commas(row):
            row |= {
                name: row[name].replace(",", ".")
                for name in NUMBERS
                if re.fullmatch(r"-?\d*,\d+([eE][-+]?\d+)?", row.get(name, ""))
            }
        for name in self._calendars:
            row[name] = row.get(name) or _calendar_date(row, name)
        full_name, number, word, code, prefix, id_ = [
            "" if (cell := row.get(part, "")) in _NO_NAMES else cell for part in _NAME_PARTS
        ]
        number = number.removesuffix(".0")  # a column with gaps is one of floats to pandas
        row["aliases"] = f"{number}|{word}|{code}|{id_}|{row.get('aliases', '')}"
        row["name"] = tidy(full_name or compose(number, word, code, prefix) or id_)
        if not row["name"]:
            row |= self._nameless(count)
        return line, row, self._convention(tuple(row[name] for name in self._stated))

    def _has_decimal_commas(self, row: Mapping[str, str]) -> bool:
        """No eccentricity runs to thousands, nor does a speed that has three digits after its comma."""
        return "," in row.get("vx" if self.columns.is_vectors else "e", "") and "." not in row.get("vx", "")

    def _nameless(self, count: int) -> dict[str, str]:
        if not self.columns.is_vectors:
            return {"name": "body" if self.columns.is_series else f"body {count}", "aliases": NAMELESS}
        if name := self._above.get("full_name") or self._above.get("word"):
            return {"name": tidy(name)}
        return {"name": self._path.name.partition(".")[0] or "body", "aliases": f"{NAMELESS}|body|body 1"}

    def _convention(self, stated: tuple[str, ...]) -> Convention:
        if stated not in self._conventions:
            said = {
                name: cell
                for name, cell in zip(self._stated, stated, strict=True)
                if cell.lower() not in BLANKS
            }
            if self.columns.scale:  # a date's own heading knows best
                said["scale"] = self.columns.scale
            found = convention({**self._above, **said}, self.columns.units, self._usual, self._path)
            key = repr(vars(found) | {"units": sorted(found.units.items())})
            self._conventions[stated] = self._shared.setdefault(key, found)
        return self._conventions[stated]


def _said_above(notes: Sequence[str]) -> dict[str, str]:
    """The statements among a table's title lines or keywords, as in "# center: SSB". The other lines are its title."""
    said, title = {}, []
    for note in notes:
        key, _, value = (part.strip("#!%\\\"',;\t\n ") for part in note.replace("=", ":", 1).partition(":"))
        if value and (name := headings.field_of(key)) in (*STATEMENTS, "full_name", "word"):
            said[name] = value
        else:
            title.append(note)
    return said | {"title": " ".join(title)}


def _calendar_date(row: Mapping[str, str], name: str) -> str:
    year, month, day = (row.get(f"{name}_{part}", "") for part in ("year", "month", "day"))
    year, month, day = (re.sub(r"[.,]0*$", "", part) for part in (year, month, day))
    return "" if year.lower() in BLANKS else f"{year}-{month:0>2}-{day}{'.0' if day.isdecimal() else ''}"


def _refuse_bare_radians(columns: Layout, sample: list[Row], path: Path) -> None:
    names = [name for name in ("i", "node", "peri", "m", "nu") if name in columns.places]
    if any(columns.units[name] for name in names):
        if "rad" in (units := {columns.units[name] for name in names}) and "" in units:
            raise InputError(
                f"{path.name} has some angles in radians, and some with no unit. End each heading in _deg or _rad."
            )
        return
    cells = [row[name] for _, row, _ in sample if not isinstance(row, str) for name in names]
    angles = [abs(float(cell)) for cell in cells if re.fullmatch(r"-?\d*\.?\d+", cell)]
    if sum(not angle.is_integer() for angle in angles) >= 3 and max(angles) <= tau:
        raise InputError(
            f"No angle of {path.name} is above 2π, so they may be radians. End their headings in _rad or _deg."
        )
