"""A mission: options that are stated once, in a file or a dict. Each command takes those that it knows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from trajcat.errors import InputError, at_place, blaming
from trajcat.inputs.arguments import plain_arguments
from trajcat.inputs.keys import from_folder, known_key, plain_key, read_toml
from trajcat.inputs.kinds import FileOrKeys
from trajcat.inputs.options import Option, Options, option
from trajcat.pipeline.choosing.requirements import parse_any_column, parse_requirements
from trajcat.spelling import Mention, as_key, o, spelled

# Of one run. In a mission, each command would write over what the last one wrote.
_OF_THE_COMMAND = ("mission", "db", "output", "replace")
_OF_THE_FLAG = {"from": "origin", "type": "transfer_type"}
_TABLES = ("require", "min_altitude")
_NO_HEADINGS = "A mission has no headings. Take this one out, and keep its keys."


class WithMission(Options):
    mission: FileOrKeys[None] = option(
        "A TOML file of options, such as the vehicle, the orbit and the budget. This command takes those that it "
        "knows, and any that you give here beats the file's. In Python, a dict serves too.",
        default=None,
    )


class StatedMission:
    """Every key is checked, whether or not the running command uses it."""

    def __init__(self, source: Path | Mapping[str, Any], every_option: Iterable[Option]) -> None:
        self._name, self._text, folder = "mission", "", Path()
        if isinstance(source, Path):
            self._name, folder = str(source), source.parent
            source, self._text = read_toml(source, _NO_HEADINGS, "Give each key once.")
            if not source:
                raise InputError(f'{self._name} states nothing. Add a key, such as vehicle = "vulcan-vc2".')
        readers: dict[str, list[Option]] = {}
        for each in every_option:
            if each.name not in _OF_THE_COMMAND and each not in readers.setdefault(each.name, []):
                readers[each.name].append(each)
        self._values: dict[str, Any] = {}
        self._written: dict[str, str] = {}  # each key as the user spelt it
        for written, value in source.items():
            with self._at(str(written)):
                key = self._key(written, value, readers)
                self._written[key] = str(written)
                [value] = from_folder({key: value}, {key: readers[key][0]}, folder).values()
                if value is not None:
                    self._values[key] = _checked(value, readers[key])

    def _key(self, written: object, value: object, keys: Mapping[str, object]) -> str:
        key = _OF_THE_FLAG.get(plain_key(written), plain_key(written))
        tables = value if isinstance(value, list) else [value]
        if key not in _TABLES and any(isinstance(each, Mapping) for each in tables):
            raise InputError(f"{written}: {_NO_HEADINGS}")
        if key in _OF_THE_COMMAND:
            raise InputError(f"{key}: A mission has no such key. Give it to the command.")
        if key in self._written:
            raise InputError(f"{written}: It is given twice. Give it once.")
        return key if key in keys else known_key(written, keys)

    def under(
        self, typed: Mapping[str, Any], options: Mapping[str, Option]
    ) -> tuple[dict[str, Any], set[str]]:
        """A command's values, with the typed ones on top; and the names of those that are the mission's."""
        beaten = {each for name in typed for each in (name, *options[name].replaces)}
        keys = {name: self._key_for(each) for name, each in options.items() if name not in beaten}
        stated = plain_arguments({name: self._values[key] for name, key in keys.items() if key}, options)
        values = stated | dict(typed)
        if o.require.name in typed and o.require.name in self._values:
            # A further limit adds to the mission's. Only one on the same column takes its place.
            with blaming(o.require):
                own = parse_requirements(typed[o.require.name], parse_any_column)
            kept = (
                each for each in self._values[o.require.name] if all(each.name != new.name for new in own)
            )
            values[o.require.name] = (*kept, *own)
        self._written |= {name: self._written[key] for name, key in keys.items() if key}
        return values, set(stated)

    def _key_for(self, option: Option) -> str | None:
        keys = (option.name,) if option.stated_as is None else option.stated_as
        return next((key for key in keys if key in self._values), None)

    @contextmanager
    def blamed(self, values: Mapping[str, Any]) -> Iterator[None]:
        """A refusal of one of these values of the mission's says where it stands."""
        try:
            yield
        except InputError as error:
            at_fault = (
                name
                for name, value in values.items()
                if error.at_fault == Mention(name) or (isinstance(value, str) and f" {value!r}" in error.text)
            )
            if (name := next(at_fault, None)) is None:
                raise
            error.at_fault, error.option = Mention(name), name
            with self._at(self._written[name]):
                raise

    @contextmanager
    def _at(self, written: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            start = re.search(
                rf"""^[ \t]*\[*[ \t]*["']?{re.escape(written)}["']?[ \t]*[]=.]""", self._text, re.M
            )
            line = f", line {self._text.count(chr(10), 0, start.start()) + 1}" if start else ""
            with spelled(as_key):
                raise at_place(self._name + line, error) from None


def _checked(value: Any, readers: list[Option]) -> Any:
    """One name may have several meanings, as `azimuth` has. A value is sound if any command can read it."""
    name, faults = readers[0].name, []
    if name == o.require.name:
        with blaming(o.require):
            return tuple(
                replace(each, is_stated=True) for each in parse_requirements(value, parse_any_column)
            )
    for each in readers:
        try:
            each.checked(plain_arguments({name: value}, {name: each})[name])
            return value
        except InputError as error:
            faults.append(error)
    raise faults[0]
