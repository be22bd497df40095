"""The command line: a thin layer on the functions of `trajcat`."""

import atexit
import gc
import logging
import os
import re
import sys

from trajcat.api.table import COMMANDS
from trajcat.cli.app import build_app
from trajcat.errors import InputError, TrajcatError, without_password
from trajcat.options import Option
from trajcat.spelling import as_flag, spelled

# One of a database, or any with a password. The parser's own refusal of a stray word would echo it.
_DATABASE_URL = re.compile(
    r"(?i)(?!--db=)\s*([\w-]+=)?((postgres(ql)?|sqlite|duckdb)(\+\w+)?:/|[\w+]+://[^\s/:]*:.*@|(\S+=.*)?\b(password|pwd)\s*=)"
)


def main() -> None:
    # Nothing here multiplies large matrices, and idle BLAS threads only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a million lasting objects. Searching them for garbage, on the way and at exit, takes a second.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    log = logging.getLogger("trajcat")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    with spelled(_as_typed):
        try:
            _check_words(sys.argv[1:])
            build_app(sys.argv[1:])(prog_name="trajcat")
        except (TrajcatError, OSError) as error:
            print(f"Error: {without_password(str(error))}", file=sys.stderr)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            print("Error: out of memory. Ask for fewer rows, or export them to a file.", file=sys.stderr)
            sys.exit(1)


def _as_typed(option: Option, value: str | None) -> str:
    """A flag; or the name in capitals, where the running command takes the option by its place."""
    command = COMMANDS.get(sys.argv[1])
    if command and any(each.is_by_place and each.option.name == option.name for each in command.arguments):
        return option.name.upper()
    return as_flag(option, value)


def _check_words(words: list[str]) -> None:
    for before, word in zip(["", *words], words, strict=False):
        if any("\ud800" <= letter <= "\udfff" for letter in word):  # how Python keeps undecodable bytes
            raise InputError(f"{word!r} is not valid text. Set the terminal to UTF-8, or rename the file.")
        if before not in ("--db", "--dask") and _DATABASE_URL.match(word):
            raise InputError("A database's URL goes after --db, as one word: trajcat catalogs --db URL")
