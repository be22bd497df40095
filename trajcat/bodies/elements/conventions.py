"""What a file's numbers refer to: their centre, axes, units and time scale."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import erfa
import numpy as np

from trajcat.bodies import naif, spice
from trajcat.bodies.elements.epochs import EITHER_JD
from trajcat.bodies.kernels import Kernels
from trajcat.bodies.naif import BARYCENTRE, EARTH, MARS, MOON, SUN
from trajcat.bodies.source import Told
from trajcat.errors import InputError, blaming
from trajcat.inputs.numbers import parse_positive
from trajcat.models.arrays import Floats
from trajcat.models.constants import GM_SUN, J2000_JD
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.moons import EARTHS_MOON
from trajcat.models.planets import PLANETS
from trajcat.spelling import o

# The fields in which a table can say so. The second line's have other uses too, and count only if they make sense.
STATEMENTS: tuple[str, ...] = ("centre", "frame", "plane", "equinox", "scale", "gm")
STATEMENTS += ("count", "origin", "format", "units", "title")
SCALES = dict.fromkeys(("tdb", "et", "ct", "tt", "tdt"), "tdb")  # TT is within 2 ms of it
SCALES |= {"ut": "utc"} | {name: name for name in ("utc", "tai", "gps", "tcb", "tcg", "ut1")}
_SOLAR_SYSTEM_GM = GM_SUN + EARTHS_MOON.gm + sum(each.gm for name, each in PLANETS.items() if name != "emb")
_OBLIQUITY_B1950_RAD = np.radians(84404.836 / 3600)
_CENTRE_WORDS = {SUN: r"helio|^sun\b", BARYCENTRE: r"barycentric|^bary|^ssb|^solar.system", EARTH: "geocent"}
_PLANE_WORDS = {"ecliptic": r"ecl|\bec\b|2000ec", "equator": r"equat|equm|2000eq|^earth$|^frame$"}
_EQUATORIAL_FRAMES = r"[ighb]cr[fs]|eme.?2000|fk[45]"
_TURNING_FRAMES = r"date|body|iau_|itr[fs]|teme|\b[tm]od\b|true|fixed|rotating|galactic|invariable"
_Key = TypeVar("_Key")


@dataclass(frozen=True, eq=False)
class Convention:
    """By default, that of the catalogs of small bodies."""

    is_vectors: bool = False
    is_series: bool = False  # rows of one name are certainly one body at several epochs
    units: Mapping[str, str] = field(default_factory=dict)  # by field, if not au, degrees or Julian dates
    scale: str = "tdb"
    centre: int = SUN
    plane: str = "ecliptic"
    is_b1950: bool = False
    gm: float = GM_SUN  # that the elements were made with
    assumed: tuple[str, ...] = ()  # what the file does not say
    title: str = ""  # the prose above its table, in small letters

    @property
    def is_usual(self) -> bool:
        return (self.centre, self.plane, self.is_b1950, self.gm) == (SUN, "ecliptic", False, GM_SUN)

    def heliocentric(self, epoch_jd: Floats, states: Floats) -> Floats:
        """From the file's centre and axes to the Sun and the ICRF. A date outside DE440 gives NaN."""
        axes = spice.to_icrf(spice.FK4) if self.is_b1950 else np.eye(3)
        if self.plane == "ecliptic":
            axes = axes @ (erfa.rx(_OBLIQUITY_B1950_RAD, np.eye(3)) if self.is_b1950 else ICRF_TO_ECLIPTIC).T
        states = np.vstack([axes @ states[:3], axes @ states[3:]])
        if self.centre != SUN:
            centre, days = Kernels().body("the centre", self.centre), epoch_jd - J2000_JD
            covered = (centre.spans[0][0] <= days) & (days <= centre.spans[0][1])
            states[:, covered] += centre.states(days[covered])
            states[:, ~covered] = np.nan
        return states


