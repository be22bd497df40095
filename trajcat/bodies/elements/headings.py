"""Which column of a table holds which element or component, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from pathlib import Path

from trajcat.bodies.elements.batch import MEANINGS, NUMBERS, POSITION, VELOCITY
from trajcat.bodies.elements.conventions import SCALES
from trajcat.bodies.elements.pushes import PUSH, SIZES
from trajcat.errors import InputError
from trajcat.inputs.text import plain_heading

# Headings without their spaces and marks. Where a table has several for one field, the first here wins.
_SPELLINGS = {
    "e": "e ec ecc eccentricity",
    "q": "q qr periheliondistance periheliondist periapsisdistance peridist",
    "a": "a sma semimajoraxis semimajor",
    "i": "i in inc incl inclination",
    "node": "om node raan lan ascnode ascendingnode longnode longitudeofascendingnode longitudeoftheascendingnode"
    " ascendingnodelongitude longascnode lonascnode longitudeascendingnode",
    "peri": "w peri argperi argp aop ap argperihelion argumentofperihelion argumentofperiapsis perihelionargument"
    " argper argofperihelion argumentperihelion argofpericenter argumentofpericenter"
    " argperiap argperiapsis argofperiapsis",
    "m": "ma m m0 meananomaly meananom",
    "nu": "nu ta trueanomaly trueanom",
    "tp": "tp tperi periheliontime periheliondate timeofperihelion timeofperihelionpassage peritime",
    "epoch": "epoch jdtdb jdct datetimejd epochosculation epochofosculation t0",
    "date": "jd mjd mjd2000 juliandate julianday et date statedate"
    " datetime time t calendardate datetimestr utc timestamp",
    "h": "h hmag absolutemagnitude magnitudeh absolutemagnitudeh absmag",
    "omega": "omega ω",
    **{name: name for name in PUSH},
    "condition_code": "conditioncode orbituncertainty uparam",
    "u": "u uncertainty",
    "unmodelled": "unmodelled",
    **{axis: f"{axis} r{axis} p{axis} pos{axis} position{axis} {axis}pos" for axis in POSITION},
    **{f"v{x}": f"v{x} {x}dot d{x}dt d{x} vel{x} velocity{x} {x}vel" for x in POSITION},
    **{f"tp_{part}": f"perihelion{part} {part}ofperihelion" for part in ("year", "month", "day")},
    **{f"epoch_{part}": f"epoch{part} perturbedepoch{part}" for part in ("year", "month", "day")},
    "full_name": "fullname smallbody targetname designationandname objectname object body target numname",
    "word": "name",
    "number": "number num no permid",
    "code": "pdes designation principaldesig primarydesignation provisionaldesignation desig des"
    " unpackedprimaryprovisionaldesignation provid",
    "prefix": "prefix",
    "id": "spkid objid objectid oid id",
    "aliases": "otherdesigs designationpacked packeddesignation",
    "centre": "center centre centerbody centralbody centername centerbodyname",
    "frame": "axes frame referenceframe refframe coordinatesystem",
    "plane": "refplane referenceplane plane refsys",
    "equinox": "equinox",
    "scale": "timescale timesystem timesys",
    "count": "timeform",
    "gm": "kepleriangmkm3s2",
    "origin": "origin origincode",
    "format": "format",
    "units": "units outputunits",
    "block": "block",
    "leg": "leg",
    "is_vector": "isvector",
    "usable_start": "useablestarttime",
    "usable_stop": "useablestoptime",
}
_FIELDS = {
    word: (name, rank) for name, words in _SPELLINGS.items() for rank, word in enumerate(words.split())
}
_LENGTHS = {"au": "au", "km": "km", "m": "m"}
_SPEEDS = {
    f"{length}{per}{word}{power}": f"{length}/{time}"
    for length in _LENGTHS
    for time, words in {"s": ("s", "sec"), "d": ("d", "day"), "yr": ("yr", "year")}.items()
    for word in words
    for per, power in (("", ""), ("p", ""), ("per", ""), ("", "1"))
}
_ANGLES = {"deg": "deg", "degree": "deg", "degrees": "deg", "rad": "rad", "radian": "rad", "radians": "rad"}
# A date's unit is the way it is counted, and then its time scale.
_COUNTS = dict.fromkeys(("", "jd", "jed", "d", "day", "days"), "") | {"mjd": "mjd", "mjd2000": "mjd2000"}
_COUNTS |= dict.fromkeys(("cal", "date", "iso", "packed"), "cal")
_TIMES = {
    spelling: f"{count} {SCALES.get(scale, '')}"
    for word, count in _COUNTS.items()
    for scale in ("", *SCALES)
    for spelling in (word + scale, scale + word)
}
_UNITS = dict.fromkeys(("q", "a", *POSITION), _LENGTHS) | dict.fromkeys(VELOCITY, _SPEEDS)
_UNITS |= dict.fromkeys(("i", "node", "peri", "omega", "m", "nu"), _ANGLES) | {"h": {"mag": ""}, "e": {}}
_UNITS |= dict.fromkeys(("tp", "epoch", "date"), _TIMES)
_UNITS |= {name: dict.fromkeys(("aud2", "auday2"), "") for name in SIZES}
_UNITS |= {"r0": {"au": ""}, "dt": dict.fromkeys(("d", "day", "days"), "")}
_IMPLIED_UNITS = {
    "jdtdb": " tdb",
    "jdct": " tdb",
    "mjd": "mjd ",
    "mjd2000": "mjd2000 ",
    "et": "s tdb",
    "utc": " utc",
}
_NO_UNITS = ("", "none", "unitless", "dimensionless", "1", "na")
_SERIES_EPOCHS = ("jdtdb", "jdct", "datetime_jd")  # as Horizons and astroquery head a table of one body
# Headings of JPL's database, the MPC, Skyfield, NeoWs and our own export, whose elements are of one kind only.
_CATALOG_HEADINGS = {
    *("full_name", "pdes", "spkid", "principal_desig", "perihelion_dist", "perihelion_date_jd"),
    *("epoch_packed", "perihelion_year", "epoch_osculation", "small_body", "peri_time"),
}


@dataclass(frozen=True, eq=False)
class Layout:
    places: dict[str, int]  # by field
    units: dict[str, str]
    scale: str  # of its dates, if a heading names one
    is_vectors: bool
    is_series: bool
    is_catalog: bool


@lru_cache(maxsize=4096)
def field_of(title: str) -> str:
    """What a column holds, or "" if it is nothing of ours."""
    return found[0] if (found := _recognise(plain_heading(title))) else ""


def count_numbers(titles: Sequence[str]) -> int:
    """How many of the numbers of an orbit these headings name."""
    return len(set(map(field_of, titles)) & {*MEANINGS, "omega"})


def is_unit(title: str, cell: str) -> bool:
    return bool(unit := _plain_unit(cell)) and unit in _UNITS.get(field_of(title), ())


def layout(titles: Sequence[str], path: Path, units: Sequence[str] = ()) -> Layout:
    found: _Found = {}
    # Q is the aphelion, unless the table is in capitals.
    has_small_letters = any(re.match(r"[qe](?![a-z])", each) for each in titles)
    for place, title in enumerate(titles):
        is_aphelion = has_small_letters and re.match(r"Q(?![A-Za-z])", title)
        if (known := _recognise(plain_heading(title))) and not is_aphelion:
            name, rank, unit = known
            unit = unit or ("deg" if "°" in title else "")
            found.setdefault(name, []).append(((rank, unit.startswith("cal")), place, unit))
    _settle_omegas(found, titles)
    for columns in found.values():
        columns.sort()
    is_vectors = _settle_kind(found, titles)
    is_catalog = not is_vectors and any(plain_heading(title) in _CATALOG_HEADINGS for title in titles)
    # In other tables, u is the argument of latitude and dt a step of time.
    if (codes := found.pop("u", None)) and is_catalog:
        found.setdefault("condition_code", codes)
    if found.keys().isdisjoint(SIZES):
        found = {name: columns for name, columns in found.items() if name not in PUSH}

    places, own_units = {name: columns[0][1] for name, columns in found.items()}, {}
    for name, [(_, place, unit), *others] in found.items():
        twins = [each for _, each, _ in others if plain_heading(titles[each]) == plain_heading(titles[place])]
        if name in MEANINGS and twins:
            raise InputError(
                f"{path.name} has two columns for the {MEANINGS[name]}, numbers {place + 1} and "
                f"{twins[0] + 1}. Rename or remove one."
            )
        stated = units[place] if place < len(units) else ""
        own_units[name] = _unit(name, titles[place], unit, stated, path)
    scale = ""
    for name in found.keys() & {"tp", "epoch"}:
        own_units[name], _, own_scale = own_units[name].partition(" ")
        if scale and own_scale not in ("", scale):
            raise InputError(f"The dates of {path.name} are in two time scales. Give them all in one.")
        scale = scale or own_scale
    is_series = (
        not is_vectors and "epoch" in places and plain_heading(titles[places["epoch"]]) in _SERIES_EPOCHS
    )
    return Layout(places, own_units, scale, is_vectors, is_series, is_catalog)


def require_complete(columns: Layout, titles: Sequence[str], path: Path) -> None:
    """Refuse a table that cannot fix an orbit."""
    fields = set(columns.places)
    if columns.is_vectors:
        lacking = [name for name in (*POSITION, *VELOCITY) if name not in fields]
        lacking = [f"{', '.join(lacking)}, in km, m or au, and per second or day"] if lacking else []
        lacking += (
            ["the date of each state (date, jd or mjd)"] if not fields & {"epoch", "epoch_year"} else []
        )
    else:
        lacking = _lacking_elements(fields)
    if lacking:
        raise InputError(
            f"{path.name} has no column for {'; '.join(lacking)}.\n"
            f"Its columns are {', '.join(titles)[:300]}. Add or rename what is missing."
        )


# Each field's columns: their rank, place and unit.
_Found = dict[str, list[tuple[tuple[int, bool], int, str]]]


def _settle_omegas(found: _Found, titles: Sequence[str]) -> None:
    """Ω is the node and ω the argument of perihelion; a lone omega is whichever the table lacks."""
    omegas, lacking = found.pop("omega", []), [name for name in ("node", "peri") if name not in found]
    if len(omegas) == len(lacking) == 1:
        found[lacking[0]] = omegas
    elif len(lacking) == 2:
        for omega in omegas:
            found.setdefault("node" if titles[omega[1]][0].isupper() else "peri", []).append(omega)


def _settle_kind(found: _Found, titles: Sequence[str]) -> bool:
    """Whether the table is of vectors. The columns that its kind does not need are dropped."""
    components = {*POSITION, *VELOCITY}
    dates = found.pop("date", [])
    is_vectors = len(found.keys() & components) >= 3 and bool(_lacking_elements(set(found)))
    unused = MEANINGS.keys() - components - {"epoch", "h"} if is_vectors else components
    if found.keys() & {"tp", "tp_year", "m"}:
        unused |= {"nu"}
    for name in unused:
        found.pop(name, None)
    # A bare "date" may be that of the discovery, so it counts only where one is needed. A comet's T is its perihelion.
    if dates and (is_vectors or not found.keys() & {"tp", "tp_year"}):
        if is_vectors or found.keys() & {"m", "nu"}:
            found.setdefault("epoch", dates)
        elif times := [each for each in dates if titles[each[1]].startswith("T")]:
            found["tp"] = times
    return is_vectors


def _recognise(heading: str) -> tuple[str, int, str] | None:
    """A heading's field, the rank of its spelling, and its unit."""
    words = heading.split("_")[:12]
    for cut in range(len(words), 0, -1):
        spelling, unit = "".join(words[:cut]), "".join(words[cut:])
        name, rank = _FIELDS.get(spelling, ("", 0))
        if name and (not unit or unit in _UNITS.get(name, ())):
            return name, rank, _merged(_IMPLIED_UNITS.get(spelling, ""), _UNITS[name][unit] if unit else "")
    glued = re.fullmatch(r"(epoch|tp)(m?jd\w*)|(m?jd)([a-z]+)", heading)
    return _recognise("_".join(filter(None, glued.groups()))) if glued else None


