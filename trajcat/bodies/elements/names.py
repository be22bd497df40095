"""What a small body is called, and which body a user means."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pyarrow.compute as pc

from trajcat.bodies.elements.orbits import Orbits
from trajcat.errors import InputError
from trajcat.models.planets import PLANETS

_PROVISIONAL = r"(?:(?:18|19|20)\d\d|A\d{3}) [A-Z]{2}\d*|\d{4} (?:P-L|T-\d)"
_FRAGMENT = r"-[A-Z]{1,2}\d?"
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
_MAX_LISTED, _MAX_SUGGESTED_FROM = 12, 30_000


@dataclass(frozen=True)
class Designation:
    """The parts of "433 Eros (A898 PA)", "(433) Eros", "73P-T/Schwassmann-Wachmann" or "C/2020 F3 (NEOWISE)"."""

    number: str
    word: str
    code: str

    @classmethod
    def of(cls, name: str) -> "Designation":
        name = re.sub(r" #\d+$", "", " ".join(name[:MAX_NAME_LENGTH].split()))
        parts = next(found for form in _FORMS if (found := form.fullmatch(name))).groupdict("")
        return cls(parts.get("number", ""), parts.get("word", ""), parts["code"] + parts.get("fragment", ""))

    @property
    def is_comet(self) -> bool:
        return bool(re.match(r"\d+[PDI]|[CPDXAI]/", self.code))

    @property
    def short_name(self) -> str:
        """For the name of a catalog: eros, 67p, c2020-f3, 2012-tp231."""
        text = self.code if self.is_comet else self.word or self.number or self.code
        return "-".join(re.findall(r"[^\W_]+", text.replace("/", "").casefold()))[:40] or "body"

    @property
    def own_names(self) -> list[str]:
        return [self.number, self.word, self.code, f"{self.number} {self.word}"]

    @property
    def loose_names(self) -> list[str]:
        """What it answers to if no other body does: 51P for 51P-A, 67 for 67P, 2020 F3 for C/2020 F3."""
        whole = re.sub(f"{_FRAGMENT}$", "", self.code)
        numbered = re.sub(r"^(\d+)[PDI]$", r"\1", whole)
        return [whole, numbered, self.code.partition("/")[2], re.sub(r" \d+$", "", self.word)] * self.is_comet


def compose(number: str, word: str, code: str, prefix: str = "") -> str:
    """A full name from the parts that a table keeps in separate columns."""
    if code.isdecimal():
        number, code = code, ""
    if re.fullmatch(rf"\d+[PDI](?:{_FRAGMENT})?", code):
        return word if word.startswith(code) else f"{code}/{word}".rstrip("/")
    if prefix and code:
        return f"{prefix}/{code} ({word})".removesuffix(" ()")
    number = number.strip("()")
    start = word if word.partition(" ")[0].strip("()") == number else f"{number} {word}".strip()
    return f"{start} ({code})" if start and code and code not in start else start or code


def find(orbits: Orbits, asked: str, file_name: str) -> int:
    """The one body that answers to a name, number or designation."""
    names, aliases, key = orbits.column("small_body"), orbits.column("aliases"), _key(asked[:MAX_NAME_LENGTH])
    if (exact := pc.index(names, asked.encode(errors="replace").decode()).as_py()) >= 0:
        return int(exact)

    # Arrow sifts a million names for the letters; only the few that have them are taken apart.
    pattern = f"(?i)(^|[^a-z0-9]){'[^a-z0-9]*'.join(key)}($|[^a-z0-9])"
    likely = np.zeros(len(orbits), bool)
    for column in (names, aliases):
        likely |= (
            pc.match_substring_regex(column, pattern).to_numpy() | ~pc.string_is_ascii(column).to_numpy()
        )
    if key.isdecimal() or re.fullmatch(
        r"\d+[pdi][a-z]{1,2}", key
    ):  # 67 for 67P, or a fragment named at the end
        likely |= pc.match_substring_regex(names, f"^{re.split('[a-z]', key)[0]}[PDI]").to_numpy()
    own, loose = [], []
    for body in np.flatnonzero(likely).tolist() if key else ():
        name = names[body].as_py()
        parts = Designation.of(name)
        if key in map(
            _key, [name, name.partition(" #")[0], *parts.own_names, *aliases[body].as_py().split("|")]
        ):
            own.append(body)
        elif key in map(_key, parts.loose_names):
            loose.append(body)

    matches = own or loose
    if len(matches) == 1:
        return int(matches[0])
    if matches:
        listed = "".join(f"\n  {names[body].as_py()}" for body in matches[:_MAX_LISTED])
        more = f"\n  and {len(matches) - _MAX_LISTED:,} more" * (len(matches) > _MAX_LISTED)
        raise InputError(
            f"{asked!r} matches {len(matches):,} bodies of {file_name}. Give one of:{listed}{more}"
        )
    raise _unknown(asked, names[:_MAX_SUGGESTED_FROM].to_pylist(), len(orbits), file_name)


def _key(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold().replace("ʻ", "")))


def _unknown(asked: str, names: list[str], count: int, file_name: str) -> InputError:
    known = {
        _key(part): name for name in [*PLANETS, *names] for part in (name, *Designation.of(name).own_names)
    }
    near = dict.fromkeys(
        known[key] for key in get_close_matches(_key(asked[:MAX_NAME_LENGTH]), known, cutoff=0.7) if key
    )
    guess = f" Did you mean {' or '.join(near)}?" if near else ""
    holds = ", ".join(names[:5]) + (f" and {count - 5:,} more" if count > 5 else "")
    return InputError(
        f"Unknown body {asked!r}.{guess}\nGive a planet, or a number, name or designation from {file_name}: {holds}."
    )
