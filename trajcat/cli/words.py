"""Two things that the parser would get wrong without a word: an option given twice, and a negative number."""

import re
from collections.abc import Iterable
from typing import Any

from trajcat.errors import InputError

_NEGATIVE_NUMBER = re.compile(r"-\.?\d")


def checked_words(words: list[str], parameters: Iterable[Any]) -> list[str]:
    """Refuse a second value that would replace the first. A space keeps a NAIF id such as -170 from being a flag."""
    by_flag = {
        flag: each
        for each in parameters
        for flag in (*each.opts, *each.secondary_opts)
        if flag.startswith("-")
    }
    checked, earlier, rest = list[str](), dict[str, str](), iter(words)
    for word in rest:
        if word == "--":
            return [*checked, word, *rest]
        checked.append(f" {word}" if _NEGATIVE_NUMBER.match(word) else word)
        flag, equals, value = word.partition("=")
        if (option := by_flag.get(flag)) is None:
            continue
        if option.is_flag:
            value = flag
        elif not equals and (value := next(rest, None)) is not None:  # type: ignore[assignment]
            checked.append(value)
        if not option.multiple and earlier.setdefault(option.name, value) != value:
            raise InputError(_twice(option, flag))
    return checked


def _twice(option: Any, flag: str) -> str:
    if option.is_flag:
        return f"{option.opts[0]} and {option.secondary_opts[0]} contradict each other. Give one of them."
    way_out = f"Give one list, as in {flag} A,B" if "A,B" in (option.metavar or "") else "It takes one value"
    return f"{flag} is given twice. {way_out}."
