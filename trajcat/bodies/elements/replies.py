"""JSON: the replies of JPL, the MPC and NeoWs, each known by its keys; pandas' tables; and plain records."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from trajcat.bodies.elements.batch import MEANINGS, RowBatch
from trajcat.bodies.elements.headings import count_numbers, field_of
from trajcat.bodies.elements.horizons import horizons_records
from trajcat.bodies.elements.pushes import INVERSE_SQUARE, unmodelled
from trajcat.bodies.elements.tables import USUAL, Record, record_batches, table_batches
from trajcat.errors import InputError
from trajcat.inputs.sheets import TextRows
from trajcat.inputs.text import parse_cell
from trajcat.spelling import o

_BETWEEN = re.compile(r"[\s,]*")
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)  # numbers keep their digits
_CONTAINERS = (list, dict)
_LEAST_NUMBERS = 4  # of a record that is meant as an orbit
_NAMES = ("full_name", "word", "number", "code")
_SHAPE = MEANINGS.keys() - {"epoch", "h"} | {"omega"}
_MPC_PARTS = ("designation_data", "epoch_data", "system_data", "magnitude_data", "orbit_fit_statistics")
_VECTORS = dict.fromkeys(("position", "pos", "r"), "") | dict.fromkeys(("velocity", "vel", "v"), "v")


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*[\[{\]"])', text))


def json_batches(text: str, path: Path) -> Iterator[RowBatch]:
    values = _values(text, path)
    first = next(values, None)
    reply = first if isinstance(first, dict) else {}
    if table := _table(reply):
        return table_batches(table, path)
    return record_batches(_records(chain([first], values), reply, path), path)


def _values(text: str, path: Path) -> Iterator[Any]:
    """The items of a list, or values that follow each other, one at a time: a list may run to a gigabyte."""

    def skip(place: int) -> int:
        gap = _BETWEEN.match(text, place)
        return gap.end() if gap else place

    place = skip(0)
    try:
        while place < len(text):
            if is_list := text.startswith("[", place):
                place = skip(place + 1)
            while not text.startswith("]", place) if is_list else place < len(text):
                value, place = _DECODER.raw_decode(text, place)
                place = skip(place)
                yield value
            place = skip(place + 1)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path.name}, line {error.lineno}: the JSON is cut short or damaged ({error.msg}). Download it again."
        ) from None
    except RecursionError:
        raise InputError(
            f"{path.name} is nested too deeply to be a list of orbits. Check {o.elements}."
        ) from None


def _table(reply: Mapping[str, Any]) -> TextRows | None:
    """Headings with rows of cells, or a list or a mapping of cells under each heading."""
    titles, rows = reply.get("fields", reply.get("columns")), reply.get("data", [])
    if not (
        isinstance(titles, list) and isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    ):
        columns = {
            key: dict(enumerate(value)) if isinstance(value, list) else value
            for key, value in reply.items()
            if isinstance(value, list | dict) and "value" not in value
        }
        if count_numbers(titles := list(columns)) < _LEAST_NUMBERS:
            return None
        rows = [[column.get(key) for column in columns.values()] for key in max(columns.values(), key=len)]
    notes = [f"{key}: {value}" for key, value in reply.items() if isinstance(value, str)]
    return TextRows(
        list(map(_text, titles)), enumerate((list(map(_text, row)) for row in rows), 1), notes=notes
    )


def _records(values: Iterator[Any], reply: Mapping[str, Any], path: Path) -> Iterator[Record]:
    number = 0
    for value in values:
        found = list(_orbits(value, path))
        if number and not found and isinstance(value, dict):
            found = ["it has no elements"]
        yield from enumerate(found, number + 1)
        number += len(found)
    if not number and (message := reply.get("message") or reply.get("error") or reply.get("error_message")):
        raise InputError(
            f"{path.name} holds no orbit, but the message {_text(message)[:200]!r}. Ask the service again."
        )
    if not number:
        keys = f" Its keys are {', '.join(reply)[:300]}." if reply else ""
        raise InputError(
            f"{path.name} is JSON, but no record in it has orbital elements or a state vector.{keys}\n"
            "Give a list of flat records, with keys such as name, epoch, a, e, i, om, w and ma."
        )


def _orbits(value: Any, path: Path) -> Iterator[Mapping[str, str] | str]:
    match value:
        case {"result": str(text)}:  # Horizons
            yield from (cells for _, cells in horizons_records(text, path))
        case {"object": {"fullname": _}, "orbit": {"elements": list(elements)} as orbit}:  # JPL's look-up
            physical = [each for each in _items(value.get("phys_par")) if each.get("name") == "H"]
            terms = _items(orbit.get("model_pars"))
            named = {_text(each.get("name")): each for each in (*_items(elements), *physical, *terms)}
            lacking = unmodelled({_text(each.get("name")): _text(each.get("value")) for each in terms})
            yield USUAL | _cells(value["object"]) | _cells(orbit | named) | lacking
        case {"mpc_orb": orbits}:
            for orbit in _items(orbits):
                yield from _orbits(orbit, path)
        case {"COM": dict(orbit)} | {"CAR": dict(orbit)}:  # the MPC's mpc_orb
            match orbit:
                case {"coefficient_names": list(names), "coefficient_values": list(numbers)}:
                    parts = [value.get(part) for part in _MPC_PARTS]
                    fitted = dict(zip(map(_text, names), numbers, strict=False))
                    yield _filled(_cells(fitted) | _mpc_push(fitted), *map(_cells, _items(parts)))
        case {"near_earth_objects": bodies}:  # NeoWs: a page, or a feed by date
            for day in bodies.values() if isinstance(bodies, dict) else [bodies]:
                for body in _items(day):
                    yield from _orbits(body, path)
        case {"orbital_data": dict(orbit)}:  # one body of NeoWs
            yield _filled(_cells(orbit), _cells(value))
        case dict() if _is_orbit(cells := _cells(value)):
            yield cells
        case dict():
            yield from _listed(value)


def _mpc_push(terms: Mapping[str, Any]) -> dict[str, str]:
    """Its Yarkovsky term is A2, in 10⁻¹⁰ au/d²."""
    heat = [
        parse_cell(_text(value)) for name, value in terms.items() if name.startswith("yarkovsk") and value
    ]
    push = INVERSE_SQUARE | {"A2": repr(heat[0] * 1e-10)} if heat else {}
    return push | unmodelled({"SRP": _text(terms.get("srp"))})


def _listed(holder: Mapping[str, Any]) -> Iterator[Mapping[str, str]]:
    """Flat records under their names, or in the one list or mapping of a holder, whose plain keys apply to all."""
    inner = {key: each for key, each in holder.items() if isinstance(each, list | dict) and key != "schema"}
    if len(inner) == 1 and not any(
        _is_orbit(_cells(each)) for each in inner.values() if isinstance(each, dict)
    ):
        [only] = inner.values()
        inner = only if isinstance(only, dict) else {str(place): each for place, each in enumerate(only)}
    records = {key: _cells(each) if isinstance(each, dict) else {} for key, each in inner.items()}
    # Anything else among them might state a frame or an epoch.
    if all(map(_is_orbit, records.values())):
        shared = _cells(holder)
        for key, cells in records.items():
            is_named = key.isdecimal() or not _fields(tuple(cells)).isdisjoint((*_NAMES, "id"))
            outer = shared
            if len(records) > 1 and not key.isdecimal():  # the holder's name is then not theirs
                outer = {name: cell for name, cell in outer.items() if field_of(name) not in _NAMES}
            yield _filled(cells if is_named else cells | {"id": key}, outer)


def _items(value: object) -> list[dict[str, Any]]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _cells(record: Mapping[str, Any]) -> dict[str, str]:
    """A record's values that have known headings. One may be {"value": …, "units": …}, or a vector of three."""
    cells = {key: record[key].strip() for key in _known(tuple(record)) if type(record[key]) is str}
    for key, value in [pair for pair in record.items() if type(pair[1]) in _CONTAINERS]:
        word, _, unit = key.lower().partition("_")
        if isinstance(value, dict) and "value" in value and field_of(key):
            # Its unit joins its heading, so one that we do not know leaves the element missing rather than wrong.
            cells[f"{key} {_text(value.get('units') or value.get('unit'))}".strip()] = _text(value["value"])
        elif isinstance(value, list) and field_of(key) == "aliases":
            cells[key] = "|".join(map(_text, value))
        elif word in _VECTORS and len(value) == 3:
            parts = [value.get(axis) for axis in "xyz"] if isinstance(value, dict) else value
            cells |= {
                f"{_VECTORS[word]}{x} {unit}": _text(part) for x, part in zip("xyz", parts, strict=True)
            }
    return cells


def _filled(cells: dict[str, str], *others: Mapping[str, str]) -> dict[str, str]:
    """Add the name, the epoch and the frame from other records, where this one lacks them. Never mix two names."""
    for other in others:
        taken = _fields(tuple(cells)) | _SHAPE
        taken = taken.union(_NAMES) if taken.intersection(_NAMES) else taken
        cells = cells | {key: cell for key, cell in other.items() if cell and field_of(key) not in taken}
    return cells


@lru_cache(maxsize=1024)
def _known(keys: tuple[str, ...]) -> list[str]:
    return list(filter(field_of, keys))


@lru_cache(maxsize=1024)
def _fields(keys: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(field_of, keys))


def _is_orbit(cells: Mapping[str, str]) -> bool:
    return len(_fields(tuple(cells)) & _SHAPE) >= _LEAST_NUMBERS - 1


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
