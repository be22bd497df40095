"""Element tables of JPL Horizons, in its CSV or its labelled layout.

The header lists other elements, of another epoch; only the table between $$SOE and $$EOE is read.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from trajcat.bodies.elements.batch import Batch, Row, batches
from trajcat.bodies.elements.tables import tidy
from trajcat.errors import InputError
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN

_FIELDS = {"EC": "e", "QR": "q", "IN": "i", "OM": "node", "W": "peri", "Tp": "tp", "MA": "m", "A": "a"}
_FIELDS |= {"JDTDB": "epoch", "JDCT": "epoch"}
_LENGTHS = {"AU-D, deg": "au", "KM-S, deg": "km", "KM-D, deg": "km"}
_SUN_GM = {"au^3/d^2": GM_SUN * DAY_S**2 / AU_KM**3, "km^3/s^2": GM_SUN, "km^3/d^2": GM_SUN * DAY_S**2}
_ECLIPTIC = re.compile(r"Ecliptic of J2000\.0|ICRF(/J2000\.0)?, Ecliptic and Mean Equinox of Reference Epoch")


def horizons_batches(text: str, path: Path) -> Iterator[Batch]:
    """The tables of one reply, or of several that were saved in one file."""
    if text.count("$$SOE") != text.count("$$EOE"):
        raise InputError(
            f"{path.name} is cut short: a table lacks $$SOE or $$EOE. Save the whole reply again."
        )
    line = 1
    for reply in text.split("$$EOE"):
        header, mark, table = reply.partition("$$SOE")
        if mark:
            yield from _table(header, table, line + header.count("\n"), path)
        line += reply.count("\n")


def _table(header: str, table: str, first_line: int, path: Path) -> Iterator[Batch]:
    def setting(label: str) -> str:
        values = re.findall(rf"^[ \t]*{label}[ \t]*:([^{{\n]*)", header, re.MULTILINE)
        return tidy(values[-1]) if values else ""

    def require(is_usable: object, what: str, value: str, way_out: str) -> None:
        if not is_usable:
            fault = f"has the {what} {value[:120]!r}" if value else f"does not state its {what}"
            raise InputError(f"The Horizons table in {path.name} {fault}. Ask Horizons for {way_out}.")

    kind, centre, site = setting("Output type"), setting("Center body name"), setting("Center-site name")
    frame = ", ".join(filter(None, [setting("Reference frame"), setting("Coordinate systm")]))
    units = setting("Output units")
    require("osculating elements" in kind, "type", kind, "osculating elements (EPHEM_TYPE=ELEMENTS)")
    require(centre == "Sun (10)", "centre", centre, "the Sun's centre (CENTER='500@10')")
    require(site in ("BODY CENTER", ""), "site", site, "the Sun's centre (CENTER='500@10')")
    require(
        _ECLIPTIC.fullmatch(frame), "frame", frame, "the J2000 ecliptic (REF_PLANE=ECLIPTIC, REF_SYSTEM=ICRF)"
    )
    require(length := _LENGTHS.get(units[:9], ""), "units", units, "au and days (OUT_UNITS=AU-D)")
    if (gm := re.fullmatch(r"(\d\.\d+E[-+]\d\d) (.*)", setting("(?:Keplerian|System) GM"))) and gm[
        2
    ] in _SUN_GM:
        require(abs(float(gm[1]) / _SUN_GM[gm[2]] - 1) < 1e-5, "GM", gm[0], "a body of negligible mass")

    headings = re.findall(r"^[ \t]*(JD(?:TDB|CT)[ \t]*,.*)", header, re.MULTILINE)
    records = (
        _csv_records(headings[-1], table, first_line) if headings else _labelled_records(table, first_line)
    )
    # A time of perihelion that counts from the epoch is passed over, for the mean anomaly.
    fields = {label: name for label, name in _FIELDS.items() if name != "tp" or "julian day" in units.lower()}
    name = {"name": setting("Target body name") or path.stem}
    rows = (
        (
            line,
            cells
            if isinstance(cells, str)
            else name | {fields[k]: v for k, v in cells.items() if k in fields},
        )
        for line, cells in records
    )
    return batches(rows, {"q": length, "a": length}, is_series=True)


def _csv_records(heading: str, table: str, first_line: int) -> Iterator[Row]:
    labels = [label.strip() for label in heading.rstrip(", \t").split(",")]
    for line, row in enumerate(table.split("\n"), first_line):
        if row := row.rstrip(", \t"):
            cells = [cell.strip() for cell in row.split(",")]
            fault = f"it has {len(cells)} cells under {len(labels)} headings"
            yield line, dict(zip(labels, cells, strict=True)) if len(cells) == len(labels) else fault


def _labelled_records(table: str, first_line: int) -> Iterator[Row]:
    records: list[tuple[int, dict[str, str]]] = []
    for line, row in enumerate(table.split("\n"), first_line):
        if date := re.match(r"\s*(\d\S*) = ", row):
            records.append((line, {"JDTDB": date[1]}))
        elif records:
            for label, value in re.findall(r"\b([A-Za-z]{1,2}) ?= *(\S+)", row):
                records[-1][1].setdefault(label, value)
    yield from records