def convention(
    said: Mapping[str, str], units: Mapping[str, str], usual: Convention, path: Path
) -> Convention:
    """What the STATEMENTS say, and for the rest what is `usual` in such a table."""
    words = {name: said.get(name, "").casefold() for name in STATEMENTS}
    # As OpenOrb, Sorcha and layup name an orbit's kind: B is for barycentric, and EQ for equatorial.
    if kind := re.fullmatch(r"(b?)(?:kep|com|cart?)(_?eq)?", words["format"]):
        words |= {"centre": "ssb" if kind[1] else "sun", "plane": "equator" if kind[2] else "ecliptic"}
        words |= {"units": "au d", "count": words["count"] or EITHER_JD, "scale": words["scale"] or "tt"}
    centre, assumed = _centre(words, said, path)
    plane, is_b1950 = _axes(words, said, usual.is_vectors, path)
    scale = SCALES.get(words["scale"])
    if words["scale"] and not scale:
        raise InputError(
            f"The time scale of {path.name} is {said['scale'][:40]!r}. Give TDB, TT, TAI, UTC, TCB, TCG, UT1 or GPS."
        )
    if centre not in (None, SUN, BARYCENTRE) and not usual.is_vectors:
        raise InputError(
            f"The elements of {path.name} have the centre {said.get('centre') or 'Earth'!r}, and so are no orbit "
            "about the Sun. Give elements about the Sun (CENTER='500@10' in Horizons), or state vectors."
        )
    stated = {"centre": centre, "frame": plane, "time scale": scale}
    assumed += tuple(what for what in usual.assumed if stated[what] is None)
    gm = parse_positive(words["gm"] or (_SOLAR_SYSTEM_GM if centre == BARYCENTRE else GM_SUN))
    return Convention(
        usual.is_vectors,
        usual.is_series,
        _units(words) | {name: unit for name, unit in units.items() if unit},
        scale or "tdb",
        SUN if centre is None else centre,
        plane or usual.plane,
        is_b1950,
        GM_SUN if abs(gm / GM_SUN - 1) < 1e-5 else gm,  # older ephemerides, or the Earth's own mass
        assumed,
        words["title"],
    )


def _undisputed(found: Convention, path: Path) -> Convention:
    """A title is prose, and decides nothing. But one that speaks against what would be taken leaves it in doubt."""
    centres = {SUN: "heliocentric", BARYCENTRE: "barycentric"} | (
        {EARTH: "geocentric"} if found.is_vectors else {}
    )
    for taken, words, way_out in (
        ("equatorial" if found.plane == "equator" else "ecliptic", ("equatorial", "ecliptic"), "frame: ICRF"),
        (centres.get(found.centre), centres.values(), "center: SSB"),
    ):
        if (said := [word for word in words if word in found.title]) and taken not in said:
            raise InputError(
                f"A title line of {path.name} says {said[0]!r}, and trajcat reads no frame or centre from prose. "
                f'Put in its place a line such as "# {way_out}".'
            )
    return found


def as_told(found: Convention, told: Told, path: Path) -> Convention:
    """State vectors have no usual centre or axes, and a wrong guess gives a plausible orbit. So none is made."""
    if not found.is_vectors:
        return _undisputed(found, path)
    plane = told.axes and {"icrf": "equator", "ecliptic": "ecliptic"}[told.axes]
    with blaming(o.vector_centre):
        said = {"centre": told.centre or ""}
        centre, assumed = (
            _centre({"centre": said["centre"].casefold()}, said, path) if told.centre else (None, ())
        )
    lacking = {
        "frame": ("axes", f"{o.vector_axes} (icrf|ecliptic)", plane),
        "centre": ("centre", f"{o.vector_centre} (sun|ssb|BODY)", centre),
    }
    untold = [each for what, each in lacking.items() if what in found.assumed and each[2] is None]
    if untold:
        raise InputError(
            f"{path.name} does not state the {' or the '.join(what for what, _, _ in untold)} of its vectors.\n"
            f"Give {' and '.join(option for _, option, _ in untold)}; "
            "or add the columns axes and centre to the file."
        )
    if "frame" in found.assumed and plane:
        found = replace(found, plane=plane)
    if "centre" in found.assumed and centre is not None:
        found = replace(found, centre=centre, assumed=found.assumed + assumed)
    return _undisputed(
        replace(found, assumed=tuple(what for what in found.assumed if what not in lacking)), path
    )


def overrules(found: Convention, told: Told) -> bool:
    """Whether a file's own statement differs from what the user says."""
    is_other_plane = told.axes is not None and (told.axes == "ecliptic") != (found.plane == "ecliptic")
    centre = _named_centre(told.centre.casefold()) if told.centre else found.centre
    is_other_centre = centre != found.centre and not (
        (planet := naif.planet_of(centre)) and planet.naif_id == found.centre
    )
    return found.is_vectors and (is_other_plane or is_other_centre)