def _unit(name: str, title: str, of_title: str, stated: str, path: Path) -> str:
    """A column's own unit overrides that of its heading."""
    if name not in _UNITS or name == "h" or (plain := _plain_unit(stated)) in _NO_UNITS:
        return of_title
    if name in ("tp", "epoch") and plain not in _TIMES and ("yy" in plain or of_title.startswith("s ")):
        return of_title  # a pattern such as yyyy-mm-dd, or SPICE's seconds
    if plain not in _UNITS[name]:
        raise InputError(
            f"The column {title} of {path.name} is in {stated[:40]!r}, which is no unit of the {NUMBERS[name]}. "
            "Check its heading and its unit."
        )
    return _UNITS[name][plain] if plain == "jdtdb" else _merged(of_title, _UNITS[name][plain])


def _merged(first: str, second: str) -> str:
    """The second unit, but of a date each part that it lacks from the first."""
    return " ".join(new or old for old, new in zip_longest(first.split(" "), second.split(" "), fillvalue=""))


def _plain_unit(unit: str) -> str:
    return plain_heading(unit.replace("°", "deg")).replace("_", "")


def _lacking_elements(fields: set[str]) -> list[str]:
    needs = {"e": "e", "i": "i", "node": "om", "peri": "w"}
    lacking = [f"the {MEANINGS[name]} ({heading})" for name, heading in needs.items() if name not in fields]
    if not fields & {"q", "a"}:
        lacking.append("the perihelion distance (q) or semi-major axis (a), in au, km or m")
    if not fields & {"tp", "tp_year"}:
        if not fields & {"m", "nu"}:
            lacking.append("the time of perihelion (tp), or the mean anomaly (ma) with its epoch")
        elif not fields & {"epoch", "epoch_year"}:
            lacking.append("the epoch of the mean anomaly (epoch)")
    return lacking
