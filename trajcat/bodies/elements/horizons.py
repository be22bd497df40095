"""Replies of JPL Horizons: tables of elements or vectors, in its CSV or its labelled layout, and object data.

A table's header lists other elements, of another epoch. They are read only where no table gives an orbit.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from trajcat.bodies.elements.pushes import SUBLIMATION, unmodelled
from trajcat.bodies.elements.tables import USUAL, Record, tidy
from trajcat.errors import InputError
from trajcat.models.constants import AU_KM, DAY_S

MARK = re.compile(r"\$\$SOE|^[ \t]*(JPL/HORIZONS|Target body name:)|^ *EPOCH= .*\n\s*EC=", re.MULTILINE)
# In the order of a table without labels.
_ELEMENTS = ("EC", "QR", "IN", "OM", "W", "Tp", "N", "MA", "TA", "A")
_VECTORS = ("X", "Y", "Z", "VX", "VY", "VZ")
_GM_UNITS = {"au^3/d^2": AU_KM**3 / DAY_S**2, "km^3/s^2": 1.0, "km^3/d^2": DAY_S**-2}
_OBJECT_DATA = re.compile(r"^[ \t]*EPOCH=.*(?:\s*\n[ \t]*(?:EC|OM|A)=.*){2,3}", re.MULTILINE)
_PUSH = re.compile(r"non-gravitational force model.*((?:\n[ \t]+(?:\(?[A-Z]\w* ?=|\S.* model:).*)+)")
_TERM = re.compile(r"\b([A-Z]\w*) ?= *([-+]?\.?\d\S*)")
_LABELLED = re.compile(r"\b([A-Za-z]{1,5}) ?= *(\S+)")


def horizons_records(text: str, path: Path) -> Iterator[Record]:
    """Of one reply, or of several that were saved in one file."""
    if text.count("$$SOE") != text.count("$$EOE"):
        raise InputError(
            f"{path.name} is cut short: a table lacks $$SOE or $$EOE. Save the whole reply again."
        )
    if "$$SOE" not in text:
        yield from _object_data(text, path)
    line = 1
    for reply in text.split("$$EOE"):
        header, mark, table = reply.partition("$$SOE")
        # An observer's table is of the sky, and one whose headings were cut away is of nothing that can be told.
        is_bare = not re.search(r"Output type|JD(TDB|CT|UT|TT)", header) and "VX" not in table[:1000]
        if mark and ("Date__" in header or is_bare) and _OBJECT_DATA.search(header):
            yield from _object_data(header, path)
        elif mark:
            yield from _table(header, table, line + header.count("\n"), path)
        line += reply.count("\n")


def _table(header: str, table: str, first_line: int, path: Path) -> Iterator[Record]:
    def setting(label: str) -> str:
        values = re.findall(rf'^[ \t"]*{label}[ \t]*:([^{{\n]*)', header, re.MULTILINE)
        return tidy(values[-1].strip('",; \t')) if values else ""

    def require(is_usable: object, what: str, value: str, way_out: str) -> None:
        if not is_usable:
            fault = f"has the {what} {value[:120]!r}" if value else f"does not state its {what}"
            raise InputError(f"The Horizons table in {path.name} {fault}. Ask Horizons for {way_out}.")

    kind, centre, site = setting("Output type"), setting("Center body name"), setting("Center-site name")
    frame, plane, units = setting("Reference frame"), setting("Coordinate systm"), setting("Output units")
    heading_lines = re.findall(r"(?m)^[ \t]*JD(TDB|CT|UT|TT)\b *([,;\t].*\w.*)?", header)
    scale, csv_headings = heading_lines[-1] if heading_lines else ("", "")
    is_vectors = "cartesian" in kind or (not kind and bool(re.search(r"\bVX\b", csv_headings + table[:1000])))
    if not kind and "Date__" in header:
        kind = "observer table, of places on the sky"
    require(is_vectors or "osculating elements" in kind, "type", kind, "EPHEM_TYPE=VECTORS or ELEMENTS")
    require(kind.startswith("GEOMETRIC") or not kind, "type", kind, "geometric states (VEC_CORR=NONE)")
    require(site in ("BODY CENTER", "GEOCENTRIC", ""), "site", site, "a body's centre, as in CENTER='500@10'")
    require(centre or is_vectors, "centre", centre, "the Sun's centre (CENTER='500@10')")
    require(frame or is_vectors, "frame", frame, "the J2000 ecliptic (REF_PLANE=ECLIPTIC, REF_SYSTEM=ICRF)")
    is_known = units[:4] in ("AU-D", "KM-S", "KM-D") or (is_vectors and not units)
    require(is_known, "units", units, "au and days (OUT_UNITS=AU-D)")

    said = {"targetname": setting("Target body name") or ("" if is_vectors else path.stem), "centre": centre}
    said |= {"frame": frame, "plane": plane, "units": units[:4], "timescale": scale}
    said |= _push(header)
    gm = re.fullmatch(r"([1-9]\.\d+E[-+]\d\d) (.*)", setting("(?:Keplerian|System) GM"))
    if gm and gm[2] in _GM_UNITS:
        said["Keplerian GM (km3/s2)"] = repr(float(gm[1]) * _GM_UNITS[gm[2]])
    labels = _VECTORS if is_vectors else _ELEMENTS
    # A time of perihelion that counts from the epoch is passed over, for the mean anomaly.
    unused = {"TA"} if "julian day" in units.lower() else {"TA", "Tp"}
    used = {"JDTDB", *labels} - unused
    rows = (
        _csv_rows(f"JDTDB{csv_headings}", table, first_line)
        if csv_headings
        else _labelled_rows(labels, table, first_line)
    )
    for count, (line, cells) in enumerate(rows):
        if isinstance(cells, str):
            yield line, cells
            continue
        is_whole = count or not is_vectors or {"X", "VX"} <= cells.keys()
        require(is_whole, "columns", " ".join(cells), "both positions and velocities (VEC_TABLE=2)")
        yield line, said | {label: cell for label, cell in cells.items() if label in used}


def _csv_rows(heading: str, table: str, first_line: int) -> Iterator[Record]:
    delimiter = heading[len("JDTDB")]
    labels = [label.strip() for label in heading.rstrip(",; \t").split(delimiter)]
    for line, row in enumerate(table.split("\n"), first_line):
        if row := row.rstrip(",; \t"):
            cells = [cell.strip() for cell in row.split(delimiter)]
            fault = f"it has {len(cells)} cells under {len(labels)} headings"
            yield line, dict(zip(labels, cells, strict=True)) if len(cells) == len(labels) else fault


def _labelled_rows(labels: tuple[str, ...], table: str, first_line: int) -> Iterator[Record]:
    records: list[tuple[int, str, list[str]]] = []
    for line, row in enumerate(table.split("\n"), first_line):
        if date := re.match(r"\s*(\d\S*)\s+=\s", row):
            records.append((line, date[1], []))
        elif records:
            records[-1][2].append(row)
    for line, jd, rows in records:
        text = " ".join(rows)
        cells = _LABELLED.findall(text) or list(zip(labels, text.split(), strict=False))
        yield line, dict(reversed(cells)) | {"JDTDB": jd}


def _object_data(text: str, path: Path) -> Iterator[Record]:
    """A small body's page, which gives its elements at one epoch."""
    blocks = list(_OBJECT_DATA.finditer(text))
    if not blocks:
        last = next((line for line in reversed(text.split("\n")) if re.search(r"\w", line)), "")
        raise InputError(
            f"{path.name} is a reply of Horizons with no table and no elements. It ends: {tidy(last)[:200]!r}.\n"
            "Ask Horizons for one body, with EPHEM_TYPE=VECTORS or ELEMENTS."
        )
    for block, following in zip(blocks, [*(each.start() for each in blocks[1:]), len(text)], strict=True):
        above = text[max(block.start() - 2000, 0) : block.start()]
        names = re.findall(
            r"(?:JPL/HORIZONS|Target body name:)[ \t]+(\S.*?)\s+(?:\d{4}-\w{3}-\d\d|\{)", above
        )
        cells = dict(reversed(_LABELLED.findall(block[0])))
        if magnitude := re.search(r"\bH= *(\S+)", text[block.end() : following]):
            cells["H"] = magnitude[1]
        cells |= _push(text[block.end() : following]) | {"name": (names or [path.stem])[-1]}
        yield text.count("\n", 0, block.start()) + 1, USUAL | cells


def _push(header: str) -> dict[str, str]:
    """Under its own title. Where the law is not stated, it is Horizons's standard one."""
    if not (model := _PUSH.search(header)):
        return {}
    terms = {name.lower(): value for name, value in _TERM.findall(model[1])}
    return SUBLIMATION | terms | unmodelled({name.upper(): value for name, value in terms.items()})