def describe(what: str) -> str:
    """What was taken for one of `assumed`."""
    return {
        "centre": "the Sun as the centre",
        "frame": "the J2000 ecliptic",
        "time scale": "TDB for dates that name no scale",
    }.get(what, what)


def _one_of(patterns: Mapping[_Key, str], *texts: str) -> _Key | None:
    """What the first text that fits just one pattern means."""
    for text in texts:
        if len(found := [key for key, pattern in patterns.items() if re.search(pattern, text)]) == 1:
            return found[0]
    return None


def _centre(
    words: Mapping[str, str], said: Mapping[str, str], path: Path
) -> tuple[int | None, tuple[str, ...]]:
    """Its NAIF id, if it is stated; and anything that had to be assumed of it."""
    if not (text := words["centre"]):
        # Any other origin is more likely that of a transfer, as in our own exports.
        if (origin := _one_of(_CENTRE_WORDS, words["origin"].replace("@", ""))) in (SUN, BARYCENTRE):
            return origin, ()
        return _one_of(_CENTRE_WORDS, words["frame"]), ()
    if (naif_id := _named_centre(text)) is None or not _is_in_de440(naif_id):
        raise InputError(
            f"The centre of {path.name} is {said['centre'][:80]!r}, which DE440 does not hold. "
            "Give the Sun, the solar system's barycentre, a planet or the Moon."
        )
    if naif_id >= MARS and (planet := naif.planet_of(naif_id)):  # DE440 has only their systems' barycentres
        assumed = f"the barycentre of {planet.name.title()}'s system for its centre"
        return planet.naif_id, () if naif_id == MARS else (assumed,)  # Mars is within a metre of its own
    return naif_id, ()


def _named_centre(text: str) -> int | None:
    """As in "Sun (10)", "500@10", "@ssb", "geocentric" or "MARS BARYCENTER". Alone, 500 is the Earth's centre."""
    text = "399" if text == "500" else re.sub(r"^(500)?@", "", text)
    if number := re.search(r"(?:^|\()(-?[0-9]{1,10})\)?$", text):
        return None if "@" in text else int(number[1])
    if (known := _one_of(_CENTRE_WORDS, text)) is not None and not re.search(r"l[1-5]", text):
        return known
    return naif.id_of(text) if text else None


def _is_in_de440(naif_id: int) -> bool:
    return naif_id in (BARYCENTRE, SUN, MOON) or naif.planet_of(naif_id) is not None


def _axes(
    words: Mapping[str, str], said: Mapping[str, str], is_vectors: bool, path: Path
) -> tuple[str | None, bool]:
    """The plane, if it is stated, and whether the equinox is that of 1950."""
    text = f"{words['frame']} {words['plane']} {words['equinox']}"
    plane = _one_of(_PLANE_WORDS, words["plane"], words["frame"])
    # To SPICE, the frame J2000 is equatorial. Beside elements it mostly names the equinox alone.
    if re.search(
        _EQUATORIAL_FRAMES + (r"|^[jb]?(2000|1950)" if is_vectors else ""), words["frame"] or words["plane"]
    ):
        plane = plane or "equator"
    years = set(re.findall(r"(?<![\d.])\d{4}(?:\.\d*[1-9])?", re.sub(r"iau ?\d+", "", text)))
    is_understood = plane or not re.sub(r"[jb]?(2000|1950)(\.0*)?|(helio|bary|geo)\w*|\W", "", text)
    if re.search(_TURNING_FRAMES, text) or not years <= {"2000", "1950"} or not is_understood:
        named = ", ".join(
            f"{kind} {said[kind][:80]!r}" for kind in ("frame", "plane", "equinox") if words[kind]
        )
        raise InputError(
            f"{path.name} has the {named}. Give the ecliptic or the equator of J2000 (the ICRF), or of B1950."
        )
    return plane, "1950" in years or "fk4" in text


def _units(words: Mapping[str, str]) -> dict[str, str]:
    """From a statement such as "KM-S" or "au, au/day"."""
    units = dict.fromkeys(("epoch", "tp"), words["count"]) if words["count"] in ("mjd", EITHER_JD) else {}
    if lengths := re.findall(r"\b(?:au|km|m)\b", words["units"]):
        units |= dict.fromkeys(("q", "a", "x", "y", "z"), lengths[0])
        if time := re.search(r"\b(s|d)(?:ec\w*|ays?)?\b", words["units"]):
            units |= dict.fromkeys(("vx", "vy", "vz"), f"{lengths[-1]}/{time[1]}")
    return units
