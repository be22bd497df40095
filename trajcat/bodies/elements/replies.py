"""JSON: records with named elements at any depth, tables as pandas and JPL write them, and Horizons' replies."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from trajcat import options as o
from trajcat.bodies.elements.batch import MEANINGS, Batch
from trajcat.bodies.elements.headings import count_numbers, field_of
from trajcat.bodies.elements.horizons import horizons_records
from trajcat.bodies.elements.tables import USUAL, Record, record_batches, table_batches
from trajcat.errors import InputError
from trajcat.inputs.sheets import Sheet

_BETWEEN = re.compile(r"[\s,]*")
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)  # numbers keep their digits
_CONTAINERS = (list, dict)
_LEAST_NUMBERS = 4  # of a record that is meant as an orbit
_NAMES = ("full_name", "word", "number", "code")
_SHAPE = MEANINGS.keys() - {"epoch", "h"} | {"omega"}
_VECTORS = dict.fromkeys(("position", "pos", "r"), "") | dict.fromkeys(("velocity", "vel", "v"), "v")
_RESTATED = ("covariance", "CAR", "KEP")  # JPL and the MPC give the same orbit again under these


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*[\[{\]"])', text))


def json_batches(text: str, path: Path) -> Iterator[Batch]:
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
        raise _too_deep(path) from None


def _too_deep(path: Path) -> InputError:
    return InputError(f"{path.name} is nested too deeply to be a list of orbits. Check {o.ELEMENTS}.")


def _table(reply: Mapping[str, Any]) -> Sheet | None:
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
    return Sheet(list(map(_text, titles)), enumerate((list(map(_text, row)) for row in rows), 1), notes=notes)


def _records(values: Iterator[Any], reply: Mapping[str, Any], path: Path) -> Iterator[Record]:
    number = 0
    try:
        for value in values:
            if isinstance(value, dict) and isinstance(value.get("result"), str):
                for record in horizons_records(value["result"], path):
                    number += 1
                    yield number, record[1]
                continue
            found = _orbits(value, {}, "")
            for cells in found:
                number += 1
                yield number, cells
            if number and not found and isinstance(value, dict):
                number += 1
                yield number, "it has no elements"
    except RecursionError:
        raise _too_deep(path) from None
    if not number and (message := reply.get("message") or reply.get("error") or reply.get("error_message")):
        raise InputError(
            f"{path.name} holds no orbit, but the message {_text(message)[:200]!r}. Ask the service again."
        )
    if not number:
        keys = f" Its keys are {', '.join(reply)[:300]}." if reply else ""
        raise InputError(
            f"{path.name} is JSON, but no record in it has orbital elements or a state vector.{keys}\n"
            "Give records with keys such as a, e, i, om, w, ma and epoch."
        )


def _orbits(value: object, around: Mapping[str, str], key: str) -> list[dict[str, str]]:
    """Each orbit within a value. The records around one may add its name, epoch and frame."""
    if isinstance(value, list):
        return [cells for item in value for cells in _orbits(item, around, key)]
    if not isinstance(value, dict):
        return []
    cells, inner = _opened(value)
    if isinstance(body := inner.get("object"), dict) and "fullname" in body:  # JPL's look-up
        around = USUAL | {"fullname": _text(body["fullname"])}
    if _is_orbit(tuple(cells)):
        cells = _with(cells, around)
        is_named = not key or key.isdecimal() or not _fields(tuple(cells)).isdisjoint((*_NAMES, "id"))
        return [cells if is_named else cells | {"id": key}]
    if "COM" in inner or "elements" in inner:
        inner = {name: each for name, each in inner.items() if name not in _RESTATED}
    holders = [name for name, each in inner.items() if _holds_orbit(each)]
    beside = [
        _opened(each)[0] for name, each in inner.items() if name not in holders and isinstance(each, dict)
    ]
    around = _with({}, cells, *beside, around)
    if len(holders) > 1:  # bodies under their names
        around = {name: cell for name, cell in around.items() if field_of(name) not in (*_NAMES, "id")}
    return [
        found
        for name in holders
        for found in _orbits(inner[name], around, name if len(holders) > 1 else key or name)
    ]


def _holds_orbit(value: object) -> bool:
    if isinstance(value, dict):
        cells, inner = _opened(value)
        return _is_orbit(tuple(cells)) or any(map(_holds_orbit, inner.values()))
    return isinstance(value, list) and any(map(_holds_orbit, value))


def _opened(record: Mapping[str, Any]) -> tuple[dict[str, str], dict[str, Any]]:
    """A record's own cells, however it pairs names with values; and the lists and records within it."""
    cells = {key: record[key].strip() for key in _known(tuple(record)) if type(record[key]) is str}
    inner = {}
    for key, value in [pair for pair in record.items() if type(pair[1]) in _CONTAINERS]:
        if isinstance(value, dict) and "value" in value:
            cells |= _measured(key, value)
        elif isinstance(value, list) and field_of(key) == "aliases":
            cells[key] = "|".join(map(_text, value))
        elif (kind := key.lower().partition("_"))[0] in _VECTORS and len(value) == 3:
            parts = [value.get(axis) for axis in "xyz"] if isinstance(value, dict) else value
            cells |= {
                f"{_VECTORS[kind[0]]}{x} {kind[2]}": _text(part) for x, part in zip("xyz", parts, strict=True)
            }
        elif key.endswith("_names") and isinstance(numbers := record.get(f"{key[:-5]}values"), list):
            cells |= dict(zip(map(_text, value), map(_text, numbers), strict=False))
        elif value and all(isinstance(item, dict) and "value" in item for item in value):
            for item in value:
                cells |= _measured(_text(item.get("name")), item)
        else:
            inner[key] = value
    return cells, inner


def _measured(name: str, item: Mapping[str, Any]) -> dict[str, str]:
    """Its unit joins its heading, so one that we do not know leaves the element missing rather than wrong."""
    unit = _text(item.get("units") or item.get("unit"))
    return {f"{name} {unit}".strip(): _text(item["value"])} if field_of(name) else {}


def _with(cells: dict[str, str], *others: Mapping[str, str]) -> dict[str, str]:
    """With what the others say that it does not, but for the orbit itself. A name comes whole from one of them."""
    for other in others:
        if other:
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


def _is_orbit(keys: tuple[str, ...]) -> bool:
    return len(_fields(keys) & _SHAPE) >= _LEAST_NUMBERS - 1


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
