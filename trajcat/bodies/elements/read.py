"""An element file of any format, known by its content."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajcat import options as o
from trajcat.bodies.elements import headings, mpc
from trajcat.bodies.elements.batch import Batch
from trajcat.bodies.elements.horizons import horizons_batches
from trajcat.bodies.elements.orbits import Orbits
from trajcat.bodies.elements.replies import json_batches
from trajcat.bodies.elements.tables import table_batches
from trajcat.bodies.source import Source
from trajcat.errors import InputError
from trajcat.inputs.text import read_csv, read_text
from trajcat.models.planets import PLANETS
from trajcat.remarks import remark

MAX_BYTES = 1_500_000_000  # unpacked
_HEAD_LENGTH = 100_000  # the characters that tell the format
_NAMED_FAULTS = 3


@dataclass(frozen=True)
class ElementFile:
    source: Source
    orbits: Orbits
    skipped: str  # a remark on its unreadable rows, if it has any


def read_elements(path: Path) -> ElementFile:
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(f"Cannot open the element file {path}: {error.strerror}. Check its name.") from None
    file = _read(path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    if file.skipped:
        remark(file.skipped)
    return file


@lru_cache(maxsize=2)
def _read(path: Path, *_version: int) -> ElementFile:
    if path.suffix.lower() == ".bsp":
        raise InputError(f"{path.name} is an SPK kernel, not a file of elements. Give it with {o.KERNEL}.")
    return parse_elements(read_text(path, MAX_BYTES), path)


def parse_elements(text: str, path: Path) -> ElementFile:
    is_json = bool(re.match(r'\s*(\{|\[\s*[\[{\]"])', text[:_HEAD_LENGTH]))
    faults: list[tuple[int, str]] = []
    tables, fault_count, is_series = [], 0, False
    for batch in json_batches(text, path) if is_json else _text_batches(text, path):
        tables.append(batch.orbits())
        faults = sorted([*faults, *batch.faults.items()])[:_NAMED_FAULTS]
        fault_count += len(batch.faults)
        is_series = batch.is_series
    place = "record" if is_json and not is_series else "line"
    named = "".join(f"\n  {place} {line}: {fault}" for line, fault in faults)
    if not sum(map(len, tables)):
        raise InputError(f"{path.name} holds no usable orbit. Mend it, or download it again.{named}")

    del text  # hundreds of megabytes, which the next steps can use
    rows = pa.concat_tables(tables).combine_chunks()
    tables.clear()
    rows_are = "row" if fault_count == 1 else "rows"
    skipped = f"Skipped {fault_count:,} unreadable {rows_are} of {path.name}, and read {len(rows):,}:{named}"
    return ElementFile(
        Source(path), _series(rows) if is_series else _singles(rows), skipped if faults else ""
    )


def _text_batches(text: str, path: Path) -> Iterator[Batch]:
    head = text[:_HEAD_LENGTH]
    if "$$SOE" in head or re.search(r"^[ \t]*(JPL/HORIZONS|Target body name:)", head, re.MULTILINE):
        return horizons_batches(text, path)
    if row := re.search(mpc.ASTEROID_ROW, head, re.MULTILINE):
        return mpc.asteroid_batches(text, row.start())
    if mpc.COMET_ROW.search(head):
        return mpc.comet_batches(text)
    if table := read_csv(text, path, headings.is_header):
        return table_batches(table.titles, table.rows, path)
    raise InputError(
        f"{path.name} is {'in no format of orbital elements that trajcat knows' if head.strip() else 'empty'}.\n"
        "Give the MPC's CometEls, MPCORB or JSON, a JPL look-up or Horizons element table, "
        "or a CSV with the columns name, epoch, a, e, i, om, w, ma."
    )


def _series(rows: pa.Table) -> Orbits:
    """One body for each name, with each of its epochs once."""
    rows = rows.sort_by([("small_body", "ascending"), ("epoch_jd", "ascending")])
    names = np.array(rows["small_body"].to_pylist(), object)
    new_body = np.concatenate([[True], names[1:] != names[:-1]])
    kept = new_body | (np.diff(rows["epoch_jd"].to_numpy(), prepend=0.0) > 0)
    return Orbits(rows.filter(kept), np.append(np.flatnonzero(new_body[kept]), kept.sum()))


def _singles(rows: pa.Table) -> Orbits:
    """One body for each row. A name that is shared, or that is a planet's, gets a number to tell it apart."""
    counts = pc.value_counts(rows["small_body"])
    names = counts.field("values")
    is_taken = pc.or_(
        pc.greater(counts.field("counts"), 1), pc.is_in(pc.utf8_lower(names), pa.array(PLANETS))
    )
    if taken := set(names.filter(is_taken).to_pylist()):
        used, seen = set(names.to_pylist()), Counter[str]()

        def numbered(name: str) -> str:
            while (new := f"{name} #{seen[name] + 1}") in used:
                seen[name] += 1
            used.add(new)
            return new

        unique = [numbered(name) if name in taken else name for name in rows["small_body"].to_pylist()]
        rows = rows.set_column(0, "small_body", pa.array(unique))
    return Orbits(rows, np.arange(len(rows) + 1))
