"""JSON: the MPC's extended files, and the replies of JPL's look-up, query and Horizons services."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from trajcat import options as o
from trajcat.bodies.elements.batch import Batch, Row, batches
from trajcat.bodies.elements.horizons import horizons_batches
from trajcat.bodies.elements.names import compose
from trajcat.bodies.elements.tables import require_usable, table_batches, tidy
from trajcat.errors import InputError

_MPC_KEYS = {"e": "e", "q": "Perihelion_dist", "a": "a", "i": "i", "node": "Node", "peri": "Peri", "m": "M"}
_MPC_KEYS |= {"tp": "Tp", "epoch": "Epoch", "h": "H"}
_MPC_CALENDAR_KEYS = {
    "tp": ("Year_of_perihelion", "Month_of_perihelion", "Day_of_perihelion"),
    "epoch": ("Epoch_year", "Epoch_month", "Epoch_day"),
}
_JPL_FIELDS = {"e": "e", "q": "q", "a": "a", "i": "i", "om": "node", "w": "peri", "ma": "m", "tp": "tp"}
_JPL_UNITS = {"q": "au", "a": "au", "i": "deg", "om": "deg", "w": "deg", "ma": "deg"}
_BETWEEN = re.compile(r"[\s,]*")
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)  # numbers keep their digits


def json_batches(text: str, path: Path) -> Iterator[Batch]:
    records = _records(text, path)
    if (first := next(records, None)) is None:
        return iter(())
    reply, records = _mapping(first[1]), chain([first], records)
    if isinstance(reply.get("result"), str):
        return horizons_batches(reply["result"], path)
    if "fields" in reply:
        rows = (
            (number, list(map(_text, _items(row)))) for number, row in enumerate(_items(reply.get("data")), 1)
        )
        return table_batches(list(map(_text, _items(reply["fields"]))), rows, path)
    if "orbit" not in reply and (message := reply.get("message") or reply.get("error")):
        raise InputError(
            f"{path.name} holds no orbit, but the message {_text(message)[:200]!r}. Ask JPL again."
        )
    return batches(_row(number, _mapping(record), path) for number, record in records)


def _records(text: str, path: Path) -> Iterator[tuple[int, Any]]:
    """The items of a list, or values that follow each other, one at a time: a list may run to a gigabyte."""

    def skip(place: int) -> int:
        gap = _BETWEEN.match(text, place)
        return gap.end() if gap else place

    place, number = skip(0), 0
    if is_list := text.startswith("[", place):
        place = skip(place + 1)
    try:
        while not text.startswith("]", place) if is_list else place < len(text):
            record, place = _DECODER.raw_decode(text, place)
            place, number = skip(place), number + 1
            yield number, record
        if is_list and (rest := skip(place + 1)) < len(text):
            raise json.JSONDecodeError("Extra data", text, rest)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path.name}, line {error.lineno}: the JSON is cut short or damaged ({error.msg}). Download it again."
        ) from None
    except RecursionError:
        raise InputError(
            f"{path.name} is nested too deeply to be a list of orbits. Check {o.ELEMENTS}."
        ) from None


def _row(number: int, record: dict[str, Any], path: Path) -> Row:
    cells = _looked_up(record, path) if "orbit" in record else _from_mpc(record)
    return number, cells | {"name": tidy(cells["name"]) or f"body {number}"}


def _from_mpc(record: dict[str, Any]) -> dict[str, str]:
    cells = {name: _text(record.get(key)) for name, key in _MPC_KEYS.items()}
    for name, keys in _MPC_CALENDAR_KEYS.items():
        if keys[0] in record:
            year, month, day = (_text(record.get(key)) for key in keys)
            cells[name] = year and f"{year}-{month:0>2}-{day}{'' if '.' in day else '.0'}"
    parts = (_text(record.get(key)) for key in ("Number", "Name", "Principal_desig"))
    return cells | {
        "name": _text(record.get("Designation_and_name")) or compose(*parts),
        "aliases": "|".join(map(_text, _items(record.get("Other_desigs")))),
    }


def _looked_up(reply: dict[str, Any], path: Path) -> dict[str, str]:
    body, orbit = _mapping(reply.get("object")), _mapping(reply["orbit"])
    require_usable("equinox", _text(orbit.get("equinox")), path)
    cells = {"name": _text(body.get("fullname")), "epoch": _text(orbit.get("epoch"))}
    for item in map(_mapping, _items(orbit.get("elements")) + _items(reply.get("phys_par"))):
        label, unit = _text(item.get("name")), _text(item.get("units"))
        if label in _JPL_UNITS and unit.lower() not in (_JPL_UNITS[label], ""):
            raise InputError(
                f"{path.name} gives {label} in the unit {unit[:40]!r}. Give it in {_JPL_UNITS[label]}."
            )
        if name := (_JPL_FIELDS | {"H": "h"}).get(label):
            cells[name] = _text(item.get("value"))
    return cells | {"aliases": f"{_text(body.get('des'))}|{_text(body.get('spkid'))}"}


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()


def _items(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
