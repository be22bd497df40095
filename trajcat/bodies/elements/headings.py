"""Which column of a table holds which element, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from trajcat.bodies.elements.batch import MEANINGS
from trajcat.errors import InputError
from trajcat.inputs.text import plain_heading

# Headings without their spaces and marks. Where a table has several for one field, the first here wins.
_SPELLINGS = {
    "e": "e ec ecc eccentricity",
    "q": "q qr periheliondistance periheliondist periapsisdistance",
    "a": "a sma semimajoraxis semimajor",
    "i": "i in inc incl inclination",
    "node": "om node raan lan ascnode ascendingnode longnode longitudeofascendingnode longitudeoftheascendingnode"
    " ascendingnodelongitude",
    "peri": "w peri argperi argp aop ap argperihelion argumentofperihelion argumentofperiapsis perihelionargument",
    "m": "ma m m0 meananomaly meananom",
    "tp": "tp tperi periheliontime periheliondate timeofperihelion timeofperihelionpassage",
    "epoch": "epoch jdtdb jdct datetimejd",
    "h": "h hmag absolutemagnitude",
    "omega": "omega ω",
    "full_name": "fullname smallbody targetname designationandname objectname object body target",
    "word": "name",
    "number": "number num no",
    "code": "pdes designation principaldesig primarydesignation provisionaldesignation desig des",
    "prefix": "prefix",
    "id": "spkid objid objectid id",
    "centre": "center centre centerbody centralbody",
    "frame": "frame referenceframe refplane referenceplane plane",
    "equinox": "equinox",
}
_FIELDS = {
    word: (name, rank) for name, words in _SPELLINGS.items() for rank, word in enumerate(words.split())
}
_LENGTHS = {"au": "au", "km": "km", "m": "m"}
_ANGLES = {"deg": "deg", "degree": "deg", "degrees": "deg", "rad": "rad", "radian": "rad", "radians": "rad"}
_TIMES = dict.fromkeys(("jd", "jdtdb", "jdtt", "tdb", "tt", "et", "jed"), "")
_TIMES |= dict.fromkeys(("mjd", "mjdtdb", "mjdtt"), "mjd") | {"cal": "cal", "date": "cal"}
_UNITS = {"q": _LENGTHS, "a": _LENGTHS, "tp": _TIMES, "epoch": _TIMES, "h": {"mag": ""}}
_UNITS |= dict.fromkeys(("i", "node", "peri", "omega", "m"), _ANGLES)
_SERIES_EPOCHS = ("jdtdb", "jdct", "datetime_jd")  # as Horizons and astroquery head a table of one body


@dataclass(frozen=True)
class Layout:
    places: dict[str, int]  # by field
    units: dict[str, str]
    is_series: bool


def is_header(headings: Sequence[str]) -> bool:
    """Whether a line is meant to head elements, though it may lack some."""
    return len({found[0] for heading in headings if (found := _recognise(heading))} & set(MEANINGS)) >= 2


def layout(titles: Sequence[str], path: Path) -> Layout:
    """The columns under these headings, or the refusal of a table that cannot fix an orbit."""
    found: dict[str, list[tuple[tuple[int, bool], int, str]]] = {}
    for place, title in enumerate(titles):
        # Q is the aphelion, unless the table is in capitals.
        is_aphelion = re.match(r"Q(?![A-Za-z])", title) and any(
            re.match(r"[qe](?![a-z])", each) for each in titles
        )
        if (known := _recognise(plain_heading(title))) and not is_aphelion:
            name, rank, unit = known
            unit = unit or ("deg" if "°" in title else "")
            found.setdefault(name, []).append(((rank, unit == "cal"), place, unit))

    # Ω is the node and ω the argument of perihelion; a lone omega is whichever the table lacks.
    omegas, lacking = found.pop("omega", []), [name for name in ("node", "peri") if name not in found]
    if len(omegas) == len(lacking) == 1:
        found[lacking[0]] = omegas
    elif len(lacking) == 2:
        for omega in omegas:
            found.setdefault("node" if titles[omega[1]][0].isupper() else "peri", []).append(omega)

    for name, columns in found.items():
        columns.sort()
        twins = [
            place
            for rank, place, _ in columns
            if plain_heading(titles[place]) == plain_heading(titles[columns[0][1]])
        ]
        if name in MEANINGS and len(twins) > 1:
            raise InputError(
                f"{path.name} has two columns for the {MEANINGS[name]}, numbers {twins[0] + 1} and "
                f"{twins[1] + 1}. Rename or remove one."
            )
    _require_elements(set(found), titles, path)
    places = {name: columns[0][1] for name, columns in found.items()}
    is_series = "epoch" in places and plain_heading(titles[places["epoch"]]) in _SERIES_EPOCHS
    return Layout(places, {name: columns[0][2] for name, columns in found.items()}, is_series)


def _recognise(heading: str) -> tuple[str, int, str] | None:
    """A heading's field, the rank of its spelling, and its unit."""
    words = heading.split("_")[:12]
    for cut in range(len(words), 0, -1):
        name, rank = _FIELDS.get("".join(words[:cut]), ("", 0))
        unit = "".join(words[cut:])
        if name and (not unit or unit in _UNITS.get(name, ())):
            return name, rank, _UNITS[name][unit] if unit else ""
    glued = re.fullmatch(r"(epoch|tp)(m?jd\w*)", heading)
    return _recognise(f"{glued[1]}_{glued[2]}") if glued else None


def _require_elements(fields: set[str], titles: Sequence[str], path: Path) -> None:
    needs = {"e": "e", "i": "i", "node": "om", "peri": "w"}
    lacking = [f"the {MEANINGS[name]} ({heading})" for name, heading in needs.items() if name not in fields]
    if not fields & {"q", "a"}:
        lacking.append("the perihelion distance (q) or semi-major axis (a), in au, km or m")
    if "tp" not in fields and "m" in fields and "epoch" not in fields:
        lacking.append("the epoch of the mean anomaly (epoch)")
    elif not fields & {"tp", "m"}:
        lacking.append("the time of perihelion (tp), or the mean anomaly (ma) with its epoch")
    if lacking:
        raise InputError(
            f"{path.name} has no column for {'; '.join(lacking)}.\n"
            f"Its columns are {', '.join(titles)[:300]}. Add or rename what is missing."
        )
