"""What a small body is called, and which body a user means."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from trajcat.bodies.elements.orbits import Orbits
from trajcat.errors import InputError, ambiguous_body, did_you_mean, some_of
from trajcat.models.planets import PLANETS

_PROVISIONAL = r"(?:(?:(?:18|19|20)\d\d|A\d{3}) [A-Z]{2}\d*|\d{4} (?:P-L|T-\d))"
_FRAGMENT = r"-[A-Z]{1,2}\d?"
_CODE = rf"[CPDXAI]/-?\d+ [A-Z]+\d*(?:{_FRAGMENT})?|\d+[PDI](?:{_FRAGMENT})?|{_PROVISIONAL}"
_DESIGNATION = rf"{_CODE}|-?\d+"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<code>\d+[PDI](?:{_FRAGMENT})?)(?:/(?P<word>.*?)(?P<fragment>{_FRAGMENT})?)?",
        rf"(?P<code>[CPDXAI]/-?\d+ [A-Z]+\d*(?:{_FRAGMENT})?)(?: \(?(?P<word>.*?)\)?)?",
        rf"\(?(?P<code>{_PROVISIONAL})\)?",
        rf"\(?(?P<number>\d+)\)?(?: \(?(?P<code>{_PROVISIONAL})\)?)?",
        r"(?:\(?(?P<number>\d+)\)? )?(?P<word>.*?)(?: \((?P<code>[^()]*)\))?",
    )
]
MAX_NAME_LENGTH = 200
NAMELESS = "?"  # the first alias of a body whose name we made up
ROW_OF_BODY = re.compile(r"(?P<name>.*?) ?#(?P<number>[1-9][0-9]{0,8})")
Matcher = Callable[[Orbits, str], list[int]]
_MAX_LISTED, _MAX_SUGGESTED_FROM = 12, 30_000


@dataclass(frozen=True)
class Designation:
    """The parts of "433 Eros (A898 PA)", "(433) Eros", "73P-T/Schwassmann-Wachmann" or "C/2020 F3 (NEOWISE)"."""

    number: str
    word: str
    code: str

    @classmethod
    def of(cls, name: str) -> "Designation":
        name = _unnumbered(name)
        parts = next(found for form in _FORMS if (found := form.fullmatch(name))).groupdict("")
        return cls(parts.get("number", ""), parts.get("word", ""), parts["code"] + parts.get("fragment", ""))

    @property
    def is_comet(self) -> bool:
        return bool(re.match(r"\d+[PDI]|[CPDXAI]/", self.code))

    @property
    def short_name(self) -> str:
        """For the name of a catalog: eros, 67p, c2020-f3, 2012-tp231."""
        text = self.code if self.is_comet else self.word or self.number or self.code
        return hyphenated(text.replace("/", ""))[:40] or "body"

    @property
    def own_names(self) -> list[str]:
        return [self.number, self.word, self.code, f"{self.number} {self.word}"]

    @property
    def loose_names(self) -> list[str]:
        """What it answers to if no other body does: 51P for 51P-A, 67 for 67P, 2020 F3 for C/2020 F3."""
        whole = re.sub(f"{_FRAGMENT}$", "", self.code)
        numbered = re.sub(r"^(\d+)[PDI]$", r"\1", whole)
        return (
            [whole, numbered, self.code.partition("/")[2], re.sub(r" \d+$", "", self.word)]
            if self.is_comet
            else []
        )


def hyphenated(text: str) -> str:
    """Its letters and digits, as a part of a catalog's name."""
    return "-".join(re.findall(r"[^\W_]+", text.casefold()))


def compose(number: str, word: str, code: str, prefix: str = "") -> str:
    """A full name from the parts that a table keeps in separate columns."""
    if code.isdecimal():
        number, code = code, ""
    if re.fullmatch(rf"\d+[PDI](?:{_FRAGMENT})?", code):
        return word if word.startswith(code) else f"{code}/{word}".rstrip("/")
    if not word and re.match(r"\d+[PDI]\S*/", code):  # Skyfield's designation is the whole name
        return code
    if prefix and code:
        return f"{prefix}/{code} ({word})".removesuffix(" ()")
    number = number.strip("()")
    start = word if word.partition(" ")[0].strip("()") == number else f"{number} {word}".strip()
    return f"{start} ({code})" if start and code and code not in start else start or code


