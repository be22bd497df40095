"""Tables with headings: JPL's query CSV, or any other with recognisable columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from math import tau
from pathlib import Path

from trajcat.bodies.elements.batch import MEANINGS, Batch, Row, batches
from trajcat.bodies.elements.headings import Layout, layout
from trajcat.bodies.elements.names import compose
from trajcat.errors import InputError

Lines = Iterable[tuple[int, list[str]]]

# What a column may say, if the table has it.
_USABLE = {
    "centre": re.compile(r"|sun( \(10\))?|(500)?@?10|@sun|helio\w*", re.IGNORECASE),
    "frame": re.compile(r"|(helio\w* )?(j2000 )?(ecliptic|eclip|ec)([ _]?(of )?j2000(\.0)?)?", re.IGNORECASE),
    "equinox": re.compile(r"|j?2000(\.0)?", re.IGNORECASE),
}
_SAMPLE_ROWS = 200


def table_batches(titles: Sequence[str], lines: Lines, path: Path) -> Iterator[Batch]:
    columns = layout(titles, path)
    rows = _rows(columns, len(titles), lines, path)
    sample = list(islice(rows, _SAMPLE_ROWS))
    _refuse_bare_radians(columns, sample, path)
    return batches(chain(sample, rows), columns.units, columns.is_series)


def require_usable(kind: str, value: str, path: Path) -> None:
    if not _USABLE[kind].fullmatch(value):
        raise InputError(
            f"The {kind} of {path.name} is {value[:80]!r}. Give elements about the Sun, on the J2000 ecliptic."
        )


def _rows(columns: Layout, width: int, lines: Lines, path: Path) -> Iterator[Row]:
    places = columns.places
    stated = [kind for kind in _USABLE if kind in places]
    for count, (line, cells) in enumerate(lines, 1):
        # A cell too few or too many has moved the others under the wrong headings.
        if len(cells) < width or any(cells[width:]):
            yield line, f"it has {len(cells)} cells under {width} headings"
            continue
        row = {name: cells[place] for name, place in places.items()}
        for kind in stated:
            require_usable(kind, row[kind], path)
        if "," in row["e"]:  # no eccentricity runs to thousands, so this row's commas are decimal
            row |= {
                name: row[name].replace(",", ".")
                for name in MEANINGS
                if re.fullmatch(r"-?\d*,\d+", row.get(name, ""))
            }
        number, word, code, prefix, id_ = (
            row.get(part, "") for part in ("number", "word", "code", "prefix", "id")
        )
        name = row.get("full_name") or compose(number, word, code, prefix) or id_
        row["name"] = tidy(name) or ("body" if columns.is_series else f"body {count}")
        row["aliases"] = f"{number}|{word}|{code}|{id_}"
        yield line, row


def tidy(name: str) -> str:
    """A name on one line, without the brackets that JPL puts around a bare designation."""
    name = " ".join(name.split())
    return name[1:-1] if name[:1] == "(" and name.find(")") == len(name) - 1 else name


def _refuse_bare_radians(columns: Layout, sample: list[Row], path: Path) -> None:
    names = [name for name in ("i", "node", "peri", "m") if name in columns.places]
    if any(columns.units[name] for name in names):
        if "rad" in (units := {columns.units[name] for name in names}) and "" in units:
            raise InputError(
                f"{path.name} has some angles in radians, and some with no unit. End each heading in _deg or _rad."
            )
        return
    cells = [row[name] for _, row in sample if not isinstance(row, str) for name in names]
    angles = [abs(float(cell)) for cell in cells if re.fullmatch(r"-?\d*\.?\d+", cell)]
    if sum(not angle.is_integer() for angle in angles) >= 3 and max(angles) <= tau:
        raise InputError(
            f"No angle of {path.name} is above 2π, so they may be radians. End their headings in _rad or _deg."
        )
