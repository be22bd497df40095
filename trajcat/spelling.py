"""A message mentions an option, and the front end in use spells it: --max-c3, max_c3=, or a plan's key."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

# Unicode sets these two apart for a program's own use.
_OPEN, _CLOSE = "\ufdd0", "\ufdd1"
_MENTION = re.compile(rf"{_OPEN}([a-z0-9_]+)(?:=([^{_CLOSE}]*))?{_CLOSE}")
T = TypeVar("T")
Speller = Callable[[str, str | None], str]  # from an option's name and any value, written as in Python


@dataclass(frozen=True)
class Mention:
    name: str

    def __str__(self) -> str:
        return f"{_OPEN}{self.name}{_CLOSE}"

    def __call__(self, value: object) -> str:
        """With a value."""
        literal = f'"{value}"' if isinstance(value, str) else value
        return f"{_OPEN}{self.name}={literal}{_CLOSE}"


class _Mentions:
    def __getattr__(self, name: str) -> Mention:
        if name.startswith("_"):
            raise AttributeError(name)
        return Mention(name)


o = _Mentions()  # as in f"Raise {o.step}." A test holds each name to those that are declared


def as_keyword(name: str, value: str | None) -> str:
    return f"{name}={value or ''}"


def as_key(name: str, value: str | None) -> str:
    """As in a TOML file."""
    return name if value is None else f"{name} = {value.lower() if value in ('True', 'False') else value}"


def as_flag(name: str, value: str | None, flags: Sequence[str] = ()) -> str:
    """Of `flags`, any that turns the option off comes last."""
    flags = flags or [f"--{name.replace('_', '-')}"]
    if value in (None, "True", "False"):
        return flags[-1 if value == "False" else 0]
    return f"{flags[0]} " + str(value).strip('"')


_speller: ContextVar[Speller] = ContextVar("speller", default=as_keyword)


def current_speller() -> Speller:
    return _speller.get()


@contextmanager
def holding(variable: ContextVar[T], value: T) -> Iterator[T]:
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


def spelled(speller: Speller) -> AbstractContextManager[Speller]:
    return holding(_speller, speller)


def spell(text: str, speller: Speller | None = None) -> str:
    return _MENTION.sub(lambda found: (speller or current_speller())(found[1], found[2]), text)


def first_mentioned(text: str) -> str | None:
    return found[1] if (found := _MENTION.search(text)) else None
