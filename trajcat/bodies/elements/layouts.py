"""Text formats without headings: Lowell's astorb, XEphem, OrbFit's OEF, the MPC's eight lines, and OpenOrb's."""

import re
from collections.abc import Callable, Iterator
from math import atan, atan2, degrees, hypot

from trajcat.bodies.elements.batch import POSITION, VELOCITY
from trajcat.bodies.elements.pushes import INVERSE_SQUARE, SUBLIMATION, unmodelled
from trajcat.bodies.elements.tables import USUAL, Record
from trajcat.inputs.dates import MONTHS
from trajcat.inputs.text import lines

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_VECTOR = POSITION + VELOCITY

# Its columns have shifted over the years, so the elements are found after the epoch's eight digits.
# A copied row may have lost the spaces before its number.
_ASTORB = re.compile(
    r"^(?P<number>[ \d]{6}|\d{1,5}(?! [A-Z][-A-Z])) (?P<name>.{18}) .{15} +(?P<H>-?\d+\.\d*) .{20,80}? (?P<epoch>\d{8})"
    + "".join(rf" +(?P<{name}>\d*\.\d+)" for name in ("M", "peri", "node", "i"))
    + r" +(?P<e>\d?\.\d{8}) *(?P<a>\d+\.\d+)",
    re.MULTILINE,
)
_XEPHEM = re.compile(r"^[^,\n]+, *[ehp] *,(?:[^,\n]*,){0,8} *\d+/[\d.]+/-?\d+", re.MULTILINE)
_XEPHEM_FIELDS = {  # by the type of orbit
    "e": ("i", "node", "peri", "a", "daily motion", "e", "M", "epoch", "equinox", "H"),
    "h": ("tp", "i", "node", "peri", "e", "q", "equinox"),
    "p": ("tp", "i", "peri", "q", "node", "equinox"),
}
_OEF_FIELDS = {
    "KEP": ("a", "e", "i", "node", "peri", "M"),
    "COM": ("q", "e", "i", "node", "peri", "tp_mjd"),
    "COT": ("q", "e", "i", "node", "peri", "nu"),
    "CAR": _VECTOR,
}
_OPENORB = re.compile(r"^#-+0001-+<", re.MULTILINE)
_OPENORB_COLUMNS = {
    **dict(enumerate(("name", "a", "e", "i", "node", "peri", "M", "epoch_year epoch_month epoch_day"), 1)),
    **dict(enumerate(_VECTOR, 39)),
    **{36: "H", 74: "epoch_mjd"},
}
_EIGHT_LINES = re.compile(r"\bPeri\.\s*\d.*\n\s*.*\bNode\s*\d.*\n\s*.*\bIncl\.\s*\d")
_DATE = r"(-?\d{3,4}) +([A-Z][a-z]{2})[a-z]*\.? +(\d+\.?\d*)"
_MONTHS = [name[:3].title() for name in MONTHS]


def _data_lines(text: str, comment: str = "#") -> Iterator[tuple[int, str]]:
    numbered = enumerate(lines(text), 1)
    return ((number, line.rstrip()) for number, line in numbered if line.lstrip()[:1] not in ("", comment))


def _astorb(text: str) -> Iterator[Record]:
    for number, line in _data_lines(text):
        if row := _ASTORB.match(line):
            yield number, USUAL | {name: cell.strip() for name, cell in row.groupdict().items()}
        else:
            yield number, "it is not laid out as a row of astorb.dat"


def _xephem(text: str) -> Iterator[Record]:
    for number, line in _data_lines(text):
        names, kind, *cells = (cell.strip() for cell in f"{line},".split(","))
        if kind not in _XEPHEM_FIELDS:
            yield number, "it is no orbit about the Sun, of XEphem's types e, h and p"
            continue
        name, _, others = names.partition("|")
        row = {"e": "1"} | dict(zip(_XEPHEM_FIELDS[kind], cells, strict=False))
        for key in row.keys() & {"epoch", "tp"}:  # month/day/year, and then the dates that it is good for
            date = re.fullmatch(r"(\d+)/(\d+)(\.\d*)?/(-?\d+)", row[key].partition("|")[0])
            row[key] = f"{date[4]}-{date[1]:0>2}-{date[2]}{date[3] or '.'}0" if date else row[key]
        row["H"] = row.get("H", "").removeprefix("H").strip()  # a comet's g is not one
        yield number, USUAL | row | {"name": name, "other_desigs": others}


def _oef(text: str) -> Iterator[Record]:
    """The Orbit Exchange Format of NEODyS, AstDyS and NEOCC: a body on one line, or its name and then its lines."""
    header, _, rest = text.partition("END_OF_HEADER")
    settings = dict(re.findall(r"(?m)^\s*(\w+)\s*=\s*'?([^'!\n]*[^'!\s])", header))
    said = {"centre": "Sun", "plane": settings.get("refsys", "ECLM J2000"), "units": "au d"}
    records: list[tuple[int, dict[str, str]]] = []
    for number, line in _data_lines("\n" * header.count("\n") + rest, "!"):
        key, *values = line.partition("!")[0].split()
        if re.match(r"\s*(\w+\s*=|END_OF_HEADER)", line):  # several files in one
            continue
        if row := re.fullmatch(rf"\s*'?(.+?)'?((?:\s+{_NUMBER}){{7,}})", line) if line[0] != " " else None:
            epoch, *values = row[2].split()
            cells = _oef_elements(settings.get("elem", "KEP"), values) | dict(
                zip("H", values[6:], strict=False)
            )
            records.append(
                (number, said | cells | _oef_name(row[1]) | {"epoch_mjd": epoch, "timescale": "TT"})
            )
        elif not values or (line[0] != " " and not re.fullmatch("[A-Z]{3}", key)):
            records.append((number, said | _oef_name(line.partition("!")[0].strip())))
        elif records and key == "MJD":
            records[-1][1].update(epoch_mjd=values[0], timescale="".join(values[1:2]))
        elif records and key == "NGR":
            records[-1][1].update(_oef_push(values))
        elif records:
            records[-1][1].update({"H": values[0]} if key == "MAG" else _oef_elements(key, values))
    yield from records


