"""The Minor Planet Center's text formats: MPCORB for asteroids, and CometEls."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajcat.bodies.elements.batch import Row, RowBatch, batches
from trajcat.bodies.elements.epochs import PACKED_DATE
from trajcat.bodies.elements.names import unpack
from trajcat.inputs.text import blocks, lines

# Fields are cut out by position, so every decimal point must be in its place.
ASTEROID_ROW = rf"^\S.{{18}} {PACKED_DATE}" + r" .{3}\..{5}( .{4}\..{5}){3} .{2}\..{7} .{2}\..{8}.{12}"
_ASTEROID_FIELDS = {
    **{"aliases": (0, 7), "h": (8, 13), "epoch": (20, 25), "m": (26, 35), "peri": (36, 46), "node": (47, 57)},
    **{"i": (58, 68), "e": (69, 79), "a": (91, 103), "condition_code": (105, 106), "name": (166, 194)},
}
# A comet's row is read by its spaces, since one that is copied often loses those that lead it.
COMET_ROW = re.compile(
    r"^[ \t]{0,9}\d{0,4}[CPDXAI][ \w]{0,8}?\s{1,9}(?P<year>-?\d{1,4})\s(?P<month>\d\d)\s{1,2}(?P<day>\d\d?\.\d+)"
    + "".join(rf"\s+(?P<{name}>\d+\.\d+)" for name in ("q", "e", "peri", "node", "i"))
    + r"\s+(?:(?P<epoch>\d{8})\s+)?(?:(?P<h>-?\d+\.\d+)\s+(?:-?\d+\.\d+\s+)?)?"
    + r"(?P<name>(?:\d+[PDI]|[CPDXAI]/)(?: ?\S){0,55})",
    re.MULTILINE,
)
_HEADER_END = re.compile(r"^-{20,}[ \t]*$", re.MULTILINE)


def asteroid_batches(text: str, first_row: int) -> Iterator[RowBatch]:
    """Arrow cuts up a block of lines at a time: the whole file has over a million."""
    header = _HEADER_END.search(text, 0, first_row)
    start = header.end() if header else 0
    line = text.count("\n", 0, start) + 1
    for block in blocks(text, start):
        rows = pa.array(block.removesuffix("\n").split("\n"), pa.string())
        numbers = line + np.arange(len(rows))
        line += len(rows)
        fits = pc.match_substring_regex(rows, ASTEROID_ROW).to_numpy(zero_copy_only=False)
        misfits = zip(numbers[~fits].tolist(), rows.filter(~fits).to_pylist(), strict=True)
        faults = {
            number: "it is not laid out as a row of MPCORB" for number, row in misfits if _has_data(row)
        }
        rows = rows.filter(fits)
        # Cutting bytes is several times as fast as counting characters.
        rows, cut = (
            (rows.view(pa.binary()), pc.binary_slice) if block.isascii() else (rows, pc.utf8_slice_codeunits)
        )
        cells = {
            name: pc.ascii_trim_whitespace(cut(rows, *place).view(pa.string()))
            for name, place in _ASTEROID_FIELDS.items()
        }
        if pc.any(nameless := pc.equal(cells["name"], "")).as_py():
            unpacked = [unpack(packed) for packed in cells["aliases"].filter(nameless).to_pylist()]
            cells["name"] = pc.replace_with_mask(cells["name"], nameless, pa.array(unpacked))
        yield RowBatch(numbers[fits], cells, faults=faults)


def comet_batches(text: str) -> Iterator[RowBatch]:
    return batches(_comet(number, line) for number, line in enumerate(lines(text), 1) if _has_data(line))


def _comet(number: int, line: str) -> Row:
    if not (row := COMET_ROW.match(line[:300])):
        return number, "it is not laid out as a row of CometEls", None
    return number, row.groupdict("") | {"tp": f"{row['year']}-{row['month']}-{row['day']}"}, None


def _has_data(line: str) -> bool:
    return line.lstrip()[:1] not in ("", "#")
