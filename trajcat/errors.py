"""The errors that users are meant to read. Each names the value, the cause and the way out."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

# People type passwords unescaped, so one runs to the last @. The second form is libpq's.
_PASSWORD = re.compile(r"(?<=:/)(/?[^\s:/@]*:)(?!password@)[^\n]*(?=@)|(\bpassword=)[^\s&]+", re.IGNORECASE)


def without_password(text: str) -> str:
    return _PASSWORD.sub(r"\1\2***", text)


class TrajcatError(Exception):
    """Anything that trajcat refuses or cannot finish."""

    def __init__(self, *args: object) -> None:
        # A message may quote any value, and a database's URL can be given in the wrong place.
        super().__init__(*(without_password(each) if isinstance(each, str) else each for each in args))


class InputError(TrajcatError, ValueError):
    """An argument or a file that cannot be used."""


class DatabaseError(TrajcatError):
    """A database that cannot be opened, read or written."""


class OutOfMemory(TrajcatError, MemoryError):
    """A result that the memory cannot hold."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The refusal of a name, with the nearest valid ones first."""
    names = list(valid)
    near = get_close_matches(name.lower(), names, n=3)
    guess = f" Did you mean {' or '.join(near)}?" if near else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none yet."
    return InputError(f"Unknown {kind} {name!r}.{guess}\n{choices}")
