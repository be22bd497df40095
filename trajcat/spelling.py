"""A message mentions an option, and the front end in use spells it: --max-c3, max_c3=, or a plan's key."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from trajcat.options import CLOSE, OPEN, Option, named

T = TypeVar("T")
Speller = Callable[[Option, str | None], str]  # from an option and any value, written as in Python
_MENTION = re.compile(rf"{OPEN}([a-z0-9_]+)(?:=([^{CLOSE}]*))?{CLOSE}")


def as_keyword(option: Option, value: str | None) -> str:
    return f"{option.name}={value or ''}"


def as_flag(option: Option, value: str | None) -> str:
    if value in (None, "True", "False"):
        return option.off_flag if value == "False" else option.flag
    return f"{option.flag} " + str(value).strip('"')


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
    return _MENTION.sub(lambda found: (speller or current_speller())(named(found[1]), found[2]), text)


def first_mentioned(text: str) -> str | None:
    return found[1] if (found := _MENTION.search(text)) else None
