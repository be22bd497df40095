"""An option is declared once, as a field of some `Options`.

    class GridOptions(Options):
        step: Days = option("The step between launch dates.", default=1.0)
        max_c3: Positive[None] = option("The greatest launch energy.", "km²/s²", default=None)

A function's argument, a flag, a plan's key and a row of the reference all follow from that. The annotation is one of
the `kinds`, or a plain bool, int or str. `[None]` after a kind says that it may be left without a value.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    NoReturn,
    Self,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
)

from trajcat.errors import InputError, unknown_name
from trajcat.inputs.numbers import is_truth, parse_switch, parse_text, parse_whole, within
from trajcat.inputs.unit_words import without_unit_words
from trajcat.spelling import Mention

Given = TypeVar("Given")
Held = TypeVar("Held")


class Value(Generic[Given, Held]):
    """Tells an editor and mypy that a field takes one type, such as "70..220", and holds another, such as a Range."""

    if TYPE_CHECKING:

        def __get__(self, options: object, owner: object = None) -> Held: ...

        def __set__(self, options: object, value: Given) -> None: ...


def as_json(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(str, value))
    return value if isinstance(value, int | float | dict) else str(value)


@dataclass(frozen=True)
class Option:
    name: str
    accepts: Any  # the type that Python's callers give
    help: str
    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = as_json  # to what `read` takes again
    unit: str = ""
    default: Any = ...  # with none, the option is required
    otherwise: str = ""  # the default in words, where it is not one value
    limits: tuple[float, float] | None = None
    kw_only: bool = True
    form: str = ""  # how a value is typed, where its unit does not say
    flags: tuple[str, ...] = ()  # where they do not follow from the name
    off_flag: str = ""
    stepped_by: str = ""  # of a range: the option that an evenly spaced array sets too
    suggests: Iterable[str] | str = ()  # for the shell to complete: names, or the "module:name" that has them
    is_path: bool = False
    # Of a path: whether some text names no file, as jpl:neas does.
    is_name: Callable[[str], bool] = lambda _: False
    replaces: tuple[str, ...] = ()  # the keys of a mission that it beats too, since they say the same thing
    stated_as: tuple[str, ...] | None = None  # the keys of a mission that give it, where not its own name
    reads_letters: bool = False  # whether a letter after a number is its own to read, and no unit
    is_catalog: bool = False  # whether it names a stored one
    is_repeatable: bool = False
    panel: str | None = None  # its heading in --help

    @property
    def is_switch(self) -> bool:
        return self.read is parse_switch

    @property
    def shown_default(self) -> Any:
        """As a signature has it."""
        return None if self.otherwise or self.default == () else self.default

    @cached_property
    def usual(self) -> Any:
        """The default, as it is held."""
        return self.default if self.default in (None, (), ...) else self.read(self.default)

    def in_its_unit(self, value: object) -> object:
        is_list = "," in self.form or self.is_repeatable
        return value if self.reads_letters else without_unit_words(value, self.unit, is_list)

    def checked(self, value: object) -> Any:
        try:
            if is_truth(value) and not self.is_switch:
                raise InputError(f"{value} is only for an option that is on or off. Give this one a value.")
            held = self.read(self.in_its_unit(value))
            return within(held, *self.limits, self.unit) if self.limits else held
        except InputError as error:
            raise InputError(error.text, option=Mention(self.name)) from None


def kind(read: Callable[[Any], Any], **settings: Any) -> dict[str, Any]:
    """What all options of one kind have in common, for their annotation. The settings are fields of `Option`."""
    return {"read": read, **settings}


class _Settings(dict[str, Any]): ...


def option(help: str, unit: str = "", **settings: Any) -> Any:
    """The settings are fields of `Option`."""
    return _Settings(settings, help=help, **({"unit": unit} if unit else {}))


_PLAIN = {bool: parse_switch, int: parse_whole, str: parse_text}


def declare(name: str, annotation: Any, settings: Mapping[str, Any]) -> Option:
    if get_origin(annotation) is Annotated:
        value, of_its_kind = get_args(annotation)
        given = get_args(value)[0]
        accepts = reduce(or_, (each for each in get_args(given) or [given] if not isinstance(each, TypeVar)))
    else:
        accepts, of_its_kind = annotation, kind(_PLAIN[(get_args(annotation) or [annotation])[0]])
    return Option(name, accepts, **of_its_kind | settings)


@dataclass_transform(kw_only_default=True, field_specifiers=(option,))
class Options:
    """Checked values, which nothing changes afterwards. A value of None stands for the default.

    A class may define `check`, to refuse values that do not go together. Those of all its bases run too.
    A mission serves many commands, so a value that it states is never refused for having no part in one. A class may
    define `unused`, which names such options. Those that are stated then fall back to their defaults.
    """

    declared: ClassVar[dict[str, Option]] = {}
    given: frozenset[str]
    stated: frozenset[str]  # those of the given that a mission gave, and the user did not type

    def __init_subclass__(cls) -> None:
        """An option that is declared again replaces the one of a base, and keeps its place."""
        inherited: dict[str, Option] = {}
        for base in cls.__bases__:
            for name, each in getattr(base, "declared", {}).items():
                if name not in inherited or getattr(cls, name) is getattr(base, name):
                    inherited[name] = each
        own = {
            name: declare(name, annotation, vars(cls)[name])
            for name, annotation in inspect.get_annotations(cls).items()
            if isinstance(vars(cls).get(name), _Settings)
        }
        cls.declared = {name: each for name, each in own.items() if name not in inherited} | inherited | own

    def __init__(self, **values: Any) -> None:
        self._hold({}, self.in_full(_with_values(values)))

    @classmethod
    def with_mission(cls, stated: Iterable[str], /, **values: Any) -> Self:
        """Of the values, the named ones are a mission's."""
        new = cls.__new__(cls)
        new._hold({}, cls.in_full(_with_values(values)), stated=stated)
        return new

    @classmethod
    def in_full(cls, values: dict[str, Any]) -> dict[str, Any]:
        """For a class with a shorthand, which this writes out before anything is read."""
        return values

    @classmethod
    def of(cls, other: "Options", **values: Any) -> Self:
        """With the values that other options have under the same names, and any more."""
        new = cls.__new__(cls)
        new._hold(other.held(cls.declared), values, other.given, other.stated - values.keys())
        return new

    def _hold(
        self,
        held: dict[str, Any],
        values: Mapping[str, Any],
        given: Iterable[str] = (),
        stated: Iterable[str] = (),
    ) -> None:
        if strays := values.keys() - self.declared.keys():
            raise unknown_name("option", min(strays), self.declared)
        for name, each in self.declared.items():
            value = each.checked(values[name]) if name in values else held.get(name, each.usual)
            if value is ...:
                refuse_as_missing(name)
            vars(self)[name] = value
        self.given = frozenset(self.declared.keys() & {*given, *values})
        self.stated = self.given.intersection(stated)
        bases = [vars(base) for base in reversed(type(self).__mro__)]
        for base in bases:
            if "unused" in base:
                vars(self).update(vars(self.without_stated(base["unused"](self))))
        for base in bases:
            if "check" in base:
                base["check"](self)

    def without_stated(self, names: Iterable[str]) -> Self:
        """A copy in which those of these options that a mission stated have their defaults."""
        names = self.stated.intersection(names)
        usual = {name: self.declared[name].usual for name in names}
        vars(new := copy(self)).update(usual, given=self.given - names, stated=self.stated - names)
        return new

    def but(self, **held: Any) -> Self:
        """A copy with other values, which are not checked."""
        vars(new := copy(self)).update(held, given=self.given | held.keys())
        return new

    def held(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names if name in self.declared}

    def changed(self, among: Iterable[str] | None = None) -> list[str]:
        """The names of those that differ from their defaults."""
        held = self.held(self.declared if among is None else among)
        return [name for name, value in held.items() if value != self.declared[name].usual]

    def typed(self, among: Iterable[str] | None = None) -> list[str]:
        """Those of the changed that are not a mission's."""
        return [name for name in self.changed(among) if name not in self.stated]

    def written(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        """As JSON has them."""
        held = self.held(self.declared if names is None else names)
        return {
            name: None if value is None else self.declared[name].write(value) for name, value in held.items()
        }

    def meaning(self) -> dict[str, Any]:
        """Equal for any two wordings of one request. Defaults are left out, so that a new option changes none."""
        return self.written(self.changed())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.held(self.declared) == other.held(other.declared)

    def __hash__(self) -> int:
        return hash(tuple(self.held(self.declared).values()))


def _with_values(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def refuse_as_missing(name: str) -> NoReturn:
    raise InputError("A value is needed.", option=Mention(name))