def whole_matches(orbits: Orbits, asked: str) -> list[int]:
    """The bodies that have this as their name, number or designation."""
    names, asked = orbits.column("small_body"), asked[:MAX_NAME_LENGTH]
    if (exact := pc.index(names, asked.encode(errors="replace").decode()).as_py()) >= 0:
        return [int(exact)]
    key, own, loose = _key(asked), [], []
    for body, name, aliases in _likely(orbits, key):
        parts = Designation.of(name)
        if re.fullmatch(r"-\d+", asked):  # a spacecraft's id is not the asteroid of that number
            own += [body] if asked in [name, *aliases] or f"({asked})" in name else []
        elif key in map(_key, [name, name.partition(" #")[0], *parts.own_names, *aliases]):
            own.append(body)
        elif key in map(_key, parts.loose_names):
            loose.append(body)
    return own or loose


def partial_matches(orbits: Orbits, asked: str) -> list[int]:
    """The bodies that this is a part of the name of; or else that another source would call so."""
    asked = asked[:MAX_NAME_LENGTH]
    if row := ROW_OF_BODY.fullmatch(asked):
        least = max(int(row["number"]), 2)
        return [body for body in whole_matches(orbits, row["name"]) if len(orbits.epoch_days(body)) >= least]
    if found := [body for body, name, _ in _likely(orbits, _key(asked)) if answers_to(name, asked)]:
        return found
    if re.fullmatch(r"20?0\d{5}|20\d{6}", asked):  # the two forms of an asteroid's NAIF id
        return whole_matches(orbits, str(int(asked[-6:])))
    if (unpacked := unpack(asked)) != asked:
        return whole_matches(orbits, unpacked) or partial_matches(orbits, unpacked)
    wanted = _Identity.of(asked)
    likely = {body: name for part in wanted for body, name, _ in _likely(orbits, part)}
    return [
        body
        for body, name in likely.items()
        if sum(map(bool, wanted)) > 1 and wanted.is_of(_Identity.of(name))
    ]


def answers_to(name: str, asked: str) -> bool:
    """Whether it is one of the name's parts, a run of them, or a run of the words of one."""
    parts = _parts(name)
    if re.fullmatch(r"-\d+", asked):
        return asked in parts
    words = [re.split(r"[-\s_]+", part) for part in parts if not re.fullmatch(_DESIGNATION, part)]
    runs = {
        "".join(run[first:stop])
        for run in (parts, *words)
        for first, stop in combinations(range(len(run) + 1), 2)
        if run is parts or re.search(r"[^\W\d]{3}", run[first] + run[stop - 1])
    }
    runs |= {part.partition("/")[2] for part in parts}  # 2020 F3 for C/2020 F3
    return _key(asked) in set(map(_key, runs)) - {""}


def only(found: list[int], orbits: Orbits, asked: str, file_name: str) -> int:
    if len(found) == 1:
        return found[0]
    names = orbits.column("small_body")
    raise ambiguous_body(asked, file_name, [names[body].as_py() for body in found[:_MAX_LISTED]], len(found))


def shared_bodies(earlier: Orbits, later: Orbits) -> list[int]:
    """The earlier bodies that are among the later too: with the same name, number or designation."""
    names = [each.column("small_body").combine_chunks() for each in (earlier, later)]
    shared = pc.is_in(pc.utf8_lower(names[0]), pc.utf8_lower(names[1])).to_numpy(zero_copy_only=False)
    for pattern in (
        rf"^\(?(?P<id>\d+)(?:\)|$| \PL*\pL(?:[^A-Z0-9\-]|$)| \(?{_PROVISIONAL})",
        rf"(?P<id>{_CODE})(?:[ )/]|$)",
    ):
        # A fragment that is named at the end, as in 73P/Schwassmann-Wachmann 3-B, is not its comet.
        whole = (
            pc.replace_substring_regex(each, rf"^(\d+[PDI])/.*({_FRAGMENT})$", r"\1\2") for each in names
        )
        first, second = (pc.struct_field(pc.extract_regex(each, pattern), "id") for each in whole)
        shared = shared | pc.is_in(first, second, skip_nulls=True).to_numpy(zero_copy_only=False)
    return list(map(int, np.flatnonzero(shared)))


class _Identity(NamedTuple):
    """The keys of a name's number, designation and word."""

    number: str
    code: str
    word: str

    @classmethod
    def of(cls, name: str) -> "_Identity":
        kinds = (
            rf"\d+(?:[PDI](?:{_FRAGMENT})?)?",
            rf"(?!\d+[PDI])(?:{_CODE})",
            rf"(?!(?:{_DESIGNATION})$).*",
        )
        found = (next((part for part in _parts(name) if re.fullmatch(kind, part)), "") for kind in kinds)
        return cls(*map(_key, found))

    def is_of(self, other: "_Identity") -> bool:
        """A numbered body may have several designations, but has one number and one word."""
        number, code, word = (
            ours == theirs if ours and theirs else None for ours, theirs in zip(self, other, strict=True)
        )
        return False not in (number, word) and bool(number or code or (word and code is None))


