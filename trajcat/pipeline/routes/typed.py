"""How the options of a tour are typed: its planets, resonances, legs, altitudes and events."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from trajcat.bodies.naif import find_planet
from trajcat.errors import InputError
from trajcat.inputs.accepted import AltitudesArg, EventsArg, NamesArg, RangeArg
from trajcat.inputs.dates import parse_date
from trajcat.inputs.kinds import LIST
from trajcat.inputs.numbers import parse_days, parse_number, split_list
from trajcat.inputs.options import Value, kind
from trajcat.inputs.ranges import Range, parse_range
from trajcat.inputs.units import in_unit
from trajcat.models.planets import PLANETS
from trajcat.models.time import iso
from trajcat.spelling import o

MAX_FLYBYS = 12
_MOST_TURNS = 50
DSM, ALL_PLANETS, _NONE = "dsm", "all", "none"
_STRAY_WORD = re.compile(rf"^dsm[\s,]|[\s,](dsm|{'|'.join(PLANETS)})$", re.IGNORECASE)
_EVENT = re.compile(r"dsm(?=[\s,]|$)|[^@\s,][^@,]*@\s*[^\s,]+|[^\s,]+", re.IGNORECASE)


class Call(NamedTuple):
    """A body on a date, or for a stay; or a burn in deep space, whose date may be left open."""

    name: str
    date: datetime | None
    until: datetime | None = None

    @property
    def dates(self) -> list[datetime]:
        return [each for each in (self.date, self.until) if each]

    def __str__(self) -> str:
        return f"{self.name}@{'..'.join(map(iso, self.dates))}" if self.date else self.name


def _items(value: object) -> list[object]:
    items = [item for item in split_list(value) if item != ""]
    return [] if [str(item).lower() for item in items] == [_NONE] else items


def planet_names(value: object) -> tuple[str, ...]:
    words = [word for item in _items(value) for word in re.split(r"[\s-]+", str(item).strip())]
    if len(words) > MAX_FLYBYS:
        raise InputError(f"That is {len(words)} flybys, and the limit is {MAX_FLYBYS}. Give fewer.")
    return tuple(find_planet(word, o.sequence).name for word in words)


def flybys_in(sequence: object, origin: str, target: str) -> object:
    """A sequence as `tours` prints it, such as earth-mars-earth-jupiter, has the two ends as well."""
    whole = re.fullmatch(
        f"{re.escape(origin)}-(.*-)?{re.escape(target)}", str(sequence).strip(), re.IGNORECASE
    )
    return (whole[1] or "").removesuffix("-") if whole else sequence


def parse_resonances(value: object) -> tuple[tuple[int, int], ...]:
    found = set()
    for item in _items(value):
        text = ":".join(map(str, item)) if isinstance(item, tuple | list) else str(item)
        if not (turns := re.fullmatch(r"([0-9]{1,4})\s*:\s*([0-9]{1,4})", text)):
            raise InputError(f"Cannot read {text!r} as a resonance. Write them like 2:1,3:1, or give none.")
        if not all(0 < int(count) <= _MOST_TURNS for count in turns.groups()):
            raise InputError(f"{text} is no resonance. Give turns from 1 to {_MOST_TURNS}.")
        found.add((int(turns[1]), int(turns[2])))
    return tuple(sorted(found))


def _altitudes(value: object) -> dict[str, float]:
    """By planet, or for all of them."""
    pairs: list[Any] = [*value.items()] if isinstance(value, Mapping) else []
    for item in [] if isinstance(value, Mapping) else split_list(value):
        pairs += [word.rpartition("=")[::2] for word in str(item).split(",")]
    altitudes: dict[str, float] = {}
    for body, height in pairs:
        name = ALL_PLANETS if body.strip() in ("", ALL_PLANETS) else find_planet(body, o.min_altitude).name
        if (altitude_km := parse_number(in_unit(height, "km"))) < 0:
            raise InputError(f"An altitude of {altitude_km:g} km is under the surface. Give 0 or more.")
        if altitudes.setdefault(name, altitude_km) != altitude_km:
            raise InputError(f"There are two altitudes for {name}. Give one.")
    return dict(sorted(altitudes.items()))


def _calls(value: object) -> tuple[Call, ...]:
    """From text, or from a list of texts and of pairs of a body and a date. A stay has a second date."""
    items: list[Any] = list(value) if isinstance(value, list | tuple) else [value]
    calls = []
    for item in items:
        if isinstance(item, tuple | list) and len(item) in (2, 3):
            calls.append(_call(*item))
            continue
        text = str(item).strip()
        is_one = text.count("@") == 1 and not _STRAY_WORD.search(text)  # so its date may hold spaces
        calls += [_call(*word.partition("@")[::2]) for word in ([text] if is_one else _EVENT.findall(text))]
    if len(calls) > 2 * MAX_FLYBYS + 3 or sum(call.name != DSM for call in calls) > MAX_FLYBYS + 2:
        raise InputError(f"A tour may have {MAX_FLYBYS} flybys, and one burn on each leg. Give fewer events.")
    return tuple(calls)


def _call(body: object, date: object, until: object = None) -> Call:
    name, has_date = str(body).strip(), not (date is None or (isinstance(date, str) and not date.strip()))
    if name.lower() == DSM:
        return Call(DSM, parse_date(date) if has_date else None)
    if not (name and has_date):
        raise InputError(f"Cannot read {name or date!r} as an event. Write it like mars@2025-03-01, or dsm.")
    return Call(
        name,
        *map(parse_date, date.split("..", 1) if isinstance(date, str) else [date, *filter(None, [until])]),
    )


def _day_ranges(value: object) -> tuple[Range[float], ...]:
    return tuple(parse_range(item, parse_days) for item in split_list(value))


def _show_resonances(resonances: tuple[tuple[int, int], ...]) -> str:
    return ",".join(f"{m}:{n}" for m, n in resonances) or _NONE


Planets = Annotated[
    Value[NamesArg | None, tuple[str, ...] | None], kind(planet_names, form=LIST, suggests=PLANETS)
]
Resonances = Annotated[
    Value[str | Sequence[str | tuple[int, int]] | None, tuple[tuple[int, int], ...] | None],
    kind(parse_resonances, write=_show_resonances, form="M:N,…"),
]
DayRanges = Annotated[
    Value[str | Sequence[RangeArg] | None, tuple[Range[float], ...] | None],
    kind(_day_ranges, unit="days", form="A..B,C..D,…"),
]
Altitudes = Annotated[
    Value[AltitudesArg | None, dict[str, float] | None],
    kind(_altitudes, unit="km", form="[BODY=]KM", is_repeatable=True),
]
Calls = Annotated[Value[EventsArg | None, tuple[Call, ...]], kind(_calls)]
