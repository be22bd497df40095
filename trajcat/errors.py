"""The errors that users are meant to read. Each names the value, the cause and the way out."""

from collections.abc import Iterable
from difflib import get_close_matches


class TrajcatError(Exception):
    """Anything that trajcat refuses or cannot finish."""


class InputError(TrajcatError, ValueError):
    """An argument or a file that cannot be used."""


class DatabaseError(TrajcatError):
    """A database that cannot be opened, read or written."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The refusal of a name, with the nearest valid ones first."""
    names = list(valid)
    near = get_close_matches(name.lower(), names, n=3)
    guess = f" Did you mean {' or '.join(near)}?" if near else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none yet."
    return InputError(f"Unknown {kind} {name!r}.{guess}\n{choices}")