def _unnumbered(name: str) -> str:
    """With single spaces, and without the #2 that tells it from others of its name."""
    return re.sub(r" #\d+$", "", " ".join(name[:MAX_NAME_LENGTH].split()))


def _parts(name: str) -> list[str]:
    """101955, Bennu, 1999 RQ36 and 2101955, of "101955 Bennu (1999 RQ36) (2101955)"."""
    parts = []
    for piece in re.split(r"[()]", _unnumbered(name)):
        lead = re.match(rf"(?:{_DESIGNATION})(?=[ /]|$)", piece := piece.strip())
        parts += [lead[0], piece[lead.end() :].strip(" /")] if lead else [piece]
    return [part for part in parts if part]


def _likely(orbits: Orbits, key: str) -> Iterator[tuple[int, str, list[str]]]:
    """Arrow sifts a million names for the letters; only the few that have them are taken apart."""
    if not key:
        return
    names, aliases = orbits.column("small_body"), orbits.column("aliases")
    pattern = f"(?i)(^|[^a-z0-9]){'[^a-z0-9]*'.join(key)}($|[^a-z0-9])"
    likely = np.zeros(len(orbits), bool)
    for column in (names, aliases):
        likely |= (
            pc.match_substring_regex(column, pattern).to_numpy() | ~pc.string_is_ascii(column).to_numpy()
        )
    # 67 for 67P, or a fragment named at the end.
    if key.isdecimal() or re.fullmatch(r"\d+[pdi][a-z]{1,2}", key):
        likely |= pc.match_substring_regex(names, f"^{re.split('[a-z]', key)[0]}[PDI]").to_numpy()
    for body in np.flatnonzero(likely).tolist():
        yield body, names[body].as_py(), aliases[body].as_py().split("|")


def _key(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold().replace("ʻ", "")))


def unknown(orbits: Orbits, asked: str, file_name: str) -> InputError:
    names, count = orbits.column("small_body")[:_MAX_SUGGESTED_FROM].to_pylist(), len(orbits)
    known = {
        _key(part): name for name in [*PLANETS, *names] for part in (name, *Designation.of(name).own_names)
    }
    near = dict.fromkeys(
        known[key] for key in get_close_matches(_key(asked[:MAX_NAME_LENGTH]), known, cutoff=0.7) if key
    )
    return InputError(
        f"Unknown body {asked!r}.{did_you_mean(near)}\n"
        f"Give a planet, or a number, name or designation from {file_name}: {some_of(names[:5], count)}."
    )


_BASE_62 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_SURVEYS = {"PLS": "P-L", "T1S": "T-1", "T2S": "T-2", "T3S": "T-3"}


def unpack(packed: str) -> str:
    """An asteroid's packed number or designation as people write it; anything else as it is."""
    if re.fullmatch(r"[0-9A-Za-z][0-9]{4}", packed):
        return f"({_base_62(packed[0]) * 10_000 + int(packed[1:])})"
    if re.fullmatch(r"~[0-9A-Za-z]{4}", packed):
        return f"({620_000 + _base_62(packed[1:])})"
    if packed[:3] in _SURVEYS:
        return f"{packed[3:]} {_SURVEYS[packed[:3]]}"
    if re.fullmatch(r"[I-K][0-9]{2}[A-Y][0-9A-Za-z][0-9][A-Z]", packed):
        cycle = _base_62(packed[4]) * 10 + int(packed[5])
        return f"{_base_62(packed[0])}{packed[1:3]} {packed[3]}{packed[6]}{cycle or ''}"
    if re.fullmatch(r"_[0-9A-Za-z][A-Y][0-9A-Za-z]{4}", packed):  # past 619 cycles of the 25 letters
        cycle, letter = divmod(_base_62(packed[3:]), 25)
        return f"{2000 + _base_62(packed[1])} {packed[2]}{'ABCDEFGHJKLMNOPQRSTUVWXYZ'[letter]}{620 + cycle}"
    return packed


def _base_62(digits: str) -> int:
    return int(sum(_BASE_62.index(digit) * 62**power for power, digit in enumerate(reversed(digits))))