def _oef_push(values: list[str]) -> dict[str, str]:
    """An asteroid has two numbers: its area for each mass, and A2 in 10⁻¹⁰ au/d²."""
    if len(values) != 2 or not re.fullmatch(_NUMBER, values[1]):
        return {"unmodelled": "NGR"}
    return INVERSE_SQUARE | {"A2": repr(float(values[1]) * 1e-10)} | unmodelled({"AMRAT": values[0]})


def _oef_name(name: str) -> dict[str, str]:
    return {"name": re.sub(r"^(\d{4})([A-Z]{2}\d*|P-L|T-\d)$", r"\1 \2", name)}


def _oef_elements(kind: str, values: list[str]) -> dict[str, str]:
    """Equinoctial elements are a, e sin ϖ, e cos ϖ, tan(i/2) sin Ω, tan(i/2) cos Ω and ϖ + M, where ϖ = Ω + ω."""
    if kind == "EQU" and len(values) >= 6 and all(re.fullmatch(_NUMBER, each) for each in values[:6]):
        a, h, k, p, q, longitude = map(float, values[:6])
        perihelion, node = degrees(atan2(h, k)), degrees(atan2(p, q))
        angles = (2 * degrees(atan(hypot(p, q))), node, perihelion - node, longitude - perihelion)
        kind, values = "KEP", list(map(repr, (a, hypot(h, k), *(angle % 360 for angle in angles))))
    return dict(zip(_OEF_FIELDS.get(kind, ()), values, strict=False))


def _eight_lines(text: str) -> Iterator[Record]:
    """As the MPC's circulars and Find_Orb print an orbit: a name, its dates, and then labelled elements."""
    rows = [(number, line.lstrip("# ")) for number, line in _data_lines(text, "")]
    for place in (place for place, (_, line) in enumerate(rows) if re.search(r"\bPeri\.\s*\d", line)):
        top = max(place - 1, 0)
        while top and re.match(r"Epoch|T |Peri[a-z]+ |(A[123]|DT): ", rows[top - 1][1]):
            top -= 1
        block = "\n".join(line for _, line in rows[top : place + 4])
        name = rows[top - 1][1].removeprefix("Orbital elements:").strip() if top else ""
        row = USUAL | {"name": name}
        for label in ("M", "a", "e", "q", "H", "Peri", "Node", "Incl"):
            start = r"(?<!\S)" if label not in "Mae" else "^"
            if value := re.search(rf"{start}{label}\.?[ \t=]*({_NUMBER})", block, re.MULTILINE):
                row[label] = value[1]
        for key, label in (("epoch", "Epoch"), ("tp", "(?:T|Perihelion)")):
            if (date := re.search(rf"^{label} +{_DATE}", block, re.MULTILINE)) and date[2] in _MONTHS:
                row[key] = f"{date[1]}-{_MONTHS.index(date[2]) + 1:02}-{float(date[3])}"
        if frame := re.search(r"\(((?:J2000|B1950|2000\.0|1950\.0|body)[^)]*)\)", block):
            row |= {"frame": frame[1]} | ({"plane": "equator"} if "equat" in frame[1] else {})
        row |= _eight_line_push(block, " ".join(line for _, line in rows[place + 4 : place + 7]))
        if code := re.search(r" U +(\d[\d.]*|[DEF])\b", block):
            row["condition_code"] = code[1]
        apsis = re.search(r"^Peri(?!helion)[a-z]+ ", block, re.MULTILINE)
        if apsis and apsis[0].startswith("Peribary"):
            row["centre"], apsis = "SSB", None
        yield rows[place][0], f"it has a {apsis[0].lower()}and so is no orbit about the Sun" if apsis else row


def _eight_line_push(block: str, below: str) -> dict[str, str]:
    """Find_Orb gives it above the elements, in au/d². A circular gives it below them, in 10⁻⁸ au/d²."""
    terms = dict(re.findall(rf"\b(A[123]|DT): *({_NUMBER})", block))
    for name, value in re.findall(rf"\b(A[123]) = ({_NUMBER})", f"{block} {below}"):
        terms[name] = repr(float(value) * 1e-8)
    law = INVERSE_SQUARE if "[1/r^2]" in block else SUBLIMATION
    return (law | terms if terms else {}) | unmodelled(dict(re.findall(rf"\b(AMR) ({_NUMBER})", block)))


def _openorb(text: str) -> Iterator[Record]:
    """A .orb file. A rule under its headings gives each column's code."""
    codes = re.findall(r"-(\d{4})-", next(line for line in lines(text) if _OPENORB.match(line)))
    names = [name for code in codes for name in _OPENORB_COLUMNS.get(int(code), "unused").split()]
    for number, line in _data_lines(text):
        cells = dict(zip(names, line.split(), strict=False))
        cells.pop("unused", None)
        yield number, USUAL | {"units": "au d", "timescale": "TT"} | cells


# What marks each format, and its reader.
LAYOUTS: list[tuple[re.Pattern[str], Callable[[str], Iterator[Record]]]] = [
    (re.compile(r"^END_OF_HEADER", re.MULTILINE), _oef),
    (_OPENORB, _openorb),
    (_ASTORB, _astorb),
    (_XEPHEM, _xephem),
    (_EIGHT_LINES, _eight_lines),
]
